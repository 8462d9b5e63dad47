"""Faster decoders for problems whose blocks are independent, which need no linked list.

A block is a run of a satellite's spans that no turn connects with the rest; see `engine.blocks`.
Each decoder leaves its plan in `work.starts`, and returns the plan's worth, or BAD_ORDER.

The `insert` half of this file is frozen: stored permutations and the `ga` baseline decode by it,
so it must keep giving the same plans, although they differ from those of `decoding.py`.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .editing import APPLY, DRY_RUN
from .intrinsics import shift_up
from .serving import fits_budgets, update_budgets
from .state import State
from .struct import Struct, record
from .tables import Tables
from .turns import earliest_after, latest_before, setup_s

BAD_ORDER = -math.inf

#: A choice is a span, with its block and a compact copy of its times.
CHOICE = record(span=np.int32, block=np.int32, first=np.int32, last=np.int32, duration=np.int32)
BLOCK = record(
    head=np.int32,  # these two are its satellite's
    least=np.int32,
    begin=np.int32,  # its part of `sequence` and `latest`
    end=np.int32,
    last_visit=np.int32,
    free_at=np.int32,  # nothing can be appended before this
)


@dataclass(frozen=True, eq=False)
class BlockPlan(Struct):
    choices: np.ndarray  # grouped like `by_request`, in the order in which they are tried
    blocks: np.ndarray  # [block]
    sequence: np.ndarray  # for each block, its satellite's head and then its visits, by time
    latest: np.ndarray  # the latest start to which each of those can be pushed
    starts: np.ndarray  # [span]: the plan
    served: np.ndarray  # [request]
    order: np.ndarray  # the permutation that is to be decoded


@helper
def reset_blocks(plan: State, work: BlockPlan) -> None:
    work.starts[:] = NONE
    work.served[:] = False
    plan.spent[:] = 0.0
    for block in work.blocks:
        block.end = block.begin + 1
        block.free_at = 0
        work.sequence[block.begin] = block.last_visit = block.head
        work.starts[block.head] = 0


@helper
def is_valid_order(work: BlockPlan) -> bool:
    """Return whether every gene is a request. A request may stand twice."""
    is_valid = True
    for k in range(len(work.order)):
        is_valid &= 0 <= work.order[k] < len(work.order)
    return is_valid


@helper
def _serve(t: Tables, plan: State, work: BlockPlan, span: int, start: int) -> float:
    """Record a visit, and return its worth."""
    work.starts[span] = start
    work.served[t.spans[span].request] = True
    update_budgets(t, plan, span, 1)
    return t.spans[span].weight


@kernel
def append_in_blocks(t: Tables, plan: State, work: BlockPlan) -> float:
    """Append each request to the first of its blocks in which it fits."""
    reset_blocks(plan, work)
    if not is_valid_order(work):
        return BAD_ORDER
    worth = 0.0
    for request in work.order:
        for k in range(t.request_begin[request], t.request_begin[request + 1]):
            choice = work.choices[k]
            span, block = np.int64(choice.span), work.blocks[choice.block]
            if block.free_at > choice.last or work.served[request]:
                continue
            if not fits_budgets(t, plan, span):
                continue
            before = np.int64(block.last_visit)
            start = earliest_after(t, before, work.starts[before], span, 0)
            if start != NONE:
                block.last_visit, block.free_at = span, start + choice.duration + block.least
                worth += _serve(t, plan, work, span, start)
    return worth


@helper
def _first_movable(work: BlockPlan, low: int, high: int, until: int) -> int:
    """Find by bisection the first position whose visit can be pushed to `until`."""
    while low < high:
        middle = (low + high) >> 1
        is_stuck = work.latest[middle] < until
        low, high = (middle + 1, high) if is_stuck else (low, middle)
    return low


@helper
def _added_turning_s(t: Tables, work: BlockPlan, span: int, start: int, at: int, end: int) -> float:
    """Return the turning that a visit adds at a position, or inf if the next cannot make way."""
    before = np.int64(work.sequence[at - 1])
    if at == end:
        return setup_s(t, before, work.starts[before], span, start)
    after = np.int64(work.sequence[at])
    pushed = earliest_after(t, span, start, after, work.starts[after])
    if pushed == NONE or pushed > work.latest[at]:
        return math.inf
    old_s = setup_s(t, before, work.starts[before], after, work.starts[after])
    added_s = setup_s(t, span, start, after, pushed) - old_s
    return setup_s(t, before, work.starts[before], span, start) + added_s


@helper
def _best_position(t: Tables, work: BlockPlan, k: int, time_price: float) -> tuple[float, int, int]:
    """Return the merit, position and start of the kth choice's best insertion."""
    choice = work.choices[k]
    span, block = np.int64(choice.span), work.blocks[choice.block]
    end = np.int64(block.end)
    needed = choice.duration + block.least
    best_merit, best_at, best_start = -math.inf, NONE, NONE
    for at in range(_first_movable(work, block.begin + 1, end, choice.first + needed), end + 1):
        before = np.int64(work.sequence[at - 1])
        least_turn = 0 if before == block.head else block.least
        ready = work.starts[before] + t.spans[before].duration + least_turn
        if ready > choice.last:
            break
        if at < end and max(ready, choice.first) + needed > work.latest[at]:
            continue
        start = earliest_after(t, before, work.starts[before], span, 0)
        if start != NONE and (at == end or start + needed <= work.latest[at]):
            busy_s = _added_turning_s(t, work, span, start, at, end) + choice.duration * t.step_s
            merit = t.spans[span].weight - time_price * busy_s
            if merit > best_merit:
                best_merit, best_at, best_start = merit, at, start
    return best_merit, best_at, best_start


@helper
def _push(t: Tables, work: BlockPlan, k: int, start: int, at: int, apply: bool) -> bool:
    """Delay the visits from a position on, for the kth choice. Returns whether there is room."""
    span = np.int64(work.choices[k].span)
    for position in range(at, work.blocks[work.choices[k].block].end):
        following = np.int64(work.sequence[position])
        start = earliest_after(t, span, start, following, work.starts[following])
        if start in (NONE, work.starts[following]):
            return start != NONE
        if apply:
            work.starts[following] = start
        span = following
    return True


@helper
def _insert_at(t: Tables, work: BlockPlan, k: int, at: int) -> None:
    """Put the kth choice at a position, and update its latest start and those before it."""
    block = work.blocks[work.choices[k].block]
    shift_up(work.sequence, at, block.end - at)
    shift_up(work.latest, at, block.end - at)
    work.sequence[at], work.latest[at] = work.choices[k].span, NONE
    block.end += 1
    for position in range(at, block.begin, -1):
        span = np.int64(work.sequence[position])
        latest = t.spans[span].last
        if position + 1 < block.end:
            after = np.int64(work.sequence[position + 1])
            latest = latest_before(t, span, latest, after, np.int64(work.latest[position + 1]))
            latest = max(latest, work.starts[span])
        if latest == work.latest[position]:
            break
        work.latest[position] = latest


@kernel
def insert_in_blocks(t: Tables, plan: State, work: BlockPlan, time_price: float) -> float:
    """Insert each request at its best position, with every visit as early as it can be."""
    reset_blocks(plan, work)
    if not is_valid_order(work):
        return BAD_ORDER
    worth = 0.0
    for request in work.order:
        best_merit, chosen, at, start = -math.inf, NONE, NONE, NONE
        for k in range(t.request_begin[request], t.request_begin[request + 1]):
            if not work.served[request] and fits_budgets(t, plan, np.int64(work.choices[k].span)):
                merit, found_at, found_start = _best_position(t, work, k, time_price)
                if merit > best_merit:
                    best_merit, chosen, at, start = merit, k, found_at, found_start
        if chosen != NONE and _push(t, work, chosen, start, at, DRY_RUN):
            _push(t, work, chosen, start, at, APPLY)
            worth += _serve(t, plan, work, np.int64(work.choices[chosen].span), start)
            _insert_at(t, work, chosen, at)
    return worth
