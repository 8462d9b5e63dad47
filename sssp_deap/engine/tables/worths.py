"""The worth of every start, where it varies within a span."""

import numpy as np

from ...errors import InputError
from ...fleet.problems.instance import Instance
from ...limits import MAX_TABLE_CELLS


def require_few_starts(instance: Instance, rule: str) -> None:
    """Refuse an instance with too many starts for a user's rule to be evaluated at each."""
    if (starts := instance.spans.exact_ticks.counts.sum()) > MAX_TABLE_CELLS:
        advice = "; take a longer step_s" if instance.grid.is_fine else ""
        raise InputError(
            f"{rule} over {starts:,} starts is past the limit of {MAX_TABLE_CELLS:,}{advice}"
        )


def tabulate_worth(instance: Instance, spans: np.ndarray) -> np.ndarray:
    """Returns the kernels' `worths`, and fills in the fields of `spans` that are about worth."""
    require_few_starts(instance, "a worth rule")
    varying = [np.zeros(0)]
    size = 0
    for n, (span, window) in enumerate(zip(spans, instance.spans.window.tolist(), strict=True)):
        worth = instance.worth_of(window, instance.spans.starts_s(n))
        span["weight"], span["peak"] = worth.max(), span["opens"] + worth.argmax()
        if worth.min() < worth.max():
            span["worth_at"] = size
            span["rises_until"] += 1 + np.flatnonzero(np.diff(worth) > 0).max(initial=-1)
            varying.append(worth)
            size += len(worth)
    return np.concatenate(varying)
