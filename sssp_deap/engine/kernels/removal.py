"""Removing observations. The rest of a Together goes with any one of its requests."""

import math

from ...fleet.rules.spans import NONE
from ...jit import helper
from .editing import push_later, refresh, visit_before
from .levels import first_short
from .linked_list import link, undo, write
from .serving import first_removable, is_owing, is_whole
from .state import State
from .tables import FREE, Tables


@helper
def leave_loose_end(plan: State, row: int) -> None:
    """Have all requests of this link removed, unless it is NONE."""
    if row != NONE:
        plan.loose_ends[plan.totals[0].loose_ends] = row
        plan.totals[0].loose_ends += 1


@helper
def next_to_go(t: Tables, plan: State) -> int:
    """A visit that the loose ends call for removing, or NONE once there is none."""
    totals = plan.totals[0]
    while totals.loose_ends:
        span = first_removable(t, plan, plan.loose_ends[totals.loose_ends - 1])
        if span != NONE:
            return span
        totals.loose_ends -= 1
    return NONE


@helper
def take_out(t: Tables, plan: State, span: int) -> None:
    """A visit, and any that then cannot be reached. Their partners are left as loose ends."""
    before = plan.visits[span].before
    while True:
        after = plan.visits[span].after
        write(t, plan, span, NONE, 0.0)
        leave_loose_end(plan, t.spans[span].together)
        link(plan, before, after)
        mark = plan.totals[0].journal_size
        if push_later(t, plan, before, plan.visits[before].start, after, True)[0] < math.inf:
            break
        undo(t, plan, mark)
        span = after
    refresh(t, plan, after)


@helper
def remove(t: Tables, plan: State, span: int) -> None:
    """With all that must go with it. Stores are the caller's to test."""
    while span != NONE:
        take_out(t, plan, span)
        span = next_to_go(t, plan)


@helper
def _shed(t: Tables, plan: State, satellite: int, time: int) -> None:
    """Remove a satellite's first visit from this time on, or else its last."""
    before = visit_before(t, plan, t.satellites[satellite].begin, time)
    after = plan.visits[before].after
    remove(t, plan, after if after < t.span_count else before)


@helper
def _remove_and_shed(t: Tables, plan: State, span: int) -> None:
    """With the others staying put; and then whatever it takes for the stores to last."""
    satellite, start = t.spans[span].satellite, plan.visits[span].start
    left_shifted = plan.left_shifted[satellite]
    plan.left_shifted[satellite] = False
    remove(t, plan, span)
    while first_short(t, plan) != NONE:
        _shed(t, plan, first_short(t, plan), start)
    plan.left_shifted[satellite] = left_shifted


@helper
def remove_safely(t: Tables, plan: State, span: int) -> None:
    """Closing the gap can cost energy. Nothing goes if what the past calls for would go too."""
    if t.spans[span].duty != FREE:
        return
    plan.totals[0].journal_size = 0
    remove(t, plan, span)
    if first_short(t, plan) != NONE:
        undo(t, plan, 0)
        _remove_and_shed(t, plan, span)
    if is_owing(t, plan):
        undo(t, plan, 0)


@helper
def remove_halves(t: Tables, plan: State) -> None:
    """Remove what there is of each Together that is not whole."""
    for request in t.members:
        span = plan.server[request]
        if span != NONE:
            together = t.spans[span].together
            if together != NONE and not is_whole(t, plan, together):
                remove_safely(t, plan, span)
