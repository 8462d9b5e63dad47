"""Inserting and moving observations. Neighbours are pushed aside as far as needed."""

import math

from ...fleet.rules.spans import NONE
from ...jit import helper
from .levels import stores_last
from .linked_list import link, note, undo, write
from .spacing import earliest_spaced, is_spaced, latest_spaced
from .state import State
from .tables import Tables
from .turns import earliest_after, latest_before, setup_s, worth


@helper
def _displace(t: Tables, plan: State, span: int, start: int) -> None:
    """Change a start, and mark the visit for `_refresh`."""
    write(t, plan, span, start, plan.visits[span].setup_s)
    plan.visits[span].earliest = NONE


@helper
def push_later(
    t: Tables, plan: State, span: int, start: int, following: int, apply: bool
) -> tuple[float, int]:
    """Make room after `span` at `start`, or only try to.

    Returns the worth that is lost, infinite if there is no room, and the start of `following`.
    """
    loss, next_start = 0.0, NONE
    while following < t.span_count:
        old = plan.visits[following].start
        moved = earliest_spaced(t, plan, span, start, following, old)
        next_start = moved if next_start == NONE else next_start
        if moved == NONE:
            return math.inf, NONE
        if moved == old:
            break
        loss += worth(t, following, old) - worth(t, following, moved)
        if apply:
            _displace(t, plan, following, moved)
        span, start, following = following, moved, plan.visits[following].after
    return loss, next_start


@helper
def push_earlier(
    t: Tables, plan: State, span: int, start: int, previous: int, apply: bool
) -> tuple[float, int]:
    """The same before `span`."""
    loss, previous_start = 0.0, NONE
    while previous < t.span_count:
        old = plan.visits[previous].start
        moved = latest_spaced(t, plan, previous, old, span, start)
        previous_start = moved if previous_start == NONE else previous_start
        if moved == NONE:
            return math.inf, NONE
        if moved == old:
            return loss, previous_start
        loss += worth(t, previous, old) - worth(t, previous, moved)
        if apply:
            _displace(t, plan, previous, moved)
        span, start, previous = previous, moved, plan.visits[previous].before
    from_head = earliest_after(t, previous, 0, span, start) == start
    return loss if from_head else math.inf, max(previous_start, 0)


@helper
def _refresh_visit(t: Tables, plan: State, span: int) -> bool:
    """Work out a visit's earliest start and setup. Returns whether the next may change too."""
    visit = plan.visits[span]
    before, after, start = visit.before, visit.after, visit.start
    earliest = earliest_after(t, before, plan.visits[before].earliest, span, 0)
    earliest = start if earliest == NONE else min(earliest, start)
    if plan.left_shifted[t.spans[span].satellite] and earliest < start:
        if not is_spaced(t, plan, span, earliest):
            earliest = earliest_spaced(t, plan, before, plan.visits[before].start, span, earliest)
        kept = plan.visits[after].start
        if after >= t.span_count or earliest_after(t, span, earliest, after, kept) == kept:
            start = earliest
        earliest = start
    changed = earliest != visit.earliest
    write(t, plan, span, start, setup_s(t, before, plan.visits[before].start, span, start))
    visit.earliest = earliest
    return changed


@helper
def refresh(t: Tables, plan: State, span: int) -> None:
    """Bring slack and setups up to date round a visit, or a tail, whose predecessor changed."""
    visits, leftmost = plan.visits, span
    while visits[visits[leftmost].before].earliest == NONE:
        leftmost = visits[leftmost].before
    rightmost = leftmost
    while rightmost < t.span_count:
        changed = _refresh_visit(t, plan, rightmost)
        if not changed and visits[visits[rightmost].after].earliest != NONE:
            break
        rightmost = visits[rightmost].after
    current = rightmost if rightmost < t.span_count else visits[rightmost].before
    while current < t.span_count:
        visit, latest = visits[current], t.spans[current].last
        if visit.after < t.span_count:
            latest = latest_before(t, current, latest, visit.after, visits[visit.after].latest)
        latest = max(latest, visit.start)
        if latest != visit.latest:
            note(plan, current)
            visit.latest = latest
        elif visit.start < visits[leftmost].start:
            break
        current = visit.before


@helper
def place(t: Tables, plan: State, span: int, before: int, start: int) -> bool:
    """Insert `span` after `before`, or move it if it is there. If that fails, nothing changes.

    It is the caller's to test whether the plan `may_take` it, and to add its partners.
    """
    mark = plan.totals[0].journal_size
    if not is_spaced(t, plan, span, start):
        return False
    if plan.visits[span].start == NONE:
        link(plan, span, plan.visits[before].after)
        link(plan, before, span)
    _displace(t, plan, span, start)
    fits = push_earlier(t, plan, span, start, before, True)[0] < math.inf
    if fits and push_later(t, plan, span, start, plan.visits[span].after, True)[0] < math.inf:
        refresh(t, plan, span)
        if stores_last(t, plan, t.spans[span].satellite):
            return True
    undo(t, plan, mark)
    return False


@helper
def visit_before(t: Tables, plan: State, span: int, time: int) -> int:
    """The last visit of this span's satellite that starts before `time`, or its head."""
    sat, visits = t.satellites[t.spans[span].satellite], plan.visits
    found = visits[sat.head + 1].before
    if visits[found].start >= time:
        while span >= sat.begin and visits[span].start == NONE:
            span -= 1
        found = span if span >= sat.begin else sat.head
    while found != sat.head and visits[found].start >= time:
        found = visits[found].before
    while visits[visits[found].after].start < time:
        found = visits[found].after
    return found
