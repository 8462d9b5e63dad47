"""A plan being edited: each satellite's observations as a linked list, with a journal to undo."""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .serving import earn, enrol
from .state import LEVEL, TOTALS, VISIT, State
from .tables import PAST, Tables
from .turns import setup_s


def new_state(t: Tables, random: np.ndarray) -> State:
    size = len(t.spans)
    journal_size = (
        16 * np.minimum(t.satellites["end"] - t.satellites["begin"], 20_000).max() + 20_000
    )
    most_stores = (t.satellites["stores_end"] - t.satellites["stores_begin"]).max()
    state = State(
        visits=np.zeros(size, VISIT),
        totals=np.zeros(1, TOTALS),
        server=np.zeros(len(t.request_begin) - 1, np.int64),
        spent=np.zeros(len(t.caps)),
        covered=np.zeros(len(t.links)),
        loose_ends=np.zeros(2 * len(t.members), np.int64),
        left_shifted=np.zeros(len(t.satellites), bool),
        levels=np.zeros((size, most_stores), LEVEL),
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
        plan = plan.with_fields(covered=plan.covered.copy(), loose_ends=plan.loose_ends.copy())
    return plan.with_fields(
        visits=plan.visits.view(np.uint8).copy().view(VISIT),  # as records, it is far slower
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
    """Go back to the least plan."""
    clear_to_past(t, plan)
    _add_least(t, plan, False)


@helper
def _add_least(t: Tables, plan: State, of_past: bool) -> None:
    """Those of the least plan's visits that are of the past, or those that are not."""
    for n in range(len(t.least_plan)):
        if (t.spans[t.least_plan[n, 0]].duty == PAST) == of_past:
            append_visit(t, plan, t.least_plan[n, 0], t.least_plan[n, 1])
            plan.totals[0].journal_size = 0


@helper
def append_visit(t: Tables, plan: State, span: int, start: int) -> None:
    """After its satellite's last, with no test, and no slack."""
    tail = t.satellites[t.spans[span].satellite].head + 1
    before = plan.visits[tail].before
    link(plan, before, span)
    link(plan, span, tail)
    write(t, plan, span, start, setup_s(t, before, plan.visits[before].start, span, start))
    plan.visits[span].earliest = plan.visits[span].latest = start


@helper
def clear_to_past(t: Tables, plan: State) -> None:
    for span in range(t.span_count):
        plan.visits[span].start = NONE
    for satellite in range(len(t.satellites)):
        head = t.satellites[satellite].head
        for end in range(head, head + 2):
            visit = plan.visits[end]
            visit.start = visit.earliest = visit.latest = t.spans[end].first
            visit.before, visit.after = head, head + 1
        plan.levels_known[satellite] = False
    for request in range(len(plan.server)):
        plan.server[request] = NONE
    for row in range(len(plan.spent)):
        plan.spent[row] = 0.0
    for row in range(len(plan.covered)):
        plan.covered[row] = 0.0
    totals = plan.totals[0]
    totals.worth = totals.busy_s = totals.excess_s = 0.0
    totals.count = totals.duties = totals.journal_size = totals.loose_ends = 0
    _add_least(t, plan, True)


@helper
def note(plan: State, span: int) -> None:
    """Journal a visit before it changes. Past the journal's end, nothing can be undone."""
    size = plan.totals[0].journal_size
    if size < len(plan.journal):
        plan.journal[size] = plan.visits[span]
        plan.journal_spans[size] = span
    plan.totals[0].journal_size = size + 1


@helper
def _count(t: Tables, plan: State, span: int, sign: int) -> None:
    """Add a visit, as it stands, to the totals; or take it off."""
    visit, totals = plan.visits[span], plan.totals[0]
    if visit.start != NONE and span < t.span_count:
        earn(t, plan, span, visit.start, sign)
        totals.busy_s += sign * (visit.setup_s + t.spans[span].duration * t.step_s)
        totals.excess_s += sign * (visit.setup_s - t.satellites[t.spans[span].satellite].least_s)


@helper
def _set(t: Tables, plan: State, span: int, start: int, turn_s: float) -> None:
    visit = plan.visits[span]
    _count(t, plan, span, -1)
    if (visit.start == NONE) != (start == NONE):
        enrol(t, plan, span, -1 if start == NONE else 1)
    visit.start, visit.setup_s = start, turn_s
    _count(t, plan, span, 1)
    plan.levels_known[t.spans[span].satellite] = False


@helper
def write(t: Tables, plan: State, span: int, start: int, turn_s: float) -> None:
    """Give a visit its start, or NONE, and its setup. The totals and budgets follow."""
    note(plan, span)
    _set(t, plan, span, start, turn_s)


@helper
def link(plan: State, before: int, after: int) -> None:
    note(plan, before)
    note(plan, after)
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
            _set(t, plan, span, old.start, old.setup_s)
        plan.visits[span] = old
    plan.totals[0].journal_size = journal_size
