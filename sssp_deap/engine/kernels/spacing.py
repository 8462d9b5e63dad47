"""Spaced starts: those that are far enough from the present starts of the rest of an Apart."""

from ...fleet.rules.spans import NONE
from ...jit import helper, inlined
from .state import State
from .tables import FAR, Tables
from .turns import earliest_after, latest_before


@helper
def _too_near(t: Tables, plan: State, span: int, start: int) -> int:
    """Return the start of another visit that this one would be too near to, or NONE."""
    link = t.links[t.spans[span].apart]
    for k in range(link.begin, link.end):
        other = plan.server[t.members[k]]
        if other != NONE and other != span and abs(plan.visits[other].start - start) < link.least:
            return plan.visits[other].start
    return NONE


@inlined
def is_spaced(t: Tables, plan: State, span: int, start: int) -> bool:
    return t.spans[span].apart == NONE or _too_near(t, plan, span, start) == NONE


@helper
def has_spaced_start(t: Tables, plan: State, span: int) -> bool:
    start = t.spans[span].first
    while start <= t.spans[span].last:
        near = _too_near(t, plan, span, start)
        if near == NONE:
            return True
        start = near + t.links[t.spans[span].apart].least
    return False


@helper
def _spaced_after(t: Tables, plan: State, a: int, start_a: int, b: int, start: int) -> int:
    while start != NONE:
        near = _too_near(t, plan, b, start)
        if near == NONE:
            break
        start = earliest_after(t, a, start_a, b, near + t.links[t.spans[b].apart].least)
    return start


@inlined
def earliest_spaced(t: Tables, plan: State, a: int, start_a: int, b: int, not_before: int) -> int:
    """Return what `earliest_after` does, but among the spaced starts."""
    start = earliest_after(t, a, start_a, b, not_before)
    return start if t.spans[b].apart == NONE else _spaced_after(t, plan, a, start_a, b, start)


@helper
def _spaced_before(t: Tables, plan: State, a: int, start: int, b: int, start_b: int) -> int:
    while start != NONE:
        near = _too_near(t, plan, a, start)
        if near == NONE:
            break
        start = latest_before(t, a, near - t.links[t.spans[a].apart].least, b, start_b)
    return start


@inlined
def latest_spaced(t: Tables, plan: State, a: int, not_after: int, b: int, start_b: int) -> int:
    """Return what `latest_before` does, but among the spaced starts."""
    start = latest_before(t, a, not_after, b, start_b)
    return start if t.spans[a].apart == NONE else _spaced_before(t, plan, a, start, b, start_b)


@helper
def spaced_until(t: Tables, plan: State, span: int, start: int) -> int:
    """Return the last of the unbroken run of spaced starts that begins with this one."""
    until = FAR
    if t.spans[span].apart != NONE:
        link = t.links[t.spans[span].apart]
        for k in range(link.begin, link.end):
            other = plan.server[t.members[k]]
            if other != NONE and other != span and plan.visits[other].start > start:
                until = min(until, plan.visits[other].start - link.least)
    return until
