"""Choosing the contacts that go with a list of observations."""

from collections.abc import Iterator

import numpy as np

from ..rules.contact_allocation import ContactAllocation
from ..rules.downlink import contacts_of, with_contacts
from ..rules.problem import ProblemRules, WindowRules, origin
from ..rules.window import Observations
from .memory import MemoryCurve
from .plans import check_plan


def attach_contacts(
    instance: WindowRules, observations: Observations, allocation: ContactAllocation
) -> Observations:
    """Give observations the part of an allocation in which anything is sent, if there is any."""
    if not instance.sharing.windows:
        return observations
    booked, fixed = instance.sharing.contacts(allocation), instance.sharing.fixed
    kept = list(fixed)
    for s, (start_s, end_s) in enumerate(_starts_and_ends(instance, observations)):
        contacts = [one for one in booked if one.satellite == instance.satellites[s]]
        memory = instance.memories[s]
        # A satellite that takes no image spends no energy on emptying its memory.
        if memory and contacts and (len(start_s) or not instance.downlink_costs(s)):
            curve = MemoryCurve(memory, start_s, end_s, contacts, instance.duration_s)
            kept += curve.trim_contacts([one for one in contacts if one not in fixed])
    return with_contacts(observations, kept)


def choose_contacts(problem: ProblemRules, observations: Observations) -> Observations:
    """Give observations the best of a few allocations, unless they carry contacts already."""
    instance = problem.instance
    if contacts_of(observations) is not None or not instance.sharing.windows:
        return observations
    requests = len({one.id for one in observations})
    tried = []
    for allocation in _allocations(instance, observations):
        candidate = attach_contacts(instance, observations, allocation)
        verdict = check_plan(origin(problem), candidate)
        all_count = round(verdict.scores["CR"] * len(problem.ids)) == requests
        if verdict.valid and (all_count or not instance.delivered_only):
            return candidate
        tried.append((verdict.valid, verdict.scores["WCR"], candidate))
    return max(tried, key=lambda entry: entry[:2])[2]


def _allocations(instance: WindowRules, observations: Observations) -> Iterator[ContactAllocation]:
    yield instance.sharing.usual
    times_s = _starts_and_ends(instance, observations)
    demand = [(np.r_[0, end_s], np.r_[0, np.cumsum(end_s - start_s)]) for start_s, end_s in times_s]
    yield instance.sharing.for_demand(demand, evenly=True)
    yield instance.sharing.for_demand(demand, evenly=False)


def _starts_and_ends(instance: WindowRules, observations: Observations) -> list[np.ndarray]:
    """For each satellite, a row of its starts and a row of its ends, in order of time."""
    times_s: dict[str, list[tuple[float, float]]] = {name: [] for name in instance.satellites}
    for satellite, _, start_s, end_s in sorted(observations, key=lambda one: one.start_s):
        if satellite in times_s:
            times_s[satellite].append((start_s, end_s))
    return [np.array(rows, float).reshape(-1, 2).T for rows in times_s.values()]
