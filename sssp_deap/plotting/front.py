"""A Pareto front, with the exact one or the band in which that must lie."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.front import Front
from ..model.objectives import FLEET_UNITS, UNITS
from .style import BLUE, PALE, RED, axes, label, styled

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@styled
def plot_front(front: Front, ax: Any = None) -> Any:
    """The first two objectives on the axes, and a third, if there is one, as colour."""
    ax, units = axes(ax, (6, 4.5)), UNITS | FLEET_UNITS
    names = [
        label(name) + (f" ({units[name]})" if units.get(name) else "") for name in front.objectives
    ]
    has_band = front.exact is None and len(names) == 2 and front._bound is not None
    if has_band:
        _draw_band(front, ax)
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
    note = ""
    if front.exact is not None and front.hypervolume_ratio is not None:
        note = f": {100 * front.hypervolume_ratio:.2f} % of the exact hypervolume"
    elif front.gap is not None:
        note = f": gap at most {100 * front.gap:.2f} %"
    ax.set(xlabel=names[0], ylabel=names[1], title=label(front.problem.name) + note)
    ax.legend(fontsize=8)
    return ax


def _draw_band(front: Front, ax: "Axes") -> None:
    """From what the points reach up to the bound, as steps that never understate it."""
    assert front._bound is not None
    (weight, second), sense = front._columns, front._bound.sense
    levels = np.r_[front._bound_steps()[:, 1], front.points[:, second]]
    scores = np.unique(sense * levels)
    is_reached = sense * front.points[:, second] >= scores[1:, None]
    lower = (front.points[:, weight] * is_reached).max(axis=1)
    upper = front._bound.at(scores[1:] if front._bound.is_count else scores[:-1])
    edges = sense * np.repeat(scores, 2)[1:-1]
    name = "up to the plain bound on weight" if front._bound.is_plain else "up to the proven bound"
    fill = ax.fill_betweenx if weight == 0 else ax.fill_between
    fill(edges, lower.repeat(2), upper.repeat(2), color=BLUE, alpha=0.3, linewidth=0, label=name)
