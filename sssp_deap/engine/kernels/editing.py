"""Inserting or moving a visit at a given start. Its neighbours are pushed aside as needed."""

import math

from ...fleet.rules.spans import NONE
from ...jit import helper
from .levels import stores_suffice
from .linked_list import connect, journal_visit, set_visit, undo
from .serving import worth
from .spacing import earliest_spaced, is_spaced, latest_spaced
from .state import State
from .tables import Tables
from .turns import earliest_after, latest_before, setup_s

#: These are the values of `apply`. A dry run changes nothing.
APPLY, DRY_RUN = True, False


@helper
def _move(t: Tables, plan: State, span: int, start: int) -> None:
    """Change a start, and mark the visit for `update_slack` with an `earliest` of NONE."""
    set_visit(t, plan, span, start, plan.visits[span].setup_s)
    plan.visits[span].earliest = NONE


@helper
def push_later(
    t: Tables, plan: State, span: int, start: int, following: int, apply: bool
) -> tuple[float, int]:
    """Delay the visits from `following` on, to make room for `span` at `start`.

    Returns the worth that is lost, infinite if there is no room, and the start of `following`.
    """
    loss = 0.0
    next_start = NONE
    while following < t.span_count:
        old = plan.visits[following].start
        moved = earliest_spaced(t, plan, span, start, following, old)
        if moved == NONE:
            return math.inf, NONE
        if next_start == NONE:
            next_start = moved
        if moved == old:
            break
        loss += worth(t, following, old) - worth(t, following, moved)
        if apply:
            _move(t, plan, following, moved)
        span, start = following, moved
        following = plan.visits[following].after
    return loss, next_start


@helper
def push_earlier(
    t: Tables, plan: State, span: int, start: int, previous: int, apply: bool
) -> tuple[float, int]:
    """Advance the visits from `previous` back. This is the mirror image of `push_later`."""
    loss = 0.0
    previous_start = NONE
    while previous < t.span_count:
        old = plan.visits[previous].start
        moved = latest_spaced(t, plan, previous, old, span, start)
        if moved == NONE:
            return math.inf, NONE
        if previous_start == NONE:
            previous_start = moved
        if moved == old:
            return loss, previous_start
        loss += worth(t, previous, old) - worth(t, previous, moved)
        if apply:
            _move(t, plan, previous, moved)
        span, start = previous, moved
        previous = plan.visits[previous].before
    if earliest_after(t, previous, 0, span, start) != start:  # the turn from the head does not fit
        loss = math.inf
    return loss, max(previous_start, 0)


@helper
def _update_earliest(t: Tables, plan: State, span: int) -> bool:
    """Work out a visit's earliest start and setup. Returns whether the next may change too."""
    visit = plan.visits[span]
    before, after, start = visit.before, visit.after, visit.start
    earliest = earliest_after(t, before, plan.visits[before].earliest, span, 0)
    earliest = start if earliest == NONE else min(earliest, start)
    if plan.left_shifted[t.spans[span].satellite] and earliest < start:
        if not is_spaced(t, plan, span, earliest):
            earliest = earliest_spaced(t, plan, before, plan.visits[before].start, span, earliest)
        next_at = plan.visits[after].start
        if after >= t.span_count or earliest_after(t, span, earliest, after, next_at) == next_at:
            start = earliest
        earliest = start
    changed = earliest != visit.earliest
    set_visit(t, plan, span, start, setup_s(t, before, plan.visits[before].start, span, start))
    visit.earliest = earliest
    return changed


@helper
def update_slack(t: Tables, plan: State, span: int) -> None:
    """Update slack and setups round a visit, or a tail, whose predecessor changed.

    Earliest starts are propagated forward, and latest starts back, for as long as they change.
    """
    visits = plan.visits
    leftmost = span
    while visits[visits[leftmost].before].earliest == NONE:
        leftmost = visits[leftmost].before
    rightmost = leftmost
    while rightmost < t.span_count:
        changed = _update_earliest(t, plan, rightmost)
        if not changed and visits[visits[rightmost].after].earliest != NONE:
            break
        rightmost = visits[rightmost].after
    current = rightmost if rightmost < t.span_count else visits[rightmost].before
    while current < t.span_count:
        visit = visits[current]
        latest = t.spans[current].last
        if visit.after < t.span_count:
            latest = latest_before(t, current, latest, visit.after, visits[visit.after].latest)
        latest = max(latest, visit.start)
        if latest != visit.latest:
            journal_visit(plan, current)
            visit.latest = latest
        elif visit.start < visits[leftmost].start:
            break
        current = visit.before


@helper
def try_place(t: Tables, plan: State, span: int, before: int, start: int) -> bool:
    """Insert `span` after `before`, or move it if it is there. If that fails, nothing changes.

    The caller must test whether the span `is_admissible`, and must add its partners.
    """
    mark = plan.totals[0].journal_size
    if not is_spaced(t, plan, span, start):
        return False
    if plan.visits[span].start == NONE:
        connect(plan, span, plan.visits[before].after)
        connect(plan, before, span)
    _move(t, plan, span, start)
    loss, _ = push_earlier(t, plan, span, start, before, APPLY)
    if loss < math.inf:
        loss, _ = push_later(t, plan, span, start, plan.visits[span].after, APPLY)
    if loss < math.inf:
        update_slack(t, plan, span)
        if stores_suffice(t, plan, t.spans[span].satellite):
            return True
    undo(t, plan, mark)
    return False


@helper
def visit_before(t: Tables, plan: State, span: int, time: int) -> int:
    """Return the last visit of this span's satellite that starts before `time`, or its head."""
    sat = t.satellites[t.spans[span].satellite]
    visits = plan.visits
    found = visits[sat.head + 1].before
    if visits[found].start >= time:  # spans are sorted by time, so begin at a used one nearby
        while span >= sat.begin and visits[span].start == NONE:
            span -= 1
        found = span if span >= sat.begin else sat.head
    while found != sat.head and visits[found].start >= time:
        found = visits[found].before
    while visits[visits[found].after].start < time:
        found = visits[found].after
    return found
