"""Making a plan from starts that may break the rules."""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .editing import place, refresh, visit_before
from .levels import stores_last
from .linked_list import clear, clear_to_past, link, write
from .removal import remove_halves
from .serving import affordable, is_owing, may_take
from .spacing import is_spaced
from .state import State
from .tables import PAST, Tables
from .turns import earliest_after


@helper
def _is_offered(t: Tables, plan: State, span: int, start: int) -> bool:
    row = t.spans[span]
    is_inside = row.first <= start <= row.last
    return is_inside and may_take(t, plan, span) and is_spaced(t, plan, span, start)


@helper
def _append(t: Tables, plan: State, span: int, start: int) -> None:
    tail = t.satellites[t.spans[span].satellite].head + 1
    before = plan.visits[tail].before
    if earliest_after(t, before, plan.visits[before].start, span, start) == start:
        link(plan, before, span)
        link(plan, span, tail)
        write(t, plan, span, start, 0.0)
        plan.visits[span].earliest = NONE


@helper
def _empty(t: Tables, plan: State, satellite: int) -> None:
    """Of all but its past."""
    sat = t.satellites[satellite]
    span = plan.visits[sat.last_past].after
    while span < t.span_count:
        write(t, plan, span, NONE, 0.0)
        span = plan.visits[span].after
    link(plan, sat.last_past, sat.head + 1)


@kernel
def load_whole(t: Tables, plan: State, spans: np.ndarray, starts: np.ndarray) -> bool:
    """Take visits that come by satellite and time. Returns whether all were taken.

    One that cannot be reached is passed over. Where a resource runs out, it matters what is kept,
    so that satellite is left empty, or for a budget all are. The past is there in any case.
    """
    clear_to_past(t, plan)
    wanted = plan.totals[0].count
    for span in spans:
        if t.spans[span].duty == PAST:
            continue
        wanted += 1
        if not affordable(t, plan, span):
            clear(t, plan)
            return False
        if _is_offered(t, plan, span, starts[span]):
            _append(t, plan, span, starts[span])
    for satellite in range(len(t.satellites)):
        refresh(t, plan, t.satellites[satellite].head + 1)
        if not stores_last(t, plan, satellite):
            _empty(t, plan, satellite)
    if is_owing(t, plan):
        clear(t, plan)
        return False
    remove_halves(t, plan)
    plan.totals[0].journal_size = 0
    return plan.totals[0].count == wanted


@kernel
def load_each(t: Tables, plan: State, spans: np.ndarray, starts: np.ndarray) -> None:
    """Insert these visits in turn, pushing others aside. Those that do not fit are left out."""
    for span in spans:
        if _is_offered(t, plan, span, starts[span]):
            plan.totals[0].journal_size = 0
            place(t, plan, span, visit_before(t, plan, span, starts[span]), starts[span])
    remove_halves(t, plan)
