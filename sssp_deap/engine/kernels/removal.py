"""Removing visits. The rest of a Together goes with any one of its requests."""

import math

from ...fleet.rules.spans import NONE
from ...jit import helper
from .editing import APPLY, push_later, update_slack, visit_before
from .levels import first_depleted
from .linked_list import connect, set_visit, undo
from .serving import is_fully_served, lacks_owed_request
from .state import State
from .tables import FREE, PAST, Tables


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
def _remove_nearest(t: Tables, plan: State, satellite: int, time: int) -> None:
    """Remove a satellite's first visit from this time on, or else its last."""
    before = visit_before(t, plan, t.satellites[satellite].begin, time)
    after = plan.visits[before].after
    _remove(t, plan, after if after < t.span_count else before)


@helper
def _remove_until_stores_suffice(t: Tables, plan: State, span: int) -> None:
    """Remove a visit without closing the gap, and then others until no store runs out."""
    satellite = t.spans[span].satellite
    start = plan.visits[span].start
    left_shifted = plan.left_shifted[satellite]
    plan.left_shifted[satellite] = False
    _remove(t, plan, span)
    while first_depleted(t, plan) != NONE:
        _remove_nearest(t, plan, first_depleted(t, plan), start)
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
