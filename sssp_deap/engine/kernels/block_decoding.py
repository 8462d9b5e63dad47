"""The decoders where a satellite's blocks are independent, which spares them a whole State.

A lane is one block. Its visits stand in a line, by time, behind the satellite's head.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel, numba
from .serving import affordable, spend
from .state import State
from .struct import Struct, record
from .tables import Tables
from .turns import earliest_after, latest_before, setup_s

BAD_ORDER = -math.inf

CHOICE = record(span=np.int32, lane=np.int32, first=np.int32, last=np.int32, duration=np.int32)
LANE = record(
    head=np.int32,
    least=np.int32,
    begin=np.int32,  # its line, in `line` and `latest`
    end=np.int32,
    last_visit=np.int32,
    free_at=np.int32,  # nothing can be appended before this
)


@dataclass(frozen=True, eq=False)
class Lanes(Struct):
    choices: np.ndarray  # as `by_request`, in the order in which they are tried
    lanes: np.ndarray
    line: np.ndarray  # spans
    latest: np.ndarray  # how far each in `line` can be pushed
    starts: np.ndarray  # [span]: the plan
    served: np.ndarray  # [request]
    order: np.ndarray  # the requests, as they are to be taken


@helper
def begin(t: Tables, plan: State, work: Lanes) -> bool:
    """Empty the lanes and the budgets. Returns whether every gene is a request."""
    for span in range(len(work.starts)):
        work.starts[span] = NONE
    for row in range(len(plan.spent)):
        plan.spent[row] = 0.0
    for lane in work.lanes:
        lane.end, lane.free_at = lane.begin + 1, 0
        work.line[lane.begin] = lane.last_visit = lane.head
        work.starts[lane.head] = 0
    known = True
    for k in range(len(work.order)):
        work.served[k] = False
        known &= 0 <= work.order[k] < len(work.order)
    return known


@helper
def _take(t: Tables, plan: State, work: Lanes, span: int, start: int) -> float:
    work.starts[span], work.served[t.spans[span].request] = start, True
    spend(t, plan, span, 1)
    return t.spans[span].weight


@kernel
def append_in_lanes(t: Tables, plan: State, work: Lanes) -> float:
    """Returns the plan's worth, or BAD_ORDER."""
    if not begin(t, plan, work):
        return BAD_ORDER
    worth = 0.0
    for request in work.order:
        for k in range(t.request_begin[request], t.request_begin[request + 1]):
            choice = work.choices[k]
            lane, span = work.lanes[choice.lane], np.int64(choice.span)
            if lane.free_at > choice.last or work.served[request] or not affordable(t, plan, span):
                continue
            before = np.int64(lane.last_visit)
            start = earliest_after(t, before, work.starts[before], span, 0)
            if start != NONE:
                lane.last_visit, lane.free_at = span, start + choice.duration + lane.least
                worth += _take(t, plan, work, span, start)
    return worth


@helper
def _first_movable(work: Lanes, low: int, high: int, until: int) -> int:
    """The first place in a line whose visit can be pushed to `until`."""
    while low < high:
        middle = (low + high) >> 1
        is_stuck = work.latest[middle] < until
        low, high = (middle + 1, high) if is_stuck else (low, middle)
    return low


@helper
def _added_turning_s(t: Tables, work: Lanes, span: int, start: int, at: int, end: int) -> float:
    """By a visit at this place in a line. Infinite if the next cannot make way."""
    before = np.int64(work.line[at - 1])
    if at == end:
        return setup_s(t, before, work.starts[before], span, start)
    after = np.int64(work.line[at])
    pushed = earliest_after(t, span, start, after, work.starts[after])
    if pushed == NONE or pushed > work.latest[at]:
        return math.inf
    old_s = setup_s(t, before, work.starts[before], after, work.starts[after])
    added_s = setup_s(t, span, start, after, pushed) - old_s
    return setup_s(t, before, work.starts[before], span, start) + added_s


@helper
def _best_in(t: Tables, work: Lanes, k: int, time_price: float) -> tuple[float, int, int]:
    """The merit, place and start of a choice's best insertion."""
    choice, best = work.choices[k], (-math.inf, NONE, NONE)
    lane, span = work.lanes[choice.lane], np.int64(choice.span)
    end, needed = np.int64(lane.end), choice.duration + lane.least
    for at in range(_first_movable(work, lane.begin + 1, end, choice.first + needed), end + 1):
        before = np.int64(work.line[at - 1])
        ready = work.starts[before] + t.spans[before].duration + lane.least * (before != lane.head)
        if ready > choice.last:
            break
        if at < end and max(ready, choice.first) + needed > work.latest[at]:
            continue
        start = earliest_after(t, before, work.starts[before], span, 0)
        if start != NONE and (at == end or start + needed <= work.latest[at]):
            busy_s = _added_turning_s(t, work, span, start, at, end) + choice.duration * t.step_s
            merit = t.spans[span].weight - time_price * busy_s
            best = (merit, at, start) if merit > best[0] else best
    return best


@helper
def _push(t: Tables, work: Lanes, span: int, start: int, at: int, end: int, apply: bool) -> bool:
    """Make room after a visit, or only try to. Returns whether there is room."""
    for place in range(at, end):
        following: Any = np.int64(work.line[place])
        start = earliest_after(t, span, start, following, work.starts[following])
        if start in (NONE, work.starts[following]):
            return start != NONE
        if apply:
            work.starts[following] = start
        span = following
    return True


@numba.extending.intrinsic
def _shift_up(_: Any, column: Any, first: Any, count: Any) -> Any:
    """Move `count` entries up by one. Numba's own slice assignment would copy them twice."""

    def lower(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        array, first, count = arguments
        source = builder.gep(context.make_array(column)(context, builder, array).data, [first])
        target = builder.gep(source, [count.type(1)])
        numba.core.cgutils.raw_memmove(builder, target, source, count, column.dtype.bitwidth // 8)

    return numba.types.void(column, numba.types.int64, numba.types.int64), lower


@helper
def _enter(t: Tables, work: Lanes, k: int, at: int) -> None:
    """Put a choice in its line, and work out how far it and those before it can be pushed."""
    lane = work.lanes[work.choices[k].lane]
    _shift_up(work.line, at, lane.end - at)
    _shift_up(work.latest, at, lane.end - at)
    work.line[at], work.latest[at] = work.choices[k].span, NONE
    lane.end += 1
    for place in range(at, lane.begin, -1):
        span = np.int64(work.line[place])
        latest = t.spans[span].last
        if place + 1 < lane.end:
            following, its_latest = np.int64(work.line[place + 1]), np.int64(work.latest[place + 1])
            latest = max(latest_before(t, span, latest, following, its_latest), work.starts[span])
        if latest == work.latest[place]:
            break
        work.latest[place] = latest


@kernel
def insert_in_lanes(t: Tables, plan: State, work: Lanes, time_price: float) -> float:
    """Returns the plan's worth, or BAD_ORDER."""
    if not begin(t, plan, work):
        return BAD_ORDER
    worth = 0.0
    for request in work.order:
        best, chosen = (-math.inf, NONE, NONE), NONE
        for k in range(t.request_begin[request], t.request_begin[request + 1]):
            if not work.served[request] and affordable(t, plan, np.int64(work.choices[k].span)):
                found = _best_in(t, work, k, time_price)
                best, chosen = (found, k) if found[0] > best[0] else (best, chosen)
        if chosen == NONE:
            continue
        _, at, start = best
        span = np.int64(work.choices[chosen].span)
        end = np.int64(work.lanes[work.choices[chosen].lane].end)
        if _push(t, work, span, start, at, end, False):
            _push(t, work, span, start, at, end, True)
            worth += _take(t, plan, work, span, start)
            _enter(t, work, chosen, at)
    return worth
