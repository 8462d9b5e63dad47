"""The best starts for one satellite's visits in a given order."""

import math

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .tables import FAR, Tables
from .turns import earliest_after, setup_s, worth

#: Each visit chooses among this many starts, at most: evenly spread, and its present one.
CHOICES = 64


@helper
def _choice(t: Tables, span: int, present: int, k: int) -> int:
    """The kth start that is tried, or NONE. They do not fall as k rises, after the first."""
    row = t.spans[span]
    if k and row.apart != NONE and t.links[row.apart].least < FAR:
        return NONE  # it stays, so that it keeps its spacing
    stride = 1 + (row.last - row.first) // (CHOICES - 1)
    start = row.first + (k - 1) * stride if k else present
    return start if row.first <= start <= row.last else NONE


@kernel
def best_timing(
    t: Tables,
    spans: np.ndarray,
    starts: np.ndarray,
    turn_price: float,
    values: np.ndarray,
    parents: np.ndarray,
) -> None:
    """Rewrite `starts` for the most worth, less a price on each second of turning.

    A visit that cannot follow those before it gets NONE. `values` and `parents` are scratch, with
    a row for each visit and CHOICES columns.
    """
    previous = NONE
    for n in range(len(spans)):
        span, reached = spans[n], False
        before = t.satellites[t.spans[span].satellite].head if previous == NONE else spans[previous]
        for k in range(CHOICES):
            start, values[n, k] = _choice(t, span, starts[span], k), -math.inf
            for j in range(0 if start == NONE else 1 if previous == NONE else CHOICES):
                so_far = 0.0 if previous == NONE else values[previous, j]
                if so_far <= values[n, k]:
                    continue
                earlier = 0 if previous == NONE else _choice(t, before, starts[before], j)
                value = so_far - turn_price * setup_s(t, before, earlier, span, start)
                if (
                    value > values[n, k]
                    and earliest_after(t, before, earlier, span, start) == start
                ):
                    values[n, k], parents[n, k], reached = value, previous * CHOICES + j, True
            if values[n, k] > -math.inf:
                values[n, k] += worth(t, span, start)
        if reached:
            previous = n
        else:
            starts[span] = NONE
    _trace_back(t, spans, starts, values, parents, previous)


@helper
def _trace_back(
    t: Tables,
    spans: np.ndarray,
    starts: np.ndarray,
    values: np.ndarray,
    parents: np.ndarray,
    n: int,
) -> None:
    k = 0
    for other in range(CHOICES if n != NONE else 0):
        k = other if values[n, other] > values[n, k] else k
    while n != NONE:
        starts[spans[n]] = _choice(t, spans[n], starts[spans[n]], k)
        n, k = divmod(parents[n, k], CHOICES)


@kernel
def put_off(t: Tables, spans: np.ndarray, starts: np.ndarray) -> None:
    """Delay visits, which come by satellite and time, until each can follow the one before.

    One that then cannot gets NONE.
    """
    before = NONE
    for span in spans:
        head = t.satellites[t.spans[span].satellite].head
        if before == NONE or t.spans[before].satellite != t.spans[span].satellite:
            before = head
        before_start = 0 if before == head else starts[before]
        starts[span] = earliest_after(t, before, before_start, span, starts[span])
        before = before if starts[span] == NONE else span
