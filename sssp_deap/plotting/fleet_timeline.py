"""A plan's timeline, a row for each satellite and station."""

from collections import defaultdict

from matplotlib.axes import Axes

from ..plans.plan import Plan
from .style import BLUE, GREEN, ORANGE, axes, name_rows, styled, time_label


@styled
def plot_fleet_timeline(plan: Plan, ax: Axes | None = None) -> Axes:
    """Imaging, slews and contacts, over the part of the horizon that has any."""
    names = list(plan.fleet.satellites)
    stations = list(plan.fleet.station_turns_s)
    ax = axes(ax, (10, min(10, 1.6 + 0.25 * (len(names) + len(stations)))))
    slews, images = defaultdict(list), defaultdict(list)
    for row in plan.schedule:
        start_h, setup_h = row["start_s"] / 3600, row["setup_s"] / 3600
        slews[row["satellite"]].append((start_h - setup_h, setup_h))
        images[row["satellite"]].append((start_h, (row["end_s"] - row["start_s"]) / 3600))
    for y, name in enumerate(names):
        slew, image = ("slew and settling", "imaging") if y == 0 else (None, None)
        ax.broken_barh(slews[name], (y - 0.2, 0.4), color=ORANGE, linewidth=0, label=slew)
        ax.broken_barh(images[name], (y - 0.35, 0.7), color=BLUE, linewidth=0.2, label=image)
    _add_contacts(ax, plan, names, stations)
    if past := plan.fleet.past:
        ax.axvline(past.now_s / 3600, color="black", linewidth=0.8, linestyle="--", label="now")
    name_rows(ax, [*names, *(f"station {name}" for name in stations)])
    ax.set_xlabel(time_label("hours", plan.fleet.start))
    ax.legend(fontsize=8, ncols=4, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def _add_contacts(ax: Axes, plan: Plan, satellites: list[str], stations: list[str]) -> None:
    """Each contact is drawn under its satellite's images, and on its station's row."""
    bars = defaultdict(list)
    for satellite, station, start_s, end_s in plan.contacts:
        bar = start_s / 3600, (end_s - start_s) / 3600
        bars[satellites.index(satellite) + 0.3].append(bar)
        bars[len(satellites) + stations.index(station)].append(bar)
    for n, (y, own) in enumerate(bars.items()):
        drawn = ax.broken_barh(own, (y - 0.15, 0.3), label="contact" if n == 0 else None)
        drawn.set(facecolor=GREEN, edgecolor="black", linewidth=0.3)
