"""Making a feasible plan from starts that may break the rules."""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .editing import remove_incomplete, try_place, update_slack, visit_before
from .levels import stores_suffice
from .linked_list import clear, clear_to_past, connect, set_visit
from .serving import fits_budgets, is_admissible, lacks_owed_request
from .spacing import is_spaced
from .state import State
from .tables import PAST, Tables
from .turns import earliest_after


@helper
def _is_allowed(t: Tables, plan: State, span: int, start: int) -> bool:
    is_inside = t.spans[span].first <= start <= t.spans[span].last
    return is_inside and is_admissible(t, plan, span) and is_spaced(t, plan, span, start)


@helper
def _append_if_reachable(t: Tables, plan: State, span: int, start: int) -> None:
    tail = t.satellites[t.spans[span].satellite].head + 1
    before = plan.visits[tail].before
    if earliest_after(t, before, plan.visits[before].start, span, start) == start:
        connect(plan, before, span)
        connect(plan, span, tail)
        set_visit(t, plan, span, start, 0.0)
        plan.visits[span].earliest = NONE  # so that `update_slack` works out its setup and slack


@kernel
def try_load_whole(t: Tables, plan: State, spans: np.ndarray, starts: np.ndarray) -> bool:
    """Replace the plan by these visits, sorted by satellite and time. Returns whether all fitted.

    A visit that cannot be reached is skipped. If a store runs out, its satellite is left empty, and
    if a budget does, all are: the caller then chooses what to keep. The past is always kept.
    """
    clear_to_past(t, plan)
    wanted = plan.totals[0].count
    for span in spans:
        if t.spans[span].duty == PAST:
            continue
        wanted += 1
        if not fits_budgets(t, plan, span):
            clear(t, plan)
            return False
        if _is_allowed(t, plan, span, starts[span]):
            _append_if_reachable(t, plan, span, starts[span])
    for satellite in range(len(t.satellites)):
        sat = t.satellites[satellite]
        update_slack(t, plan, sat.head + 1)
        if not stores_suffice(t, plan, satellite):
            span = plan.visits[sat.last_past].after
            while span < t.span_count:
                set_visit(t, plan, span, NONE, 0.0)
                span = plan.visits[span].after
            connect(plan, sat.last_past, sat.head + 1)
    if lacks_owed_request(t, plan):
        clear(t, plan)
        return False
    remove_incomplete(t, plan)
    plan.totals[0].journal_size = 0
    return plan.totals[0].count == wanted


@kernel
def load_each(t: Tables, plan: State, spans: np.ndarray, starts: np.ndarray) -> None:
    """Insert these visits in turn, pushing others aside. Those that do not fit are left out."""
    for span in spans:
        if _is_allowed(t, plan, span, starts[span]):
            plan.totals[0].journal_size = 0
            try_place(t, plan, span, visit_before(t, plan, span, starts[span]), starts[span])
    remove_incomplete(t, plan)
