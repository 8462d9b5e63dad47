"""What a user's own search asks of a plan that it edits."""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .editing import place, visit_before
from .filling import add_partners, insert_anywhere
from .linked_list import undo
from .removal import remove_safely
from .serving import is_served, may_take
from .spacing import earliest_spaced, spaced_until
from .state import State
from .tables import Tables
from .turns import latest_before


@kernel
def remove_all(t: Tables, plan: State, requests: np.ndarray) -> int:
    """Returns how many observations went."""
    count = plan.totals[0].count
    for request in requests:
        if is_served(plan, request):
            remove_safely(t, plan, plan.server[request])
    return count - plan.totals[0].count


@helper
def _place_wanted(t: Tables, plan: State, wanted: np.ndarray, n: int, start: int) -> bool:
    request = wanted[n, 0]
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        span = t.by_request[k]
        row = t.spans[span]
        alike = row.satellite == wanted[n, 1] and row.duration == wanted[n, 2]
        is_open = alike and row.first <= start <= row.last and may_take(t, plan, span)
        if is_open and place(t, plan, span, visit_before(t, plan, span, start), start):
            return True
    return False


@helper
def _place_partners(t: Tables, plan: State, wanted: np.ndarray, starts: np.ndarray, n: int) -> bool:
    """Those of the nth's partners that are wanted too. Returns whether all of them fitted."""
    together, fitted = t.spans[plan.server[wanted[n, 0]]].together, True
    if together == NONE:
        return True
    for k in range(t.links[together].begin, t.links[together].end):
        partner, is_wanted = t.members[k], False
        for other in range(len(starts)):
            if wanted[other, 0] == partner:
                is_wanted = True
                _place_wanted(t, plan, wanted, other, starts[other])
        fitted &= is_served(plan, partner) or not is_wanted
    return fitted


@kernel
def place_all(
    t: Tables, plan: State, wanted: np.ndarray, starts: np.ndarray, time_price: float
) -> int:
    """Insert at these starts. `wanted` has rows of request, satellite and duration.

    A partner that is not among them goes to its best place.
    """
    count = plan.totals[0].count
    for n in range(len(starts)):
        plan.totals[0].journal_size = 0
        if _place_wanted(t, plan, wanted, n, starts[n]):
            span = plan.server[wanted[n, 0]]
            fitted = _place_partners(t, plan, wanted, starts, n)
            if not fitted or not add_partners(t, plan, span, time_price):
                undo(t, plan, 0)
    return plan.totals[0].count - count


@kernel
def tried(t: Tables, plan: State, request: int, time_price: float) -> tuple[int, int, float, float]:
    """The span and start that a request would get, and the worth and busy seconds added."""
    totals, random = plan.totals[0], plan.random[0]
    worth, busy_s = totals.worth, totals.busy_s
    totals.journal_size = 0
    found = NONE, NONE, 0.0, 0.0
    if not is_served(plan, request) and insert_anywhere(t, plan, request, time_price):
        span = plan.server[request]
        found = span, plan.visits[span].start, totals.worth - worth, totals.busy_s - busy_s
        undo(t, plan, 0)
    plan.random[0] = random
    return found


@kernel
def widest_gap(t: Tables, plan: State, span: int) -> tuple[int, int]:
    """The first and last of the longest run of starts for which no other visit has to move."""
    row, visits = t.spans[span], plan.visits
    before, widest = visit_before(t, plan, span, row.first), (0, -1)
    while visits[before].start <= row.last:
        after = visits[before].after
        low = earliest_spaced(t, plan, before, visits[before].start, span, 0)
        high = min(row.last, spaced_until(t, plan, span, low))
        if low != NONE and after < t.span_count:
            high = latest_before(t, span, high, after, visits[after].start)
        if low != NONE and high - low > widest[1] - widest[0]:
            widest = low, high
        before = after
    return widest


@kernel
def visits_near(t: Tables, plan: State, span: int, found: np.ndarray) -> int:
    """List, in order of time, the visits within a turn of a span. Returns how many."""
    row, count = t.spans[span], 0
    reach = t.satellites[row.satellite].reach
    visit = visit_before(t, plan, span, row.first - reach)
    while plan.visits[visit].start < row.last + row.duration + reach:
        end = plan.visits[visit].start + t.spans[visit].duration
        if visit < t.span_count and end + reach > row.first:
            found[count] = visit
            count += 1
        visit = plan.visits[visit].after
    return count


@kernel
def unserved_near(t: Tables, plan: State, span: int, first_open: int, found: np.ndarray) -> int:
    """List the unserved requests of the spans that overlap a span. Returns how many."""
    row, count = t.spans[span], 0
    for other in range(first_open, t.satellites[row.satellite].end):
        rival = t.spans[other]
        if rival.opens > row.last + row.duration:
            break
        if rival.last + rival.duration >= row.opens and not is_served(plan, rival.request):
            found[count] = rival.request
            count += 1
    return count
