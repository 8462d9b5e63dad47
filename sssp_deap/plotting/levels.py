"""Stored energy and stored data through a plan."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..errors import InputError
from ..plans.plan import Plan
from .style import GREY, PALE, axes, label, legend_beside, line_style, styled, time_label

_MOST_NAMED = 6
#: For each satellite, times and the level at each.
_Curves = dict[str, tuple[np.ndarray, np.ndarray]]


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
        if name in ranked[:_MOST_NAMED]:
            style = line_style(number if has_own_colours else len(lines))
            style["marker"] = ""
            (line,) = ax.plot(t_s / 3600, level, linewidth=1, zorder=3, **style)
            lines[label(name)] = line
        else:
            ax.plot(t_s / 3600, level, linewidth=1, zorder=2, color=PALE, marker="")
    ax.set(xlabel=time_label("hours", plan.fleet.start), ylabel=what, ylim=(0, None))
    legend_beside(ax, [(line, name) for name, line in lines.items()])
    return ax
