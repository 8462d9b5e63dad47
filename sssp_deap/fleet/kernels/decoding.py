"""The decoders under any rules. They leave the plan in the State."""

import numpy as np

from ...jit import helper, kernel
from .editing import place
from .insertion import fill
from .lanes import BAD_ORDER, Lanes, begin
from .serving import may_take
from .state import State, clear
from .tables import NONE, Tables
from .turns import earliest_after, worth


@helper
def _end_of(work: Lanes, lane: int) -> np.int64:
    """The satellite's last visit in this lane or an earlier one, or its head."""
    head = work.lanes[lane].head
    while lane > 0 and work.lanes[lane].last_visit == head == work.lanes[lane - 1].head:
        lane -= 1
    return np.int64(work.lanes[lane].last_visit)


@kernel
def append_in_order(t: Tables, plan: State, work: Lanes) -> float:
    """Returns the plan's worth, or BAD_ORDER."""
    if not begin(t, plan, work):
        return BAD_ORDER
    clear(t, plan)
    for request in work.order:
        for k in range(t.request_begin[request], t.request_begin[request + 1]):
            span, lane = np.int64(work.choices[k].span), np.int64(work.choices[k].lane)
            if not may_take(t, plan, span):
                continue
            before = _end_of(work, lane)
            start = earliest_after(t, before, plan.visits[before].start, span, 0)
            plan.totals[0].journal_size = 0
            if start != NONE and worth(t, span, start) >= 0 and place(t, plan, span, before, start):
                work.lanes[lane].last_visit = span
    return max(plan.totals[0].worth, 0.0)


@kernel
def insert_in_order(t: Tables, plan: State, work: Lanes, time_price: float) -> float:
    """Returns the plan's worth, or BAD_ORDER."""
    if not begin(t, plan, work):
        return BAD_ORDER
    clear(t, plan)
    plan.random[0] = 1
    fill(t, plan, work.order, time_price, False)
    return max(plan.totals[0].worth, 0.0)
