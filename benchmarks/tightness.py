"""The bound against CP-SAT's optimum, on random cases with each kind of resource."""

import statistics

from common import Row
from random_cases import KINDS, cp_sat_range, random_case

import sssp_deap as sssp

CASES, LIMIT_S, CP_SAT_LIMIT_S = range(10, 16), 10, 10


def rows():
    """Where CP-SAT proves nothing in its time, the better of the two plans stands in."""
    for kind in KINDS:
        over, under, proven = [], 0, 0
        for seed in CASES:
            problem = random_case(kind, seed)
            plan = sssp.plan(problem, seed=1, time_limit_s=LIMIT_S, workers=2)
            weight, bound = cp_sat_range(problem, CP_SAT_LIMIT_S)
            over.append(plan.bound / max(weight, plan.weight) - 1)
            under += plan.bound < weight
            proven += weight == bound
        yield Row(
            f"{len(CASES)} cases with {kind}; CP-SAT proves {proven}",
            f"the bound is over by {100 * statistics.mean(over):.1f} % on average, "
            f"and {100 * max(over):.1f} % at most; {under} under",
        )
