"""Stored energy and stored data through a plan."""

from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from ..plans.plan import Plan
from .style import GREY, PALE, axes, label, legend_beside, line_style, styled, time_label

_MOST_NAMED = 6


@styled
def plot_battery(plan: Plan, ax: Any = None, *, satellites: Sequence[str] | None = None) -> Any:
    """Each battery's level. Of many, those that run lowest are named and the rest are grey."""
    names = satellites or list(plan._batteries)
    if not names:
        raise InputError("no satellite of this fleet has a battery")
    curves = {name: plan.battery_curve(name) for name in names}
    lowest = sorted(curves, key=lambda name: curves[name][1].min())
    return _plot_curves(plan, axes(ax, (9, 3.5)), curves, lowest, "battery (Wh)")


@styled
def plot_memory(plan: Plan, ax: Any = None, *, satellites: Sequence[str] | None = None) -> Any:
    """What is in each memory, under its capacity. Of many, the fullest are named."""
    memories = dict(zip(plan.fleet.satellites, plan.fleet.memories, strict=True))
    names = satellites or [name for name, memory in memories.items() if memory]
    if not names:
        raise InputError("no satellite of this fleet has memory")
    ax, curves = axes(ax, (9, 3.5)), {name: plan.memory_curve(name) for name in names}
    for capacity_gb in {memories[name].capacity_gb for name in names}:
        ax.axhline(capacity_gb, color=GREY, linewidth=0.6, zorder=1)
    fullest = sorted(curves, key=lambda name: -curves[name][1].max() / memories[name].capacity_gb)
    return _plot_curves(plan, ax, curves, fullest, "memory (GB)")


def _plot_curves(plan: Plan, ax: Any, curves: dict[str, Any], ranked: list[str], what: str) -> Any:
    lines: dict[str, Any] = {}
    few = len(plan.fleet.satellites) <= 10
    for s, name in enumerate(plan.fleet.satellites):
        if name in curves:
            (t_s, level), named = curves[name], name in ranked[:_MOST_NAMED]
            style = line_style(s if few else len(lines)) if named else {"color": PALE}
            (line,) = ax.plot(
                t_s / 3600, level, linewidth=1, zorder=2 + named, **style | {"marker": ""}
            )
            if named:
                lines[label(name)] = line
    ax.set(xlabel=time_label("hours", plan.fleet.start), ylabel=what, ylim=(0, None))
    legend_beside(ax, lines.values(), lines)
    return ax
