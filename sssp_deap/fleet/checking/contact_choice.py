"""The contacts that go with a list of observations."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..rules.contact_allocation import ContactAllocation, Demand
from ..rules.downlink import contacts_of, with_contacts
from ..rules.problem import ProblemRules, WindowRules, origin
from ..rules.window import Observation
from .memory import MemoryCurve
from .plans import check_plan


def _times_s(instance: WindowRules, observations: Sequence[Observation]) -> list[np.ndarray]:
    """For each satellite, its starts and its ends."""
    own: dict[str, list[Any]] = {name: [] for name in instance.satellites}
    for one in sorted(observations, key=lambda one: one.start_s):
        own.get(one.satellite, []).append(one[2:])
    return [np.array(rows, float).reshape(-1, 2).T for rows in own.values()]


def attach_contacts(
    instance: WindowRules, observations: Sequence[Observation], allocation: ContactAllocation
) -> Any:
    """The observations, with as much of a share-out as they use. A plain list if there is none."""
    if not instance.sharing.windows:
        return observations
    booked, fixed = instance.sharing.contacts(allocation), instance.sharing.fixed
    kept = list(fixed)
    for s, (start_s, end_s) in enumerate(_times_s(instance, observations)):
        own = [one for one in booked if one.satellite == instance.satellites[s]]
        memory = instance.memories[s]
        if memory and own and (len(start_s) or not instance.downlink_costs(s)):
            curve = MemoryCurve(memory, start_s, end_s, own, instance.duration_s)
            kept += curve.in_use([one for one in own if one not in fixed])
    return with_contacts(observations, kept)


def choose_contacts(problem: ProblemRules, observations: Sequence[Observation]) -> Any:
    """With their own contacts; or, if they do not say, with the best of a few share-outs."""
    instance = problem.instance
    if contacts_of(observations) is not None or not instance.sharing.windows:
        return observations
    tried = []
    for allocation in _allocations(instance, observations):
        candidate = attach_contacts(instance, observations, allocation)
        verdict = check_plan(origin(problem), candidate)
        if verdict and (not instance.delivered_only or _all_count(problem, verdict, candidate)):
            return candidate
        tried.append((verdict.valid, verdict.scores["WCR"], candidate))
    return max(tried, key=lambda one: one[:2])[2]


def _all_count(problem: ProblemRules, verdict: Any, observations: Sequence[Observation]) -> bool:
    return round(verdict.scores["CR"] * len(problem.ids)) == len({one.id for one in observations})


def _allocations(
    instance: WindowRules, observations: Sequence[Observation]
) -> Iterator[ContactAllocation]:
    yield instance.sharing.usual
    demand: Demand = [
        (np.r_[0, end_s], np.r_[0, np.cumsum(end_s - start_s)])
        for start_s, end_s in _times_s(instance, observations)
    ]
    for evenly in True, False:
        yield instance.sharing.for_demand(demand, evenly)
