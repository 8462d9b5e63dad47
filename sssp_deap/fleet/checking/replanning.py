"""Re-planning: `after` makes a problem in which all that a plan began before some time is fixed.

Such a problem has no empty plan. Its least plan is the fixed past, with those promised
observations that finish the Togethers which have begun. That plan must always be valid.
"""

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
from ..rules.downlink import Contact, contacts_of, trim_to_seconds, with_contacts
from ..rules.links import Together, of_kind
from ..rules.past import Past, check_past
from ..rules.problem import ProblemRules, links_of, origin
from ..rules.rounding import NO_GAP
from ..rules.window import Observations, Planned, observation_list
from .contact_choice import attach_contacts, choose_contacts
from .plans import check_plan, past_violations, timelines
from .serving import Serving

P = TypeVar("P", bound=ProblemRules)
_MOST_NAMED = 5


def after(problem: P, plan: Planned, now: float | datetime | str, lost: Sequence[str]) -> P:
    observations = observation_list(plan)
    if contacts_of(observations) is None and problem.station_turns_s:
        observations = choose_contacts(problem, observations)
    lost = [lost] if isinstance(lost, str) else list(lost)
    past = Past(_now_s(problem, now), observations, contacts_of(observations) or (), lost)
    check_past(past, problem.satellites, problem.index)
    for name, n in Counter(one.id for one in past.fixed).most_common(1):
        if n > 1:
            raise InputError(f"the past serves {show(name)} {n} times, and can have it only once")
    if problem.past is not None:
        past = _extend_past(problem, problem.past, past)
    contacts = [_cut_at_outage(problem, one, past.now_s) for one in past.contacts]
    later = _settle_togethers(problem, replace(past, contacts=contacts))
    check_least_plan(later)
    _warn_of_losses(later, plan, past)
    return later


def _now_s(problem: ProblemRules, now: float | datetime | str) -> float:
    if not isinstance(now, Real) and problem.start is None:
        raise InputError(f"{problem.name} has no UTC start, so give seconds, not {show(now)}")
    if isinstance(now, datetime | str) and problem.start is not None:
        now = (utc("now", now) - problem.start).total_seconds()
    if not isinstance(now, Real) or not 0 <= float(now) <= problem.duration_s:
        allowed = f"from 0 to {problem.duration_s:,} s into the horizon"
        raise InputError(f"now must be {allowed}, not {show(now)}")
    return float(now)


def _extend_past(problem: ProblemRules, earlier: Past, past: Past) -> Past:
    """Check that a second past contains the first, and carry over what that lost or gave up."""
    if past.now_s < earlier.now_s:
        raise InputError(f"the past is already fixed up to {earlier.now_s:.10g} s")
    faults = [
        *past_violations(problem, earlier, past.fixed, earlier.fixed),
        *past_violations(problem, earlier, past.fixed_contacts, earlier.fixed_contacts),
    ]
    if faults:
        raise InfeasibleError(f"the plan does not keep the past that is already fixed: {faults[0]}")
    lost = tuple(dict.fromkeys([*earlier.lost, *past.lost]))
    return replace(past, lost=lost, given_up=earlier.given_up)


def _cut_at_outage(problem: ProblemRules, contact: Contact, now_s: float) -> Contact:
    """Shorten a contact that is under way, if its window now closes early but has not yet."""
    if not contact.start_s < now_s < contact.end_s:
        return contact
    windows = (trim_to_seconds(one) for one in problem.contact_windows if one[:2] == contact[:2])
    ends_s = [one.end_s for one in windows if one.start_s <= contact.start_s < one.end_s]
    last_s = max(ends_s, default=-1)
    return contact._replace(end_s=last_s) if int(now_s) <= last_s < contact.end_s else contact


def _settle_togethers(problem: P, past: Past) -> P:
    """Require each Together that has begun to be finished, or give it up.

    It is required if the promised observations can finish it in a valid plan where it counts.
    """
    togethers = of_kind(links_of(problem), Together)
    done = {one.id for one in past.fixed}
    working = set(problem.satellites) - set(past.lost)
    reachable = done | {one.id for one in past.promised if one.satellite in working}
    hopeless = [link for link in togethers if not reachable.issuperset(link.ids)]
    past = _give_up(past, past.owed(hopeless))
    if not (owed := past.owed(togethers)):
        return _with_past(problem, past)
    missing = [name for link in owed for name in link.ids if name not in done]
    useful = reachable - done - {name for link in hopeless for name in link.ids}
    all_promised = [one.id for one in past.promised if one.id in useful]
    failing = owed
    # A setup time may be shorter by way of another request, so the whole promise is tried too.
    for needed in missing, all_promised:
        trial = _with_past(problem, replace(past, needed=needed))
        counted = _counted_in_least_plan(trial)
        if counted.issuperset(needed):
            return trial
        failing = [link for link in failing if not counted.issuperset(link.ids)] or failing
    return _settle_togethers(problem, _give_up(past, failing))


def _give_up(past: Past, links: Sequence[Together]) -> Past:
    return replace(past, given_up=[*past.given_up, *(name for link in links for name in link.ids)])


def _warn_of_losses(later: ProblemRules, plan: Planned, past: Past) -> None:
    assert later.past is not None
    for link in past.owed(links_of(later)):
        if later.past.gives_up(link):
            warnings.warn(
                f"{link} has begun and cannot be finished as promised. "
                "It earns nothing, unless a plan finishes it in another way",
                stacklevel=4,
            )
    # A Plan knows which satellites were lost when it was made, unlike the original problem.
    earlier = getattr(getattr(plan, "fleet", None), "past", None)
    if earlier and (back := [name for name in earlier.lost if name not in past.lost]):
        warnings.warn(
            f"the plan was made with {', '.join(back)} lost, and the new problem may use it again; "
            f"if it is still lost, give lost={back}",
            stacklevel=4,
        )


def _with_past(problem: P, past: Past) -> P:
    """Set a problem's past, with other contacts if those suit the least plan better."""
    later = problem.replace(past=past)
    if not problem.station_turns_s:
        return later
    if not (undelivered := _undelivered(later, _least_plan(later))):
        return later
    alternative = choose_contacts(later, list(past.least_plan))
    if _undelivered(later, alternative) >= undelivered:
        return later
    return problem.replace(past=replace(past, contacts=contacts_of(alternative) or ()))


def _undelivered(problem: ProblemRules, plan: Observations) -> float:
    """How many images do not count because they stay on board. Infinite for an invalid plan."""
    if not check_plan(origin(problem), plan):
        return math.inf
    return sum(int((~line.counts).sum()) for line in timelines(origin(problem), plan))


def _least_plan(problem: ProblemRules) -> Observations:
    """The least plan, with what is left of the promised contacts and any time that is free."""
    if problem.past is None:
        return []
    if not problem.station_turns_s:
        return with_contacts(problem.past.least_plan, problem.past.fixed_contacts)
    instance = problem.instance
    return attach_contacts(instance, problem.past.least_plan, instance.sharing.usual)


def _counted_in_least_plan(problem: ProblemRules) -> set[str]:
    """The requests that count in the least plan. None do if it is not valid."""
    least = _least_plan(problem)
    problem = origin(problem)
    if not check_plan(problem, least):
        return set()
    return set(Serving(problem, timelines(problem, least)).counted)


def check_least_plan(problem: ProblemRules) -> None:
    """Raise InfeasibleError unless the least plan is valid. With no past, that plan is empty."""
    if faults := check_plan(origin(problem), _least_plan(problem)).violations:
        if problem.past is None:
            raise InfeasibleError(f"even with no observations, {faults[0].message}")
        raise InfeasibleError(f"the past is not valid: {'; '.join(map(str, faults[:_MOST_NAMED]))}")
    if problem.past and problem.past.needed and problem.delivered_only:
        undelivered = set(problem.past.needed) - _counted_in_least_plan(problem)
        if undelivered:
            raise InfeasibleError(
                f"{show(min(undelivered))} is needed to finish a pair, and can no longer be "
                "delivered as promised: change the problem first, and then call after()"
            )


def promise_if_better(problem: ProblemRules, worth: float) -> Observations | None:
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
