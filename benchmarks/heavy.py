"""The gap where the path search is heaviest, and how well a time limit is kept there."""

import time

from common import SEEDS, Row, listing
from hard_days import long_windows, one_pass, staring
from orienteering_files import orienteering
from random_cases import random_case

import sssp_deap as sssp

DAYS = {
    "One pass, images of 15-30 s": lambda: one_pass(sssp.RollPitchSetup(1.5, 1.5, 5), (15, 30)),
    "One pass, 5-15 s, slews": lambda: one_pass(sssp.SlewSetup(1.5, 0.3, 3), (5, 15), seed=2),
    "One pass, 3-10 s": lambda: one_pass(sssp.RollPitchSetup(1.5, 1.5, 2), (3, 10), seed=1),
    "Windows of 1 to 4 hours": staring,
    "Windows of 11 hours, with rising worth": long_windows,
}


def overrun_s(make, limit_s, workers):
    problem, began = make(), time.perf_counter()
    sssp.plan(problem, seed=1, time_limit_s=limit_s, workers=workers)
    return time.perf_counter() - began - limit_s


def rows():
    for name, make in DAYS.items():
        plans = [sssp.plan(make(), seed=seed, time_limit_s=30, workers=2) for seed in SEEDS]
        gap = 100 * max(one.gap for one in plans)
        scores = f"{listing(plans, 'weight', '.1f')}; bound {listing(plans, 'bound', '.1f')}"
        yield Row(name, f"{scores}; gap at most {gap:.1f} %")
    others = lambda: orienteering("pr20", 4), lambda: random_case("delivered only", 0)
    days = *DAYS.values(), *others
    worst_s = max(overrun_s(make, 3, workers) for make in days for workers in (1, 2))
    yield Row("The worst overrun of a limit of 3 s", f"{worst_s:.2f} s")
