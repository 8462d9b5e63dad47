"""Making a plan from starts that may break the rules."""

import numpy as np

from ...jit import helper, kernel
from .editing import place, refresh, visit_before
from .levels import stores_last
from .state import State, affordable, clear, link, write
from .tables import NONE, Tables
from .turns import earliest_after


@helper
def _is_offered(t: Tables, plan: State, span: int, start: int) -> bool:
    row = t.spans[span]
    inside = row.first <= start <= row.last
    return inside and plan.server[row.request] == NONE and affordable(t, plan, span)


@kernel
def load_whole(t: Tables, plan: State, spans: np.ndarray, starts: np.ndarray) -> bool:
    """Take visits that come by satellite and time. If any breaks a rule, the plan is left empty."""
    clear(t, plan)
    whole = True
    for span in spans:
        tail = t.crafts[t.spans[span].satellite].head + 1
        before, start = plan.visits[tail].before, starts[span]
        whole = _is_offered(t, plan, span, start)
        whole = whole and earliest_after(t, before, plan.visits[before].start, span, start) == start
        if not whole:
            break
        link(plan, before, span)
        link(plan, span, tail)
        write(t, plan, span, start, 0.0)
        plan.visits[span].earliest = NONE
    for satellite in range(len(t.crafts) if whole else 0):
        refresh(t, plan, t.crafts[satellite].head + 1)
        whole &= stores_last(t, plan, satellite)
    if not whole:
        clear(t, plan)
    plan.totals[0].journal_size = 0
    return whole


@kernel
def load_each(t: Tables, plan: State, spans: np.ndarray, starts: np.ndarray) -> None:
    """Insert these visits in turn, pushing others aside. Those that do not fit are left out."""
    for span in spans:
        if _is_offered(t, plan, span, starts[span]):
            plan.totals[0].journal_size = 0
            place(t, plan, span, visit_before(t, plan, span, starts[span]), starts[span])
