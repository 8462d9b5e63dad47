"""From an order of requests to a plan."""

from dataclasses import dataclass

import numpy as np

from ...jit import helper, kernel
from .bundle import Bundle
from .insertion import fill
from .levels import stores_last
from .state import State, affordable, clear, link, undo, write
from .tables import NONE, Tables
from .turns import earliest_after, setup_s, worth

BAD_ORDER = -1.0


@dataclass(frozen=True, eq=False)
class Lanes(Bundle):
    """A lane is a block of one satellite's spans. Appending goes to the end of one."""

    choices: np.ndarray  # as `by_request`, with the spans in the order in which they are tried
    of_span: np.ndarray
    satellite: np.ndarray  # [lane]
    last_visit: np.ndarray  # [lane]


@helper
def _begin(t: Tables, plan: State, order: np.ndarray) -> bool:
    """Empty the plan. Returns whether every gene is a request."""
    clear(t, plan)
    plan.random[0] = 1
    known = True
    for request in order:
        known &= 0 <= request < len(plan.server)
    return known


@helper
def _end_of(t: Tables, lanes: Lanes, lane: int) -> int:
    """The satellite's last visit in this lane or an earlier one, or its head."""
    satellite = lanes.satellite[lane]
    while lane >= 0 and lanes.satellite[lane] == satellite:
        if lanes.last_visit[lane] != NONE:
            return lanes.last_visit[lane]
        lane -= 1
    return t.crafts[satellite].head


@helper
def _append(t: Tables, plan: State, span: int, before: int) -> bool:
    """Slack is not kept, since nothing is ever moved."""
    after, before_start = plan.visits[before].after, plan.visits[before].start
    if before_start + t.spans[before].duration > t.spans[span].last:
        return False
    start = earliest_after(t, before, before_start, span, 0)
    if start == NONE or worth(t, span, start) < 0 or not affordable(t, plan, span):
        return False
    plan.totals[0].journal_size = 0
    if after < t.span_count:
        kept = plan.visits[after].start
        if earliest_after(t, span, start, after, kept) != kept:
            return False
        write(t, plan, after, kept, setup_s(t, span, start, after, kept))
    link(plan, before, span)
    link(plan, span, after)
    write(t, plan, span, start, setup_s(t, before, before_start, span, start))
    lasts = stores_last(t, plan, t.spans[span].satellite)
    if not lasts:
        undo(t, plan, 0)
    return lasts


@kernel
def append_in_order(t: Tables, plan: State, lanes: Lanes, order: np.ndarray) -> float:
    """Returns the plan's worth, or BAD_ORDER."""
    if not _begin(t, plan, order):
        return BAD_ORDER
    for lane in range(len(lanes.last_visit)):
        lanes.last_visit[lane] = NONE
    for request in order:
        for k in range(t.request_begin[request], t.request_begin[request + 1]):
            span = lanes.choices[k]
            lane = lanes.of_span[span]
            if plan.server[request] == NONE and _append(t, plan, span, _end_of(t, lanes, lane)):
                lanes.last_visit[lane] = span
    return max(plan.totals[0].worth, 0.0)


@kernel
def insert_in_order(t: Tables, plan: State, time_price: float, order: np.ndarray) -> float:
    """Returns the plan's worth, or BAD_ORDER."""
    if not _begin(t, plan, order):
        return BAD_ORDER
    fill(t, plan, order, time_price, False)
    return max(plan.totals[0].worth, 0.0)
