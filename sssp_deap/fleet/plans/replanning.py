"""`after`: a problem in which what a plan began before some time is fixed."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from numbers import Real
from typing import TypeVar

from ...errors import InfeasibleError, InputError, show
from ...times import utc
from ..checking.past import broken_past
from ..checking.plans import check_plan, timelines
from ..orbits.orbital import Fleet, FleetProblem, links_of, origin
from ..rules.downlink import contacts_of
from ..rules.instance import Instance
from ..rules.links import Together, of_kind
from ..rules.past import Past, require_fitting
from ..rules.window import Observation, Planned, observation_list
from .choosing_contacts import completed, under

Kind = TypeVar("Kind", Fleet, Instance)
_MOST_NAMED = 5


def after(problem: Kind, plan: Planned, now: float | datetime | str, lost: Sequence[str]) -> Kind:
    observations = observation_list(plan)
    if contacts_of(observations) is None and problem.station_turns_s:
        observations = completed(problem, observations)
    lost = [lost] if isinstance(lost, str) else list(lost)
    past = Past(_seconds(problem, now), observations, contacts_of(observations) or (), lost)
    require_fitting(past, problem.satellites, problem.index)
    _require_each_once(past)
    if problem.past is not None:
        past = _following(problem, problem.past, past)
    later = problem.replace(past=_with_pairs_settled(problem, past))
    require_least_plan_is_valid(later)
    return _without_the_undelivered(later) if later.delivered_only else later


def _seconds(problem: FleetProblem, now: float | datetime | str) -> float:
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


def _following(problem: FleetProblem, earlier: Past, past: Past) -> Past:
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


def _with_pairs_settled(problem: FleetProblem, past: Past) -> Past:
    """A Together that has begun must be finished, unless its promised rest cannot come."""
    links, done = links_of(problem), {one.id for one in past.fixed}
    working = set(problem.satellites) - set(past.lost)
    can_come = done | {one.id for one in past.promised if one.satellite in working}
    past = _giving_up(past, [link for link in past.begun(links) if not can_come >= set(link.ids)])
    if not (begun := past.begun(past.binding(links))):
        return past
    owed = [name for link in begun for name in link.ids if name not in done]
    halves = {
        n for link in of_kind(links, Together) if not can_come >= set(link.ids) for n in link.ids
    }
    everything = [one.id for one in past.promised if one.id in can_come - halves - done]
    for needed in owed, everything:  # a promised detour may be the only way to what is owed
        trial = replace(past, needed=needed)
        if check_plan(origin(problem.replace(past=trial)), trial.least_plan):
            return trial
    return _giving_up(past, begun)


def _giving_up(past: Past, links: Sequence[Together]) -> Past:
    for link in links:
        warnings.warn(f"{link} has begun and cannot be finished, so it earns nothing", stacklevel=5)
    return replace(past, given_up=[*past.given_up, *(name for link in links for name in link.ids)])


def _without_the_undelivered(later: Kind) -> Kind:
    """What the contacts that are left do not bring down is given up, with its partners."""
    past, instance = later.past, later.instance
    assert past is not None
    least = under(instance, past.least_plan, instance.sharing.usual)
    lines = timelines(origin(later), least)
    stuck = {
        one.id
        for line in lines
        for one, counts in zip(line.observations, line.counts, strict=True)
        if not counts and one.start_s < past.now_s
    }
    if not stuck - set(past.given_up):
        return later
    pairs = [link for link in of_kind(links_of(later), Together) if not stuck.isdisjoint(link.ids)]
    given_up = sorted(stuck.union(past.given_up, *(link.ids for link in pairs)))
    return later.replace(past=replace(past, given_up=given_up))


def require_least_plan_is_valid(problem: FleetProblem) -> None:
    """That is the empty plan, unless there is a past."""
    least = problem.past.least_plan if problem.past else []
    if faults := check_plan(origin(problem), least).violations:
        if problem.past is None:
            raise InfeasibleError(f"even with no observations, {faults[0].message}")
        raise InfeasibleError(f"the past is not valid: {'; '.join(map(str, faults[:_MOST_NAMED]))}")


def carried_on(problem: FleetProblem) -> Sequence[Observation] | None:
    """The past, and as much as can be kept of what was promised. None if there is no past."""
    from ..search.workbench import Workbench
    from ..tabulating.tables import tabulated

    if problem.past is None:
        return None
    bench = Workbench(tables := tabulated(problem.instance))
    bench.load(tables.within_margin(tables.plan_of(problem.past.observations)))
    return bench.observations()
