"""Finding the best place for a request."""

import math

from ...fleet.rules.spans import NONE
from ...jit import helper, uniform
from .editing import place, push_earlier, push_later, visit_before
from .levels import might_last
from .serving import may_take
from .spacing import earliest_spaced, is_spaced
from .state import State
from .tables import Tables
from .turns import earliest_after, latest_before, least_gap, setup_s, worth

#: A place is its merit, its span, the visit before it, and its start.
Place = tuple[float, int, int, int]
NOWHERE = -math.inf, NONE, NONE, NONE
_STARTS_TRIED = 2


@helper
def _merit(t: Tables, plan: State, span: int, before: int, start: int, time_price: float) -> float:
    """The worth gained, less the price of the time added. Minus infinity if it is of no use."""
    after, satellite = plan.visits[before].after, t.spans[span].satellite
    gain, before_start, after_start = worth(t, span, start), plan.visits[before].start, 0
    if not is_spaced(t, plan, span, start):
        return -math.inf
    if plan.left_shifted[satellite] and len(t.worths) == 0:  # nothing is lost by pushing
        if after < t.span_count:
            after_start = earliest_after(t, span, start, after, plan.visits[after].start)
            gain = gain if NONE < after_start <= plan.visits[after].latest else -math.inf
    else:
        loss_before, before_start = push_earlier(t, plan, span, start, before, False)
        loss_after, after_start = push_later(t, plan, span, start, after, False)
        gain -= loss_before + loss_after
    if gain == -math.inf or gain < 0 and t.spans[span].together == NONE:  # a partner may pay for it
        return -math.inf
    turning_s = setup_s(t, before, before_start, span, start)
    if after < t.span_count:
        turning_s += setup_s(t, span, start, after, after_start) - plan.visits[after].setup_s
    if not might_last(t, plan, before, span, turning_s):
        return -math.inf
    return gain - time_price * (turning_s + t.spans[span].duration * t.step_s)


@helper
def _place_after(t: Tables, plan: State, span: int, before: int, time_price: float) -> Place:
    """In a packed plan, the earliest start. Otherwise also the peak, and a few at random."""
    row, after = t.spans[span], plan.visits[before].after
    low = high = earliest_spaced(t, plan, before, plan.visits[before].earliest, span, 0)
    if low == NONE:
        return NOWHERE
    if not plan.left_shifted[row.satellite]:
        high = row.last
        if after < t.span_count:
            high = latest_before(t, span, high, after, plan.visits[after].latest)
    best = NOWHERE
    for attempt in range(2 + _STARTS_TRIED if high > low else int(high == low)):
        start = low if attempt == 0 else min(max(row.peak, low), high)
        if attempt > 1:
            start = low + int(uniform(plan.random) * (high - low + 1))
        merit = _merit(t, plan, span, before, start, time_price)
        if merit > best[0]:
            best = merit, span, before, start
    return best


@helper
def _polished(t: Tables, plan: State, best: Place, time_price: float) -> Place:
    """Search the starts round a place, in strides that halve."""
    _, span, before, _ = best
    stride = (t.spans[span].last - t.spans[span].first) // 6
    while stride:
        for start in range(best[3] - stride, best[3] + stride + 1, 2 * stride):
            if t.spans[span].first <= start <= t.spans[span].last:
                merit = _merit(t, plan, span, before, start, time_price)
                best = (merit, span, before, start) if merit > best[0] else best
        stride //= 2
    return best


@helper
def _has_room(t: Tables, plan: State, before: int, span: int) -> bool:
    """Whether it could fit after this visit, if both turns were as short as they can be."""
    row, after = t.spans[span], plan.visits[before].after
    start = row.first
    if before < t.span_count:
        end = plan.visits[before].earliest + t.spans[before].duration
        start = max(start, end + least_gap(t, before, span))
    if start > row.last or after >= t.span_count:
        return start <= row.last
    return start + row.duration + least_gap(t, span, after) <= plan.visits[after].latest


@helper
def place_in(t: Tables, plan: State, span: int, time_price: float, blink: float) -> Place:
    """The best place in one span. Each is overlooked with the chance `blink`."""
    row, visits, best = t.spans[span], plan.visits, NOWHERE
    sat = t.satellites[row.satellite]
    if row.first > row.last or not may_take(t, plan, span):
        return best
    before = visit_before(t, plan, span, row.first)
    while before != sat.head and visits[before].latest >= row.first + row.duration:
        before = visits[before].before
    while True:
        ready = visits[before].earliest + t.spans[before].duration
        ready += sat.least if before != sat.head else 0
        if ready > row.last:
            break
        after = visits[before].after
        has_room = _has_room(t, plan, before, span) and might_last(t, plan, before, span, 0.0)
        if has_room and (blink == 0 or uniform(plan.random) >= blink):
            found = _place_after(t, plan, span, before, time_price)
            best = found if found[0] > best[0] else best
        before = after
    if best[1] == NONE or plan.left_shifted[row.satellite]:
        return best
    return _polished(t, plan, best, time_price)


@helper
def best_place(t: Tables, plan: State, request: int, time_price: float) -> Place:
    best = NOWHERE
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        found = place_in(t, plan, t.by_request[k], time_price, 0.0)
        best = found if found[0] > best[0] else best
    return best


@helper
def place_or_wait(t: Tables, plan: State, span: int, before: int, start: int) -> bool:
    """Where a store runs out, another start may do: one after a contact, or one before it."""
    if place(t, plan, span, before, start):
        return True
    row, after = t.spans[span], plan.visits[before].after
    if plan.left_shifted[row.satellite] or not t.satellites[row.satellite].has_contacts:
        return False
    low, high = earliest_after(t, before, plan.visits[before].earliest, span, 0), row.last
    if after < t.span_count:
        high = latest_before(t, span, high, after, plan.visits[after].latest)
    other = high if uniform(plan.random) < 0.5 else low + int(uniform(plan.random) * (high - low))
    return NONE < low <= high and worth(t, span, other) >= 0 and place(t, plan, span, before, other)


@helper
def insert_alone(t: Tables, plan: State, request: int, time_price: float) -> bool:
    """At its best place; or, if that proves not to fit, at the best of another span."""
    _, span, before, start = best_place(t, plan, request, time_price)
    if span == NONE:
        return False
    for k in range(t.request_begin[request] - 1, t.request_begin[request + 1]):
        if k >= t.request_begin[request]:
            _, span, before, start = place_in(t, plan, t.by_request[k], time_price, 0.0)
        if span != NONE and place_or_wait(t, plan, span, before, start):
            return True
    return False
