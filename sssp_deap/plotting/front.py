"""A Pareto front over the exact one."""

from typing import Any

from ..model.front import Front
from ..model.objectives import FLEET_UNITS, UNITS
from .style import PALE, RED, axes, label, styled


@styled
def plot_front(front: Front, ax: Any = None) -> Any:
    """The first two objectives on the axes, and a third, if there is one, as colour."""
    ax, units = axes(ax, (6, 4.5)), UNITS | FLEET_UNITS
    names = [
        label(name) + (f" ({units[name]})" if units.get(name) else "") for name in front.objectives
    ]
    if front.exact is not None:
        ax.plot(
            *front.exact.T,
            color=PALE,
            linewidth=7,
            solid_capstyle="round",
            label=f"exact front, {len(front.exact)} points",
        )
    shade = {"c": front.points[:, 2]} if len(names) > 2 else {"color": RED}
    name = f"{label(front.algorithm)}, {len(front)} points"
    dots = ax.scatter(*front.points[:, :2].T, s=10, zorder=3, label=name, **shade)
    if len(names) > 2:
        ax.figure.colorbar(dots, ax=ax, label=names[2])
    share = front.hypervolume_ratio
    note = "" if share is None else f": {100 * share:.2f} % of the exact hypervolume"
    ax.set(xlabel=names[0], ylabel=names[1], title=label(front.problem.name) + note)
    ax.legend(fontsize=8)
    return ax
