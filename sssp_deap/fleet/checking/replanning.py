"""`after`: a problem in which what a plan began before some time is fixed."""

import math
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from numbers import Real
from typing import TypeVar

from ...errors import InfeasibleError, InputError, show
from ...times import utc
from ..rules.downlink import Contact, contacts_of, whole_seconds, with_contacts
from ..rules.links import Together, of_kind
from ..rules.past import Past, require_fitting
from ..rules.problem import ProblemRules, links_of, origin
from ..rules.rounding import NO_GAP
from ..rules.window import Observation, Planned, observation_list
from .contact_choice import attach_contacts, choose_contacts
from .past import broken_past
from .plans import check_plan, timelines
from .serving import Serving

Kind = TypeVar("Kind", bound=ProblemRules)
_MOST_NAMED = 5


def after(problem: Kind, plan: Planned, now: float | datetime | str, lost: Sequence[str]) -> Kind:
    observations = observation_list(plan)
    if contacts_of(observations) is None and problem.station_turns_s:
        observations = choose_contacts(problem, observations)
    lost = [lost] if isinstance(lost, str) else list(lost)
    past = Past(_seconds(problem, now), observations, contacts_of(observations) or (), lost)
    require_fitting(past, problem.satellites, problem.index)
    _require_each_once(past)
    if problem.past is not None:
        past = _following(problem, problem.past, past)
    contacts = [_cut_at_outage(problem, one, past.now_s) for one in past.contacts]
    later = _with_pairs_settled(problem, replace(past, contacts=contacts))
    require_least_plan_is_valid(later)
    _warn_of_pairs_given_up(later, past)
    _warn_of_satellites_back(plan, past)
    return later


def _seconds(problem: ProblemRules, now: float | datetime | str) -> float:
    if not isinstance(now, Real) and problem.start is None:
        raise InputError(f"{problem.name} has no UTC start, so give seconds, not {show(now)}")
    if isinstance(now, datetime | str) and problem.start is not None:
        now = (utc("now", now) - problem.start).total_seconds()
    if not isinstance(now, Real) or not 0 <= float(now) <= problem.duration_s:
        raise InputError(
            f"now must be from 0 to {problem.duration_s:,} s into the horizon, not {show(now)}"
        )
    return float(now)


def _require_each_once(past: Past) -> None:
    for name, count in Counter(one.id for one in past.fixed).most_common(1):
        if count > 1:
            raise InputError(
                f"the past serves {show(name)} {count} times, and can have it only once"
            )


def _following(problem: ProblemRules, earlier: Past, past: Past) -> Past:
    """A second past must hold the first, and keeps what that has lost."""
    if past.now_s < earlier.now_s:
        raise InputError(f"the past is already fixed up to {earlier.now_s:.10g} s")
    for fault in (
        *broken_past(problem, earlier, past.fixed, earlier.fixed),
        *broken_past(problem, earlier, past.fixed_contacts, earlier.fixed_contacts),
    ):
        raise InfeasibleError(f"the plan does not keep the past that is already fixed: {fault}")
    lost = tuple(dict.fromkeys([*earlier.lost, *past.lost]))
    return replace(past, lost=lost, given_up=earlier.given_up)


def _cut_at_outage(problem: ProblemRules, contact: Contact, now_s: float) -> Contact:
    """A contact that is under way ends where its window now does, if that is still to come."""
    if not contact.start_s < now_s < contact.end_s:
        return contact
    windows = (whole_seconds(one) for one in problem.contact_windows if one[:2] == contact[:2])
    ends_s = [one.end_s for one in windows if one.start_s <= contact.start_s < one.end_s]
    last_s = max(ends_s, default=-1)
    return contact._replace(end_s=last_s) if int(now_s) <= last_s < contact.end_s else contact


def _with_pairs_settled(problem: Kind, past: Past) -> Kind:
    """A Together that has begun must be finished, if it can be as promised and then counts."""
    links, done = links_of(problem), {one.id for one in past.fixed}
    working = set(problem.satellites) - set(past.lost)
    can_come = done | {one.id for one in past.promised if one.satellite in working}
    past = _giving_up(past, [link for link in past.owed(links) if not can_come >= set(link.ids)])
    if not (owed := past.owed(links)):
        return _with_past(problem, past)
    rest = [name for link in owed for name in link.ids if name not in done]
    halves = {
        n for link in of_kind(links, Together) if not can_come >= set(link.ids) for n in link.ids
    }
    everything = [one.id for one in past.promised if one.id in can_come - halves - done]
    failing = owed
    for needed in rest, everything:  # a promised detour may be the only way to what is owed
        trial = _with_past(problem, replace(past, needed=needed))
        counted = _counted_in_least_plan(trial)
        if counted.issuperset(needed):
            return trial
        uncounted = [link for link in failing if not counted.issuperset(link.ids)]
        failing = uncounted or failing
    return _with_pairs_settled(problem, _giving_up(past, failing))


def _giving_up(past: Past, links: Sequence[Together]) -> Past:
    return replace(past, given_up=[*past.given_up, *(name for link in links for name in link.ids)])


def _warn_of_pairs_given_up(later: ProblemRules, before: Past) -> None:
    assert later.past is not None
    for link in before.owed(links_of(later)):
        if later.past.gives_up(link):
            warnings.warn(
                f"{link} has begun and cannot be finished as promised. "
                "It earns nothing, unless a plan finishes it in another way",
                stacklevel=4,
            )


def _warn_of_satellites_back(plan: Planned, past: Past) -> None:
    """A Plan knows which satellites were lost when it was made. The first problem does not."""
    earlier = getattr(getattr(plan, "fleet", None), "past", None)
    if earlier and (back := [name for name in earlier.lost if name not in past.lost]):
        warnings.warn(
            f"the plan was made with {', '.join(back)} lost, and the new problem may use it again; "
            f"if it is still lost, give lost={back}",
            stacklevel=4,
        )


def _with_past(problem: Kind, past: Past) -> Kind:
    """If the promised contacts no longer do for the least plan, better ones take their place."""
    later = problem.replace(past=past)
    if not problem.station_turns_s:
        return later
    if not (shortfall := _shortfall(later, _least_plan(later))):
        return later
    other = choose_contacts(later, list(past.least_plan))
    if _shortfall(later, other) >= shortfall:
        return later
    return problem.replace(past=replace(past, contacts=contacts_of(other) or ()))


def _shortfall(problem: ProblemRules, plan: Sequence[Observation]) -> float:
    """How many of its images do not count, as they stay on board. Infinite if it is not valid."""
    if not check_plan(origin(problem), plan):
        return math.inf
    return sum(int((~line.counts).sum()) for line in timelines(origin(problem), plan))


def _least_plan(problem: ProblemRules) -> Sequence[Observation]:
    """With what is left of the promised contacts, and any time that is free besides."""
    if problem.past is None:
        return []
    if not problem.station_turns_s:
        return with_contacts(problem.past.least_plan, problem.past.fixed_contacts)
    instance = problem.instance
    return attach_contacts(instance, problem.past.least_plan, instance.sharing.usual)


def _counted_in_least_plan(problem: ProblemRules) -> set[str]:
    """No request counts if it is not valid."""
    problem, least = origin(problem), _least_plan(problem)
    if not check_plan(problem, least):
        return set()
    return set(Serving(problem, timelines(problem, least)).counted)


def require_least_plan_is_valid(problem: ProblemRules) -> None:
    """That is the empty plan, unless there is a past."""
    if faults := check_plan(origin(problem), _least_plan(problem)).violations:
        if problem.past is None:
            raise InfeasibleError(f"even with no observations, {faults[0].message}")
        raise InfeasibleError(f"the past is not valid: {'; '.join(map(str, faults[:_MOST_NAMED]))}")
    if problem.past and problem.past.needed and problem.delivered_only:
        for name in sorted(set(problem.past.needed) - _counted_in_least_plan(problem)):
            raise InfeasibleError(
                f"{show(name)} is needed to finish a pair, and can no longer be delivered as "
                "promised: change the problem first, and then call after()"
            )


def promise_if_better(problem: ProblemRules, worth: float) -> Sequence[Observation] | None:
    """The earlier plan as it stands, if it is still valid and has more than this weight.

    The searches send all that they can, so they miss a plan that keeps a costly image on board.
    """
    if problem.past is None or not problem.delivered_only:
        return None
    promise = with_contacts(problem.past.observations, problem.past.contacts)
    if not check_plan(problem, promise):
        return None
    weight = Serving(problem, timelines(problem, promise)).weight
    return promise if weight - worth > NO_GAP * abs(worth) else None
