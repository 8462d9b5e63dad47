"""Greedy best insertion of requests. One that is in a Together comes with all of its partners.

`time_price` is the price of a second spent imaging or turning.
"""

import math
from typing import NamedTuple

import numpy as np

from ...fleet.rules.rounding import SUM_ERROR
from ...fleet.rules.spans import NONE
from ...jit import helper, kernel, uniform
from .editing import DRY_RUN, latest_start, push_earlier, push_later, try_place, visit_before
from .levels import stores_might_suffice
from .linked_list import undo
from .serving import is_admissible, is_served, worth
from .spacing import earliest_spaced, is_spaced
from .state import State
from .tables import Tables
from .turns import earliest_after, least_gap, setup_s


class Placement(NamedTuple):
    merit: float
    span: int
    before: int  # the visit that it follows
    start: int


_NOWHERE = Placement(-math.inf, NONE, NONE, NONE)
_RANDOM_STARTS = 2


@helper
def _merit(t: Tables, plan: State, span: int, before: int, start: int, time_price: float) -> float:
    """Return the worth gained less the price of the time added, or -inf if it is of no use."""
    if not is_spaced(t, plan, span, start):
        return -math.inf
    after = plan.visits[before].after
    gain = worth(t, span, start)
    before_start, after_start = plan.visits[before].start, 0
    if plan.left_shifted[t.spans[span].satellite] and len(t.worths) == 0:  # pushing loses nothing
        if after < t.span_count:
            after_start = earliest_after(t, span, start, after, plan.visits[after].start)
            if after_start == NONE or after_start > plan.visits[after].latest:
                return -math.inf
    else:
        loss_before, before_start = push_earlier(t, plan, span, start, before, DRY_RUN)
        loss_after, after_start = push_later(t, plan, span, start, after, DRY_RUN)
        gain -= loss_before + loss_after
    if gain == -math.inf or (gain < 0 and t.spans[span].together == NONE):
        return -math.inf  # only a partner could make up for a loss
    turning_s = setup_s(t, before, before_start, span, start)
    if after < t.span_count:
        turning_s += setup_s(t, span, start, after, after_start) - plan.visits[after].setup_s
    if not stores_might_suffice(t, plan, before, span, turning_s):
        return -math.inf
    return gain - time_price * (turning_s + t.spans[span].duration * t.step_s)


@helper
def _best_after(t: Tables, plan: State, span: int, before: int, time_price: float) -> Placement:
    """Try the earliest start. Unless the plan is left-shifted, try the peak and random ones too."""
    row = t.spans[span]
    low = high = earliest_spaced(t, plan, before, plan.visits[before].earliest, span, 0)
    if low == NONE:
        return _NOWHERE
    if not plan.left_shifted[row.satellite]:
        high = latest_start(t, plan, span, plan.visits[before].after)
    if high < low:
        return _NOWHERE
    best = _NOWHERE
    attempts = 1 if high == low else 2 + _RANDOM_STARTS
    for attempt in range(attempts):
        start = low if attempt == 0 else min(max(row.peak, low), high)
        if attempt > 1:
            start = low + int(uniform(plan.random) * (high - low + 1))
        merit = _merit(t, plan, span, before, start, time_price)
        if merit > best.merit:
            best = Placement(merit, span, before, start)
    return best


@helper
def _refine_start(t: Tables, plan: State, best: Placement, time_price: float) -> Placement:
    """Try the starts on each side of the best one, in strides that halve."""
    span, before = best.span, best.before
    stride = (t.spans[span].last - t.spans[span].first) // 6
    while stride:
        for start in range(best.start - stride, best.start + stride + 1, 2 * stride):
            if t.spans[span].first <= start <= t.spans[span].last:
                merit = _merit(t, plan, span, before, start, time_price)
                if merit > best.merit:
                    best = Placement(merit, span, before, start)
        stride //= 2
    return best


@helper
def _has_time(t: Tables, plan: State, before: int, span: int) -> bool:
    """Return whether a span could fit after a visit, if both turns were as short as can be."""
    row = t.spans[span]
    after = plan.visits[before].after
    start = row.first
    if before < t.span_count:
        end = plan.visits[before].earliest + t.spans[before].duration
        start = max(start, end + least_gap(t, before, span))
    if start > row.last or after >= t.span_count:
        return start <= row.last
    return start + row.duration + least_gap(t, span, after) <= plan.visits[after].latest


@helper
def best_in_span(t: Tables, plan: State, span: int, time_price: float, blink: float) -> Placement:
    """Find a span's best insertion. Each position is skipped with the probability `blink`."""
    row = t.spans[span]
    sat = t.satellites[row.satellite]
    visits = plan.visits
    if row.first > row.last or not is_admissible(t, plan, span):
        return _NOWHERE
    before = visit_before(t, plan, span, row.first)
    while before != sat.head and visits[before].latest >= row.first + row.duration:
        before = visits[before].before  # that visit could be pushed to after this span's first
    best = _NOWHERE
    while True:
        ready = visits[before].earliest + t.spans[before].duration
        if before != sat.head:
            ready += sat.least
        if ready > row.last:
            break
        fits = _has_time(t, plan, before, span) and stores_might_suffice(t, plan, before, span, 0.0)
        if fits and (blink == 0 or uniform(plan.random) >= blink):
            found = _best_after(t, plan, span, before, time_price)
            if found.merit > best.merit:
                best = found
        before = visits[before].after
    if best.span == NONE or plan.left_shifted[row.satellite]:
        return best
    return _refine_start(t, plan, best, time_price)


@helper
def _best_insertion(t: Tables, plan: State, request: int, time_price: float) -> Placement:
    best = _NOWHERE
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        found = best_in_span(t, plan, t.by_request[k], time_price, 0.0)
        if found.merit > best.merit:
            best = found
    return best


@helper
def _try_apply(t: Tables, plan: State, insertion: Placement) -> bool:
    """Make an insertion. If it fails, try one other start, since a contact may free the memory."""
    _, span, before, start = insertion
    if try_place(t, plan, span, before, start):
        return True
    satellite = t.spans[span].satellite
    if plan.left_shifted[satellite] or not t.satellites[satellite].has_contacts:
        return False
    low = earliest_after(t, before, plan.visits[before].earliest, span, 0)
    high = latest_start(t, plan, span, plan.visits[before].after)
    start = high if uniform(plan.random) < 0.5 else low + int(uniform(plan.random) * (high - low))
    if low == NONE or high < low:
        return False
    return worth(t, span, start) >= 0 and try_place(t, plan, span, before, start)


@helper
def _try_insert_alone(t: Tables, plan: State, request: int, time_price: float) -> bool:
    """Make a request's best insertion. If that proves not to fit, try the best in each span."""
    best = _best_insertion(t, plan, request, time_price)
    if best.span == NONE:
        return False
    if _try_apply(t, plan, best):
        return True
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        found = best_in_span(t, plan, t.by_request[k], time_price, 0.0)
        if found.span != NONE and _try_apply(t, plan, found):
            return True
    return False


@helper
def _has_room_at(t: Tables, plan: State, request: int, place: int) -> bool:
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        span = t.by_request[k]
        if t.spans[span].place == place and best_in_span(t, plan, span, 0.0, 0.0).span != NONE:
            return True
    return False


@helper
def _partners_have_room(t: Tables, plan: State, span: int) -> bool:
    """Test each partner by itself, which often spares inserting a visit only to take it back."""
    row = t.spans[span]
    for k in range(t.links[row.together].begin, t.links[row.together].end):
        is_missing = t.members[k] != row.request and not is_served(plan, t.members[k])
        if is_missing and not _has_room_at(t, plan, t.members[k], row.place):
            return False
    return True


@helper
def try_add_partners(t: Tables, plan: State, span: int, time_price: float) -> bool:
    """Insert the rest of a visit's Together, if it has one. After a failure, the caller undoes."""
    together = t.spans[span].together
    if together != NONE:
        for k in range(t.links[together].begin, t.links[together].end):
            partner = t.members[k]
            if not is_served(plan, partner) and not _try_insert_alone(t, plan, partner, time_price):
                return False
    return True


@helper
def try_with_partners(t: Tables, plan: State, insertion: Placement, time_price: float) -> bool:
    """Make an insertion and the best for its partners; or none, if together they lose worth."""
    span = insertion.span
    if t.spans[span].together == NONE:
        return _try_apply(t, plan, insertion)
    mark = plan.totals[0].journal_size
    least_worth = plan.totals[0].worth - SUM_ERROR * abs(plan.totals[0].worth)
    if not _partners_have_room(t, plan, span) or not _try_apply(t, plan, insertion):
        return False
    if try_add_partners(t, plan, span, time_price) and plan.totals[0].worth >= least_worth:
        return True
    undo(t, plan, mark)
    return False


@helper
def try_insert(t: Tables, plan: State, request: int, time_price: float) -> bool:
    """Make a request's best insertion, with its partners. If that fails, try its other spans."""
    begin, end = t.request_begin[request], t.request_begin[request + 1]
    if len(t.links) == 0 or begin == end or t.spans[t.by_request[begin]].together == NONE:
        return _try_insert_alone(t, plan, request, time_price)
    best = _best_insertion(t, plan, request, time_price)
    if best.span == NONE:
        return False
    if try_with_partners(t, plan, best, time_price):
        return True
    for k in range(begin, end):
        if t.by_request[k] != best.span:
            found = best_in_span(t, plan, t.by_request[k], time_price, 0.0)
            if found.span != NONE and try_with_partners(t, plan, found, time_price):
                return True
    return False


@kernel
def fill(t: Tables, plan: State, requests: np.ndarray, time_price: float, trial: bool) -> int:
    """Insert the unserved among these requests, and count them. In a `trial`, each is undone."""
    totals = plan.totals[0]
    inserted = 0
    for request in requests:
        if not is_served(plan, request):
            totals.journal_size = 0
            count_before = totals.count
            try_insert(t, plan, request, time_price)
            inserted += totals.count - count_before
            if trial:
                undo(t, plan, 0)
    return inserted
