"""A plan's timeline, a row for each satellite."""

from typing import Any

from ..fleet.plan import Plan
from .style import BLUE, ORANGE, axes, name_rows, styled, time_label


@styled
def plot_fleet_timeline(plan: Plan, ax: Any = None) -> Any:
    """Imaging and slews, over the part of the horizon that has any."""
    names = list(plan.fleet.satellites)
    ax = axes(ax, (10, min(10, 1.6 + 0.25 * len(names))))
    bars: dict[str, list[tuple[float, float, float]]] = {name: [] for name in names}
    for row in plan.schedule:
        bars[row["satellite"]].append(
            (row["start_s"] / 3600, (row["end_s"] - row["start_s"]) / 3600, row["setup_s"] / 3600)
        )
    for y, own in enumerate(bars.values()):
        slews, images = [(at - setup, setup) for at, _, setup in own], [bar[:2] for bar in own]
        ax.broken_barh(
            slews,
            (y - 0.2, 0.4),
            color=ORANGE,
            linewidth=0,
            label=None if y else "slew and settling",
        )
        ax.broken_barh(
            images, (y - 0.35, 0.7), color=BLUE, linewidth=0.2, label=None if y else "imaging"
        )
    name_rows(ax, names)
    ax.set_xlabel(time_label("hours", plan.fleet.start))
    ax.legend(fontsize=8, ncols=2, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return ax
