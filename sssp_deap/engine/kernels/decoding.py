"""The decoders under any rules. They leave the plan in the State."""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .block_decoding import BAD_ORDER, Lanes, begin
from .editing import place
from .filling import add_partners, fill
from .linked_list import clear, undo
from .serving import may_take
from .spacing import earliest_spaced
from .state import State
from .tables import Tables
from .turns import worth


@helper
def _end_of(work: Lanes, lane: int) -> np.int64:
    """The satellite's last visit in this lane or an earlier one, or its head."""
    head = work.lanes[lane].head
    while lane > 0 and work.lanes[lane].last_visit == head == work.lanes[lane - 1].head:
        lane -= 1
    return np.int64(work.lanes[lane].last_visit)


@helper
def _append(t: Tables, plan: State, work: Lanes, span: int, lane: int, time_price: float) -> None:
    """Its partners go to their best places, and the lane goes on from its own end."""
    before = _end_of(work, lane)
    while (
        plan.visits[plan.visits[before].after].latest < t.spans[span].first
    ):  # of a past, or a pair
        before = plan.visits[before].after
    start = earliest_spaced(t, plan, before, plan.visits[before].start, span, 0)
    plan.totals[0].journal_size = 0
    if start == NONE or worth(t, span, start) < 0 or not place(t, plan, span, before, start):
        return
    if add_partners(t, plan, span, time_price):
        work.lanes[lane].last_visit = span
    else:
        undo(t, plan, 0)


@kernel
def append_in_order(t: Tables, plan: State, work: Lanes, time_price: float) -> float:
    """Returns the plan's worth, or BAD_ORDER."""
    if not begin(t, plan, work):
        return BAD_ORDER
    clear(t, plan)
    plan.random[0] = 1
    for request in work.order:
        for k in range(t.request_begin[request], t.request_begin[request + 1]):
            span, lane = np.int64(work.choices[k].span), np.int64(work.choices[k].lane)
            if may_take(t, plan, span):
                _append(t, plan, work, span, lane, time_price)
    return plan.totals[0].worth


@kernel
def insert_in_order(t: Tables, plan: State, work: Lanes, time_price: float) -> float:
    """Returns the plan's worth, or BAD_ORDER."""
    if not begin(t, plan, work):
        return BAD_ORDER
    clear(t, plan)
    plan.random[0] = 1
    fill(t, plan, work.order, time_price, False)
    return plan.totals[0].worth
