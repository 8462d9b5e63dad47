"""A plan's timeline, a row for each satellite and station."""

from typing import Any

from ..plans.plan import Plan
from .style import BLUE, GREEN, ORANGE, axes, name_rows, styled, time_label


@styled
def plot_fleet_timeline(plan: Plan, ax: Any = None) -> Any:
    """Imaging, slews and contacts, over the part of the horizon that has any."""
    names = list(plan.fleet.satellites)
    stations = list(plan.fleet.station_turns_s)
    ax = axes(ax, (10, min(10, 1.6 + 0.25 * (len(names) + len(stations)))))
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
    _add_contacts(ax, plan, names, stations)
    if past := plan.fleet.past:
        ax.axvline(past.now_s / 3600, color="black", linewidth=0.8, linestyle="--", label="now")
    name_rows(ax, [*names, *(f"station {name}" for name in stations)])
    ax.set_xlabel(time_label("hours", plan.fleet.start))
    ax.legend(fontsize=8, ncols=4, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def _add_contacts(ax: Any, plan: Plan, satellites: list[str], stations: list[str]) -> None:
    """Each is drawn under its satellite's images, and on its station's row."""
    bars: dict[float, list[tuple[float, float]]] = {}
    for one in plan.contacts:
        bar = one.start_s / 3600, (one.end_s - one.start_s) / 3600
        bars.setdefault(satellites.index(one.satellite) + 0.3, []).append(bar)
        bars.setdefault(len(satellites) + stations.index(one.station), []).append(bar)
    for n, (y, own) in enumerate(bars.items()):
        style = {"facecolor": GREEN, "edgecolor": "black", "linewidth": 0.3}
        ax.broken_barh(own, (y - 0.15, 0.3), label=None if n else "contact", **style)
