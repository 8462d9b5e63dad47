"""The kernels behind `Draft`, with which a user's own search edits a plan."""

from numpy import ndarray

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .editing import remove_safely, try_place, visit_before
from .insertion import try_add_partners, try_insert
from .linked_list import undo
from .serving import is_admissible, is_served
from .spacing import earliest_spaced, spaced_until
from .state import State
from .tables import Tables
from .turns import latest_before

#: These are the columns of `wanted`, which has a row for each observation that is to be inserted.
_REQUEST, _SATELLITE, _DURATION = range(3)


@kernel
def remove_all(t: Tables, plan: State, requests: ndarray) -> int:
    """Remove these requests. Returns how many observations went, their partners included."""
    count = plan.totals[0].count
    for request in requests:
        if is_served(plan, request):
            remove_safely(t, plan, plan.server[request])
    return count - plan.totals[0].count


@helper
def _try_wanted(t: Tables, plan: State, wanted: ndarray, n: int, start: int) -> bool:
    """Insert the nth wanted observation, in the first of its spans that takes it."""
    request = wanted[n, _REQUEST]
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        span = t.by_request[k]
        row = t.spans[span]
        matches = row.satellite == wanted[n, _SATELLITE] and row.duration == wanted[n, _DURATION]
        is_open = matches and row.first <= start <= row.last and is_admissible(t, plan, span)
        if is_open and try_place(t, plan, span, visit_before(t, plan, span, start), start):
            return True
    return False


@helper
def _try_partners(t: Tables, plan: State, wanted: ndarray, starts: ndarray, span: int) -> bool:
    """Insert those of a visit's partners that are wanted too. Returns whether all fitted."""
    together = t.spans[span].together
    if together == NONE:
        return True
    all_fitted = True
    for k in range(t.links[together].begin, t.links[together].end):
        is_wanted = False
        for n in range(len(starts)):
            if wanted[n, _REQUEST] == t.members[k]:
                is_wanted = True
                _try_wanted(t, plan, wanted, n, starts[n])
        all_fitted &= is_served(plan, t.members[k]) or not is_wanted
    return all_fitted


@kernel
def place_all(t: Tables, plan: State, wanted: ndarray, starts: ndarray, time_price: float) -> int:
    """Insert observations at these starts, and other partners at their best. Returns how many."""
    count = plan.totals[0].count
    for n in range(len(starts)):
        plan.totals[0].journal_size = 0
        if _try_wanted(t, plan, wanted, n, starts[n]):
            span = plan.server[wanted[n, _REQUEST]]
            fitted = _try_partners(t, plan, wanted, starts, span)
            if not fitted or not try_add_partners(t, plan, span, time_price):
                undo(t, plan, 0)
    return plan.totals[0].count - count


@kernel
def trial_insertion(
    t: Tables, plan: State, request: int, time_price: float
) -> tuple[int, int, float, float]:
    """Return the span and start that a request would get, and the worth and busy seconds added."""
    totals = plan.totals[0]
    worth, busy_s, random = totals.worth, totals.busy_s, plan.random[0]
    totals.journal_size = 0
    found = NONE, NONE, 0.0, 0.0
    if not is_served(plan, request) and try_insert(t, plan, request, time_price):
        span = plan.server[request]
        found = span, plan.visits[span].start, totals.worth - worth, totals.busy_s - busy_s
        undo(t, plan, 0)
    plan.random[0] = random  # so that the real insertion draws the same starts
    return found


@kernel
def widest_gap(t: Tables, plan: State, span: int) -> tuple[int, int]:
    """Return the ends of the longest run of starts for which no other visit has to move."""
    row = t.spans[span]
    first, last = 0, -1
    before = visit_before(t, plan, span, row.first)
    while plan.visits[before].start <= row.last:
        after = plan.visits[before].after
        low = earliest_spaced(t, plan, before, plan.visits[before].start, span, 0)
        high = min(row.last, spaced_until(t, plan, span, low))
        if low != NONE and after < t.span_count:
            high = latest_before(t, span, high, after, plan.visits[after].start)
        if low != NONE and high - low > last - first:
            first, last = low, high
        before = after
    return first, last


@kernel
def visits_near(t: Tables, plan: State, span: int, found: ndarray) -> int:
    """List, in order of time, the visits within the longest turn of a span. Returns how many."""
    row = t.spans[span]
    reach = t.satellites[row.satellite].reach
    count = 0
    visit = visit_before(t, plan, span, row.first - reach)
    while plan.visits[visit].start < row.last + row.duration + reach:
        end = plan.visits[visit].start + t.spans[visit].duration
        if visit < t.span_count and end + reach > row.first:
            found[count] = visit
            count += 1
        visit = plan.visits[visit].after
    return count


@kernel
def unserved_near(t: Tables, plan: State, span: int, first_open: int, found: ndarray) -> int:
    """List the unserved requests of the spans that overlap a span. Returns how many."""
    row = t.spans[span]
    count = 0
    for other_span in range(first_open, t.satellites[row.satellite].end):
        other = t.spans[other_span]
        if other.opens > row.last + row.duration:
            break
        if other.last + other.duration >= row.opens and not is_served(plan, other.request):
            found[count] = other.request
            count += 1
    return count
