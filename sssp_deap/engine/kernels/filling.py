"""Inserting whole requests: one that is in a Together comes with all of its partners."""

import numpy as np

from ...fleet.rules.rounding import SUM_ERROR
from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .insertion import best_place, insert_alone, place_in, place_or_wait
from .linked_list import undo
from .serving import is_served
from .state import State
from .tables import Tables


@helper
def _has_room_at(t: Tables, plan: State, request: int, place: int) -> bool:
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        span = t.by_request[k]
        if t.spans[span].place == place and place_in(t, plan, span, 0.0, 0.0)[1] != NONE:
            return True
    return False


@helper
def _partners_have_room(t: Tables, plan: State, span: int) -> bool:
    """Each by itself. This spares placing a visit only to take it back."""
    row = t.spans[span]
    for k in range(t.links[row.together].begin, t.links[row.together].end):
        is_waiting = t.members[k] != row.request and not is_served(plan, t.members[k])
        if is_waiting and not _has_room_at(t, plan, t.members[k], row.place):
            return False
    return True


@helper
def add_partners(t: Tables, plan: State, span: int, time_price: float) -> bool:
    """Insert the rest of a visit's Together, if it has one. After a failure, the caller undoes."""
    together = t.spans[span].together
    if together != NONE:
        for k in range(t.links[together].begin, t.links[together].end):
            partner = t.members[k]
            if not is_served(plan, partner) and not insert_alone(t, plan, partner, time_price):
                return False
    return True


@helper
def place_whole(
    t: Tables, plan: State, span: int, before: int, start: int, time_price: float
) -> bool:
    """A visit here, and its partners at their best places; or nothing, if they lose worth."""
    if t.spans[span].together == NONE:
        return place_or_wait(t, plan, span, before, start)
    mark, worth = plan.totals[0].journal_size, plan.totals[0].worth
    if not _partners_have_room(t, plan, span) or not place_or_wait(t, plan, span, before, start):
        return False
    least_worth = worth - SUM_ERROR * abs(worth)
    if add_partners(t, plan, span, time_price) and plan.totals[0].worth >= least_worth:
        return True
    undo(t, plan, mark)
    return False


@helper
def _is_in_together(t: Tables, request: int) -> bool:
    first = t.request_begin[request]
    return first < t.request_begin[request + 1] and t.spans[t.by_request[first]].together != NONE


@helper
def insert_anywhere(t: Tables, plan: State, request: int, time_price: float) -> bool:
    """At its best place; or, if that proves not to fit, at the best of another span."""
    if len(t.links) == 0 or not _is_in_together(t, request):
        return insert_alone(t, plan, request, time_price)
    _, best, before, start = best_place(t, plan, request, time_price)
    if best == NONE or place_whole(t, plan, best, before, start, time_price):
        return best != NONE
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        if t.by_request[k] != best:
            _, span, before, start = place_in(t, plan, t.by_request[k], time_price, 0.0)
            if span != NONE and place_whole(t, plan, span, before, start, time_price):
                return True
    return False


@kernel
def fill(t: Tables, plan: State, requests: np.ndarray, time_price: float, trial: bool) -> int:
    """Insert the unserved among these requests, in turn, or only try to. Returns how many fit."""
    totals, count = plan.totals[0], 0
    for request in requests:
        if not is_served(plan, request):
            totals.journal_size, before = 0, totals.count
            insert_anywhere(t, plan, request, time_price)
            count += totals.count - before
            if trial:
                undo(t, plan, 0)
    return count
