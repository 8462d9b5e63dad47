"""A Pareto front, with the exact one or the band in which that must lie."""

import numpy as np
from matplotlib.axes import Axes

from ..fleet.objectives.builtin import FLEET_UNITS
from ..model.front import Front
from ..model.front_bound import FrontBound
from ..model.objectives import UNITS
from .style import BLUE, PALE, RED, axes, label, styled


@styled
def plot_front(front: Front, ax: Axes | None = None) -> Axes:
    """The first two objectives on the axes, and a third, if there is one, as colour."""
    ax = axes(ax, (6, 4.5))
    units = UNITS | FLEET_UNITS
    names = [
        label(name) + (f" ({units[name]})" if units.get(name) else "") for name in front.objectives
    ]
    if front.exact is not None:
        name = f"exact front, {len(front.exact)} points"
        ax.plot(*front.exact.T, color=PALE, linewidth=7, solid_capstyle="round", label=name)
    elif len(names) == 2 and front._bound is not None:
        _draw_band(ax, front, front._bound)
    name = f"{label(front.algorithm)}, {len(front)} points"
    x, y = front.points[:, :2].T
    if len(names) > 2:
        dots = ax.scatter(x, y, s=10, zorder=3, label=name, c=front.points[:, 2])
        ax.figure.colorbar(dots, ax=ax, label=names[2])
    else:
        ax.scatter(x, y, s=10, zorder=3, label=name, color=RED)
    note = ""
    if front.exact is not None and front.hypervolume_ratio is not None:
        note = f": {100 * front.hypervolume_ratio:.2f} % of the exact hypervolume"
    elif front.gap is not None:
        note = f": gap at most {100 * front.gap:.2f} %"
    ax.set(xlabel=names[0], ylabel=names[1], title=label(front.problem.name) + note)
    ax.legend(fontsize=8)
    return ax


def _draw_band(ax: Axes, front: Front, bound: FrontBound) -> None:
    """Shade from the front's points up to the bound, in steps that never understate the bound."""
    weight, second = front._columns
    levels = np.r_[front._bound_steps()[:, 1], front.points[:, second]]
    scores = np.unique(bound.sense * levels)
    is_reached = bound.sense * front.points[:, second] >= scores[1:, None]
    lower = (front.points[:, weight] * is_reached).max(axis=1)
    upper = bound.at(scores[1:] if bound.is_count else scores[:-1])
    edges = bound.sense * np.repeat(scores, 2)[1:-1]
    name = "up to the plain bound on weight" if bound.is_plain else "up to the proven bound"
    fill = ax.fill_betweenx if weight == 0 else ax.fill_between
    fill(edges, lower.repeat(2), upper.repeat(2), color=BLUE, alpha=0.3, linewidth=0, label=name)
