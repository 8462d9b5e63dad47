"""One pass of a plan, close up: its windows, its turns, and what was left out."""

from typing import Any

import numpy as np

from ..errors import InputError, whole
from ..plans.plan import Plan
from .style import BLUE, GREY, ORANGE, RED, axes, label, styled, time_label

_SAMPLES = 9
_KINDS: dict[str, Any] = {
    "left out": {"color": RED, "linewidth": 0.7, "alpha": 0.55, "linestyle": (0, (4, 2))},
    "served in another window": {"color": GREY, "linewidth": 0.6, "alpha": 0.3},
    "served here": {"color": BLUE, "linewidth": 0.8, "alpha": 0.5},
}


@styled
def plot_pass(plan: Plan, ax: Any = None, *, index: int | None = None) -> Any:
    """`plan.passes[index]`, by default the busiest. Height is the roll angle, if there is one."""
    from matplotlib.collections import LineCollection

    passes, instance = plan.passes, plan.instance
    if not passes:
        raise InputError("the plan has no observations")
    own = (
        max(passes, key=len) if index is None else passes[whole("index", index, 0, len(passes) - 1)]
    )
    spans, ax = instance.spans, axes(ax, (10, 4.5))
    used = np.array([spans.holding(one) for one in own])
    exact = spans.exact
    same = (exact.satellite == exact.satellite[used[0]]) & np.isin(
        exact.pass_number, exact.pass_number[used]
    )
    shown = np.flatnonzero(same)

    def trace(members: np.ndarray, begin_s: Any, end_s: Any) -> np.ndarray:
        time_s = np.linspace(begin_s, end_s, _SAMPLES, axis=1)
        height = np.searchsorted(shown, members)[:, None] + 0 * time_s
        if instance.has_angles:
            height = instance.pointing(spans.window[members, None], time_s).roll_deg
        return np.stack([time_s, height], axis=-1)

    served = np.isin(exact.request[shown], [instance.index[one.id] for one in plan.observations])
    kind = served.astype(int) + np.isin(shown, used)
    for number, (name, style) in enumerate(_KINDS.items()):
        if len(members := shown[kind == number]):
            lines = trace(
                members, exact.first_s[members], (exact.last_s + exact.duration_s)[members]
            )
            ax.add_collection(
                LineCollection(list(lines), label=f"{name} ({len(members)})", **style)
            )
    images = trace(used, [one.start_s for one in own], [one.end_s for one in own])
    turns = np.stack([images[:-1, -1], images[1:, 0]], axis=1)
    ax.add_collection(LineCollection(list(turns), color=ORANGE, linewidth=1.5, label="turn"))
    ax.add_collection(LineCollection(list(images), color=BLUE, linewidth=5, label="imaging"))
    ax.autoscale_view()
    ax.set_xlabel(time_label("seconds", instance.start))
    ax.set_ylabel("roll (degrees)" if instance.has_angles else "windows, by opening")
    ax.set_title(f"A pass of {label(own[0].satellite)}", loc="left", fontsize=10)
    ax.legend(fontsize=8, ncols=5, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return ax
