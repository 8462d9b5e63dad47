"""Worth that is a blend of several objectives."""

import numpy as np

from ...jit import kernel
from .tables import Tables
from .turns import setup_s


@kernel
def blend(t: Tables, of_starts: np.ndarray, prices: np.ndarray, of_spans: np.ndarray) -> None:
    """A start is worth its span's part, and each row of `of_starts` at that row's price."""
    for span in range(t.span_count):
        row = t.spans[span]
        begin = row.worth_at
        end = t.spans[span + 1].worth_at if span + 1 < t.span_count else len(t.worths)
        for entry in range(begin, end):
            t.worths[entry] = of_spans[span]
        for term in range(len(prices)):
            for entry in range(begin, end):
                t.worths[entry] += prices[term] * of_starts[term, entry]
        peak = last_rise = begin
        for entry in range(begin + 1, end):
            if t.worths[entry] > t.worths[entry - 1]:
                last_rise = entry
                if t.worths[entry] > t.worths[peak]:
                    peak = entry
        row.weight = t.worths[peak]
        row.peak = row.opens + peak - begin
        row.rises_until = row.opens + last_rise - begin


@kernel
def write_setups(t: Tables, spans: np.ndarray, starts: np.ndarray, setups_s: np.ndarray) -> None:
    """For each of a plan's spans, which come by satellite and time, the turn before it."""
    for n in range(len(spans)):
        span, satellite = spans[n], t.spans[spans[n]].satellite
        if n and t.spans[spans[n - 1]].satellite == satellite:
            before, before_start = spans[n - 1], starts[spans[n - 1]]
        else:
            before, before_start = t.satellites[satellite].head, 0
        setups_s[span] = setup_s(t, before, before_start, span, starts[span])
