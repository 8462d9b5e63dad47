"""Greedy insertion of requests. One that is in a Together comes with all of its partners."""

import numpy as np

from ...fleet.rules.rounding import SUM_ERROR
from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .insertion import Placement, best_in_span, best_insertion, try_apply, try_insert_alone
from .linked_list import undo
from .serving import is_served
from .state import State
from .tables import Tables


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
            if not is_served(plan, partner) and not try_insert_alone(t, plan, partner, time_price):
                return False
    return True


@helper
def try_with_partners(t: Tables, plan: State, insertion: Placement, time_price: float) -> bool:
    """Make an insertion and the best for its partners; or none, if together they lose worth."""
    span = insertion.span
    if t.spans[span].together == NONE:
        return try_apply(t, plan, insertion)
    mark, worth = plan.totals[0].journal_size, plan.totals[0].worth
    if not _partners_have_room(t, plan, span) or not try_apply(t, plan, insertion):
        return False
    least_worth = worth - SUM_ERROR * abs(worth)
    if try_add_partners(t, plan, span, time_price) and plan.totals[0].worth >= least_worth:
        return True
    undo(t, plan, mark)
    return False


@helper
def _has_partners(t: Tables, request: int) -> bool:
    first = t.request_begin[request]
    return first < t.request_begin[request + 1] and t.spans[t.by_request[first]].together != NONE


@helper
def try_insert(t: Tables, plan: State, request: int, time_price: float) -> bool:
    """Make a request's best insertion, with its partners. If that fails, try its other spans."""
    if len(t.links) == 0 or not _has_partners(t, request):
        return try_insert_alone(t, plan, request, time_price)
    best = best_insertion(t, plan, request, time_price)
    if best.span == NONE:
        return False
    if try_with_partners(t, plan, best, time_price):
        return True
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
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
