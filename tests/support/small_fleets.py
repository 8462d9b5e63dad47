"""Fleets of five requests, and their optima by the checker alone."""

import itertools
import random

import sssp_deap as sssp
from sssp_deap.fleet.rules.spacecraft import Grids
from tests.support.passes import TLE


def small(seed, setup, thermal=None, battery=None, step_s=20, requests=5):
    """Two satellites that cross Korea and Japan minutes apart, and a few requests there."""
    rng = random.Random(seed)
    rules = sssp.Satellite(max_off_nadir_deg=33, setup=setup, thermal=thermal)
    members = [
        sssp.Spacecraft(one, rules, battery) for one in sssp.read_orbits(TLE, [42920, 38755])
    ]
    targets = [
        sssp.Target(
            str(n),
            rng.uniform(35, 37),
            rng.uniform(129.5, 132),
            rng.choice((20, 40, 60)),
            weight=rng.randint(1, 9),
        )
        for n in range(requests)
    ]
    return sssp.Fleet(
        members, targets, "2026-04-14T01:50:00Z", 0.25, benchmark=Grids(step_s, 5, 10)
    )


def plans_of(fleet, member):
    """Brute force with the checker alone: every valid plan of one satellite."""
    singles = (
        sssp.Observation(member.id, t.id, start, start + t.duration_s)
        for start in range(300, 620, 20)
        for t in fleet.targets
    )
    singles = [one for one in singles if sssp.check(fleet, [one])]
    plans = [[]]
    for plan in plans:
        later = (one for one in singles if not plan or one.start_s > plan[-1].end_s)
        new = (one for one in later if one.id not in {old.id for old in plan})
        plans += [[*plan, one] for one in new if sssp.check(fleet, [*plan, one])]
    return plans


def every_plan(fleet):
    for a, b in itertools.product(*(plans_of(fleet, member) for member in fleet.spacecraft)):
        if {one.id for one in a}.isdisjoint(one.id for one in b):
            yield a + b


def heaviest(fleet):
    """The best union of what each satellite can serve."""
    served = [
        {frozenset(one.id for one in plan) for plan in plans_of(fleet, member)}
        for member in fleet.spacecraft
    ]
    return max(
        sum(t.weight for t in fleet.targets if t.id in a | b) for a, b in itertools.product(*served)
    )
