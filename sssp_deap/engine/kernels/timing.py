"""The starts of visits whose order is given: the best by dynamic programming, or the earliest."""

import math

from numpy import ndarray

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .serving import worth
from .tables import FAR, Tables
from .turns import earliest_after, setup_s

#: Each visit chooses among at most this many starts: its present one, and others evenly spread.
CHOICES = 64


@helper
def _kth_start(t: Tables, span: int, present: int, k: int) -> int:
    """Return the kth start that a visit may choose, or NONE. Choice 0 is its present start."""
    row = t.spans[span]
    if k > 0 and row.apart != NONE and t.links[row.apart].least < FAR:
        return NONE  # a visit of an Apart stays where it is, so that it keeps its spacing
    stride = 1 + (row.last - row.first) // (CHOICES - 1)
    start = row.first + (k - 1) * stride if k > 0 else present
    return start if row.first <= start <= row.last else NONE


@kernel
def optimise_starts(
    t: Tables, spans: ndarray, starts: ndarray, turn_price: float, values: ndarray, parents: ndarray
) -> None:
    """Rewrite one satellite's `starts` for the most worth, less a price on each second of turning.

    A visit that cannot follow those before it gets NONE. `values` and `parents` are scratch, with
    a row for each visit and CHOICES columns.
    """
    previous = NONE  # the last row whose visit was kept
    for n in range(len(spans)):
        span = spans[n]
        before = t.satellites[t.spans[span].satellite].head if previous == NONE else spans[previous]
        before_choices = 1 if previous == NONE else CHOICES
        for k in range(CHOICES):
            values[n, k] = -math.inf
            start = _kth_start(t, span, starts[span], k)
            if start == NONE:
                continue
            for j in range(before_choices):
                so_far = 0.0 if previous == NONE else values[previous, j]
                if so_far <= values[n, k]:
                    continue
                earlier = 0 if previous == NONE else _kth_start(t, before, starts[before], j)
                value = so_far - turn_price * setup_s(t, before, earlier, span, start)
                is_better = value > values[n, k]
                if is_better and earliest_after(t, before, earlier, span, start) == start:
                    values[n, k], parents[n, k] = value, previous * CHOICES + j
            values[n, k] += worth(t, span, start)
        if values[n].max() > -math.inf:
            previous = n
        else:
            starts[span] = NONE
    n = previous
    k = 0 if n == NONE else values[n].argmax()
    while n != NONE:  # trace the best choices back
        starts[spans[n]] = _kth_start(t, spans[n], starts[spans[n]], k)
        n, k = divmod(parents[n, k], CHOICES)


@kernel
def delay_visits(t: Tables, spans: ndarray, starts: ndarray) -> None:
    """Delay visits, which are sorted by satellite and time, until each can follow the one before.

    A visit that cannot follow at any start gets NONE.
    """
    before = NONE
    for span in spans:
        head = t.satellites[t.spans[span].satellite].head
        if before == NONE or t.spans[before].satellite != t.spans[span].satellite:
            before = head
        before_start = 0 if before == head else starts[before]
        starts[span] = earliest_after(t, before, before_start, span, starts[span])
        if starts[span] != NONE:
            before = span
