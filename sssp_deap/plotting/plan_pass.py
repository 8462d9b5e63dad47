"""One pass of a plan, close up: its windows, its turns, and what was left out."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from ..errors import InputError, whole
from ..plans.plan import Plan
from .style import BLUE, GREY, ORANGE, RED, Stroke, axes, label, styled, time_label

_SAMPLES = 9
_LEFT_OUT = Stroke(color=RED, linewidth=0.7, alpha=0.55, linestyle=(0, (4, 2)))
_SERVED_ELSEWHERE = Stroke(color=GREY, linewidth=0.6, alpha=0.3)
_SERVED_HERE = Stroke(color=BLUE, linewidth=0.8, alpha=0.5)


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
        time_s = np.linspace(np.asarray(begin_s), np.asarray(end_s), _SAMPLES, axis=1)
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
