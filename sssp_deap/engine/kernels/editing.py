"""Inserting, moving or removing one visit. Its neighbours are pushed aside as needed.

The rest of a Together is removed with any one of its requests.
"""

import math

from ...fleet.rules.spans import NONE
from ...jit import helper, inlined
from .levels import first_depleted, stores_suffice
from .linked_list import connect, journal_visit, set_visit, undo
from .serving import is_fully_served, lacks_owed_request, worth
from .spacing import earliest_spaced, is_spaced, latest_spaced
from .state import State
from .tables import FREE, PAST, Tables
from .turns import earliest_after, latest_before, setup_s

#: These are the values of `apply`. A dry run changes nothing.
APPLY, DRY_RUN = True, False
#: A push gives the worth that is lost, infinite if there is no room, and the neighbour's new start.
Push = tuple[float, int]


@helper
def _move(t: Tables, plan: State, span: int, start: int) -> None:
    """Change a start, and mark the visit for `update_slack` with an `earliest` of NONE."""
    set_visit(t, plan, span, start, plan.visits[span].setup_s)
    plan.visits[span].earliest = NONE


@helper
def push_later(t: Tables, plan: State, span: int, start: int, following: int, apply: bool) -> Push:
    """Delay the visits from `following` on, to make room for `span` at `start`."""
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
def push_earlier(t: Tables, plan: State, span: int, start: int, previous: int, apply: bool) -> Push:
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


@inlined
def latest_start(t: Tables, plan: State, span: int, after: int) -> int:
    """Return a span's last start if the visit `after` is pushed as late as it can be, or NONE."""
    if after >= t.span_count:
        return t.spans[span].last
    return latest_before(t, span, t.spans[span].last, after, plan.visits[after].latest)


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
        latest = max(latest_start(t, plan, current, visit.after), visit.start)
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


@helper
def schedule_removal(plan: State, link: int) -> None:
    """Note that all requests of this link are to be removed, unless it is NONE."""
    if link != NONE:
        plan.pending_links[plan.totals[0].pending_links] = link
        plan.totals[0].pending_links += 1


@helper
def next_removal(t: Tables, plan: State) -> int:
    """Return the next visit that `schedule_removal` calls for, or NONE. The past never goes."""
    totals = plan.totals[0]
    while totals.pending_links:
        link = t.links[plan.pending_links[totals.pending_links - 1]]
        for k in range(link.begin, link.end):
            span = plan.server[t.members[k]]
            if span != NONE and t.spans[span].duty != PAST:
                return span
        totals.pending_links -= 1
    return NONE


@helper
def unlink(t: Tables, plan: State, span: int) -> None:
    """Remove a visit and any that then cannot be reached, and schedule their partners' removal."""
    before = plan.visits[span].before
    while True:
        after = plan.visits[span].after
        set_visit(t, plan, span, NONE, 0.0)
        schedule_removal(plan, t.spans[span].together)
        connect(plan, before, after)
        mark = plan.totals[0].journal_size
        # A direct turn can take longer than a detour did, so the next visit may have to move.
        loss, _ = push_later(t, plan, before, plan.visits[before].start, after, APPLY)
        if loss < math.inf:
            break
        undo(t, plan, mark)
        span = after
    update_slack(t, plan, after)


@helper
def _remove(t: Tables, plan: State, span: int) -> None:
    """Remove a visit, with all that must go with it. The caller must test the stores."""
    while span != NONE:
        unlink(t, plan, span)
        span = next_removal(t, plan)


@helper
def _remove_until_stores_suffice(t: Tables, plan: State, span: int) -> None:
    """Remove a visit without closing the gap, and then the nearest ones until no store runs out."""
    satellite = t.spans[span].satellite
    start = plan.visits[span].start
    left_shifted = plan.left_shifted[satellite]
    plan.left_shifted[satellite] = False
    _remove(t, plan, span)
    while first_depleted(t, plan) != NONE:
        before = visit_before(t, plan, t.satellites[first_depleted(t, plan)].begin, start)
        after = plan.visits[before].after
        _remove(t, plan, after if after < t.span_count else before)
    plan.left_shifted[satellite] = left_shifted


@helper
def remove_safely(t: Tables, plan: State, span: int) -> None:
    """Remove a visit and keep the plan feasible. Nothing goes if an owed request would go too."""
    if t.spans[span].duty != FREE:
        return
    plan.totals[0].journal_size = 0
    _remove(t, plan, span)
    if first_depleted(t, plan) != NONE:  # closing the gap can cost energy
        undo(t, plan, 0)
        _remove_until_stores_suffice(t, plan, span)
    if lacks_owed_request(t, plan):
        undo(t, plan, 0)


@helper
def remove_incomplete(t: Tables, plan: State) -> None:
    """Remove the visits of each Together that is only partly served."""
    for request in t.members:
        span = plan.server[request]
        if span != NONE:
            together = t.spans[span].together
            if together != NONE and not is_fully_served(t, plan, together):
                remove_safely(t, plan, span)
