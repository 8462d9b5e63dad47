"""The figures of a plan against time: its timeline, one pass, and its batteries and memories."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from ..errors import InputError, whole
from ..plans.plan import Plan
from .style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PALE,
    RED,
    Stroke,
    axes,
    label,
    legend_beside,
    line_style,
    name_rows,
    styled,
    time_label,
)

_POINTS_A_LINE = 9
_LEFT_OUT = Stroke(color=RED, linewidth=0.7, alpha=0.55, linestyle=(0, (4, 2)))
_SERVED_ELSEWHERE = Stroke(color=GREY, linewidth=0.6, alpha=0.3)
_SERVED_HERE = Stroke(color=BLUE, linewidth=0.8, alpha=0.5)
_MOST_NAMED_CURVES = 6
#: For each satellite, times and the level at each.
_Curves = dict[str, tuple[np.ndarray, np.ndarray]]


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
    # Each contact is drawn under its satellite's images, and on its station's row.
    bars = defaultdict(list)
    for satellite, station, start_s, end_s in plan.contacts:
        bar = start_s / 3600, (end_s - start_s) / 3600
        bars[names.index(satellite) + 0.3].append(bar)
        bars[len(names) + stations.index(station)].append(bar)
    for n, (height, own) in enumerate(bars.items()):
        drawn = ax.broken_barh(own, (height - 0.15, 0.3), label="contact" if n == 0 else None)
        drawn.set(facecolor=GREEN, edgecolor="black", linewidth=0.3)
    if past := plan.fleet.past:
        ax.axvline(past.now_s / 3600, color="black", linewidth=0.8, linestyle="--", label="now")
    name_rows(ax, [*names, *(f"station {name}" for name in stations)])
    ax.set_xlabel(time_label("hours", plan.fleet.start))
    ax.legend(fontsize=8, ncols=4, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return ax


@styled
def plot_pass(plan: Plan, ax: Axes | None = None, *, index: int | None = None) -> Axes:
    """`plan.passes[index]`, by default the busiest. Height is the roll angle, if there is one."""
    passes, instance = plan.passes, plan.instance
    if not passes:
        raise InputError("the plan has no observations")
    if index is None:
        observations = max(passes, key=len)
    else:
        observations = passes[whole("index", index, 0, len(passes) - 1)]
    ax = axes(ax, (10, 4.5))
    spans, exact = instance.spans, instance.spans.exact
    used = np.array([spans.span_of(observation) for observation in observations])
    is_in_pass = np.isin(exact.pass_number, exact.pass_number[used])
    shown = np.flatnonzero(is_in_pass & (exact.satellite == exact.satellite[used[0]]))

    def trace(members: np.ndarray, begin_s: ArrayLike, end_s: ArrayLike) -> np.ndarray:
        """For each of these spans, a line of (time, height) points."""
        time_s = np.linspace(np.asarray(begin_s), np.asarray(end_s), _POINTS_A_LINE, axis=1)
        if instance.has_angles:
            height = instance.pointing(spans.window[members, None], time_s).roll_deg
        else:
            height = np.broadcast_to(np.searchsorted(shown, members)[:, None], time_s.shape)
        return np.stack([time_s, height], axis=-1)

    is_served = np.isin(exact.request[shown], [instance.index[one.id] for one in plan.observations])
    is_used = np.isin(shown, used)
    for name, members, style in (
        ("left out", shown[~is_served], _LEFT_OUT),
        ("served in another window", shown[is_served & ~is_used], _SERVED_ELSEWHERE),
        ("served here", shown[is_used], _SERVED_HERE),
    ):
        if len(members):
            close_s = exact.last_s[members] + exact.duration_s[members]
            lines = list(trace(members, exact.first_s[members], close_s))
            ax.add_collection(LineCollection(lines, label=f"{name} ({len(members)})", **style))
    images = trace(used, [one.start_s for one in observations], [one.end_s for one in observations])
    turns = np.stack([images[:-1, -1], images[1:, 0]], axis=1)
    ax.add_collection(LineCollection(list(turns), color=ORANGE, linewidth=1.5, label="turn"))
    ax.add_collection(LineCollection(list(images), color=BLUE, linewidth=5, label="imaging"))
    ax.autoscale_view()
    ax.set_xlabel(time_label("seconds", instance.start))
    ax.set_ylabel("roll (degrees)" if instance.has_angles else "windows, by opening")
    ax.set_title(f"A pass of {label(observations[0].satellite)}", loc="left", fontsize=10)
    ax.legend(fontsize=8, ncols=5, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return ax


@styled
def plot_battery(
    plan: Plan, ax: Axes | None = None, *, satellites: Sequence[str] | None = None
) -> Axes:
    """Each battery's level. Of many, those that run lowest are named and the rest are grey."""
    names = satellites or list(plan._batteries)
    if not names:
        raise InputError("no satellite of this fleet has a battery")
    curves = {name: plan.battery_curve(name) for name in names}
    lowest = sorted(curves, key=lambda name: curves[name][1].min())
    return _plot_curves(plan, axes(ax, (9, 3.5)), curves, lowest, "battery (Wh)")


@styled
def plot_memory(
    plan: Plan, ax: Axes | None = None, *, satellites: Sequence[str] | None = None
) -> Axes:
    """What is in each memory, under its capacity. Of many, the fullest are named."""
    pairs = zip(plan.fleet.satellites, plan.fleet.memories, strict=True)
    memories = {name: memory for name, memory in pairs if memory}
    names = satellites or list(memories)
    if not names:
        raise InputError("no satellite of this fleet has memory")
    ax = axes(ax, (9, 3.5))
    curves = {name: plan.memory_curve(name) for name in names}
    for capacity_gb in {memories[name].capacity_gb for name in names}:
        ax.axhline(capacity_gb, color=GREY, linewidth=0.6, zorder=1)
    fullest = sorted(curves, key=lambda name: -curves[name][1].max() / memories[name].capacity_gb)
    return _plot_curves(plan, ax, curves, fullest, "memory (GB)")


def _plot_curves(plan: Plan, ax: Axes, curves: _Curves, ranked: list[str], what: str) -> Axes:
    """The first few satellites of `ranked` get a colour and a name."""
    lines: dict[str, Line2D] = {}
    has_own_colours = len(plan.fleet.satellites) <= 10  # These are the colours of the map.
    for number, name in enumerate(plan.fleet.satellites):
        if name not in curves:
            continue
        t_s, level = curves[name]
        if name in ranked[:_MOST_NAMED_CURVES]:
            style = line_style(number if has_own_colours else len(lines))
            style["marker"] = ""
            (line,) = ax.plot(t_s / 3600, level, linewidth=1, zorder=3, **style)
            lines[label(name)] = line
        else:
            ax.plot(t_s / 3600, level, linewidth=1, zorder=2, color=PALE, marker="")
    ax.set(xlabel=time_label("hours", plan.fleet.start), ylabel=what, ylim=(0, None))
    legend_beside(ax, [(line, name) for name, line in lines.items()])
    return ax
