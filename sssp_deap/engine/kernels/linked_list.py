"""Each satellite's visits as a doubly linked list, with a journal by which changes are undone."""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .serving import update_served, update_worth
from .state import LEVEL, TOTALS, VISIT, State
from .tables import PAST, Tables
from .turns import setup_s


def new_state(t: Tables, random: np.ndarray) -> State:
    most_spans = (t.satellites["end"] - t.satellites["begin"]).max()
    journal_size = 16 * min(most_spans, 20_000) + 20_000
    most_stores = (t.satellites["stores_end"] - t.satellites["stores_begin"]).max()
    state = State(
        visits=np.zeros(len(t.spans), VISIT),
        totals=np.zeros(1, TOTALS),
        server=np.zeros(len(t.request_begin) - 1, np.int64),
        spent=np.zeros(len(t.caps)),
        covered=np.zeros(len(t.links)),
        pending_links=np.zeros(2 * len(t.members), np.int64),
        left_shifted=np.zeros(len(t.satellites), bool),
        levels=np.zeros((len(t.spans), most_stores), LEVEL),
        levels_known=np.zeros(len(t.satellites), bool),
        journal=np.zeros(journal_size, VISIT),
        journal_spans=np.zeros(journal_size, np.int64),
        random=random,
    )
    clear(t, state)
    return state


def copy_state(plan: State) -> State:
    """The journal is not copied, so the copy cannot undo what was done before."""
    if len(plan.covered):
        pending_links = plan.pending_links.copy()
        plan = plan.with_fields(covered=plan.covered.copy(), pending_links=pending_links)
    return plan.with_fields(
        visits=plan.visits.view(np.uint8).copy().view(VISIT),  # bytes copy far faster than records
        totals=plan.totals.copy(),
        server=plan.server.copy(),
        spent=plan.spent.copy(),
        left_shifted=plan.left_shifted.copy(),
        levels=plan.levels.copy(),
        levels_known=plan.levels_known.copy(),
        journal=np.empty_like(plan.journal),
        journal_spans=np.empty_like(plan.journal_spans),
        random=plan.random.copy(),
    )


@kernel
def clear(t: Tables, plan: State) -> None:
    """Go back to the least plan, which is empty unless there is a past."""
    clear_to_past(t, plan)
    _append_least_plan(t, plan, False)


@helper
def _append_least_plan(t: Tables, plan: State, of_past: bool) -> None:
    """Append either the least plan's visits that are of the past, or its others."""
    for n in range(len(t.least_plan)):
        if (t.spans[t.least_plan[n, 0]].duty == PAST) == of_past:
            append_visit(t, plan, t.least_plan[n, 0], t.least_plan[n, 1])
            plan.totals[0].journal_size = 0


@helper
def append_visit(t: Tables, plan: State, span: int, start: int) -> None:
    """Put a visit after its satellite's last, with no test of the rules and with no slack."""
    tail = t.satellites[t.spans[span].satellite].head + 1
    before = plan.visits[tail].before
    connect(plan, before, span)
    connect(plan, span, tail)
    set_visit(t, plan, span, start, setup_s(t, before, plan.visits[before].start, span, start))
    plan.visits[span].earliest = plan.visits[span].latest = start


@helper
def clear_to_past(t: Tables, plan: State) -> None:
    for span in range(t.span_count):
        plan.visits[span].start = NONE
    for satellite in range(len(t.satellites)):
        head = t.satellites[satellite].head
        for sentinel in range(head, head + 2):
            visit = plan.visits[sentinel]
            visit.start = visit.earliest = visit.latest = t.spans[sentinel].first
            visit.before, visit.after = head, head + 1
    plan.levels_known[:] = False
    plan.server[:] = NONE
    plan.spent[:] = 0.0
    plan.covered[:] = 0.0
    totals = plan.totals[0]
    totals.worth = totals.busy_s = totals.excess_s = 0.0
    totals.count = totals.duties = totals.journal_size = totals.pending_links = 0
    _append_least_plan(t, plan, True)


@helper
def journal_visit(plan: State, span: int) -> None:
    """Record a visit before it changes. Once the journal has overflowed, nothing can be undone."""
    size = plan.totals[0].journal_size
    if size < len(plan.journal):
        plan.journal[size] = plan.visits[span]
        plan.journal_spans[size] = span
    plan.totals[0].journal_size = size + 1


@helper
def _update_totals(t: Tables, plan: State, span: int, sign: int) -> None:
    """Add a visit, as it stands, to the totals. With a sign of -1, take it off."""
    visit, totals = plan.visits[span], plan.totals[0]
    if visit.start != NONE and span < t.span_count:
        update_worth(t, plan, span, visit.start, sign)
        totals.busy_s += sign * (visit.setup_s + t.spans[span].duration * t.step_s)
        totals.excess_s += sign * (visit.setup_s - t.satellites[t.spans[span].satellite].least_s)


@helper
def _set_unjournalled(t: Tables, plan: State, span: int, start: int, turn_s: float) -> None:
    visit = plan.visits[span]
    _update_totals(t, plan, span, -1)
    if (visit.start == NONE) != (start == NONE):
        update_served(t, plan, span, -1 if start == NONE else 1)
    visit.start, visit.setup_s = start, turn_s
    _update_totals(t, plan, span, 1)
    plan.levels_known[t.spans[span].satellite] = False


@helper
def set_visit(t: Tables, plan: State, span: int, start: int, turn_s: float) -> None:
    """Give a visit its start, or NONE, and its setup, and update the totals and budgets."""
    journal_visit(plan, span)
    _set_unjournalled(t, plan, span, start, turn_s)


@helper
def connect(plan: State, before: int, after: int) -> None:
    journal_visit(plan, before)
    journal_visit(plan, after)
    plan.visits[before].after = after
    plan.visits[after].before = before


@helper
def undo(t: Tables, plan: State, journal_size: int) -> None:
    """Go back to when the journal had this size."""
    if plan.totals[0].journal_size > len(plan.journal):
        raise MemoryError("one change to a plan was too large to undo")
    for entry in range(plan.totals[0].journal_size - 1, journal_size - 1, -1):
        span, old = plan.journal_spans[entry], plan.journal[entry]
        if old.start != plan.visits[span].start or old.setup_s != plan.visits[span].setup_s:
            _set_unjournalled(t, plan, span, old.start, old.setup_s)
        plan.visits[span] = old
    plan.totals[0].journal_size = journal_size
