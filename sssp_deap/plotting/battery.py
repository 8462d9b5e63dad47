"""Stored energy through a plan."""

from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from ..fleet.plan import Plan
from ..times import iso
from .style import PALE, axes, colour, label, styled

_MOST_NAMED = 6


@styled
def plot_battery(plan: Plan, ax: Any = None, *, satellites: Sequence[str] | None = None) -> Any:
    """Each battery's level. Of many, those that run lowest are named and the rest are grey."""
    names = satellites or list(plan._batteries)
    if not names:
        raise InputError("no satellite of this fleet has a battery")
    ax, curves = axes(ax, (9, 3.5)), {name: plan.battery_curve(name) for name in names}
    lowest = sorted(curves, key=lambda name: curves[name][1].min())[:_MOST_NAMED]
    lines: dict[str, Any] = {}
    for s, member in enumerate(plan.fleet.spacecraft):
        if member.id in curves:
            (t_s, level_wh), named = curves[member.id], member.id in lowest
            shade = colour(s if len(plan.fleet.spacecraft) <= 10 else len(lines)) if named else PALE
            (line,) = ax.plot(t_s / 3600, level_wh, color=shade, linewidth=1, zorder=2 + named)
            if named:
                lines[label(member.id)] = line
    ax.set(xlabel=f"hours after {iso(plan.fleet.start)}", ylabel="battery (Wh)", ylim=(0, None))
    ax.legend(
        lines.values(),
        list(lines),
        fontsize=8,
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        frameon=False,
    )
    return ax
