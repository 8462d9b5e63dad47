"""Scalarisation: replacing the worth of each start by a weighted sum of several objectives."""

import numpy as np

from ...jit import kernel
from .tables import Tables
from .turns import setup_s


@kernel
def scalarise(t: Tables, of_starts: np.ndarray, prices: np.ndarray, of_spans: np.ndarray) -> None:
    """Set `t.worths` to `of_spans` plus `prices @ of_starts`, and find each span's new peak."""
    for span in range(t.span_count):
        row = t.spans[span]
        begin = row.worth_at
        end = t.spans[span + 1].worth_at if span + 1 < t.span_count else len(t.worths)
        t.worths[begin:end] = of_spans[span]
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
    """Write the turn before each of a plan's spans, which are sorted by satellite and time."""
    for n in range(len(spans)):
        span = spans[n]
        satellite = t.spans[span].satellite
        if n > 0 and t.spans[spans[n - 1]].satellite == satellite:
            before, before_start = spans[n - 1], starts[spans[n - 1]]
        else:
            before, before_start = t.satellites[satellite].head, 0
        setups_s[span] = setup_s(t, before, before_start, span, starts[span])
