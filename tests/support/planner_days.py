"""Days for the tests of the planner and its engine, and helpers for plans as arrays of starts."""

import random
from functools import cache

import numpy as np

import sssp_deap as sssp
from sssp_deap.engine.editor import PlanEditor
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.fleet.rules.spans import NONE

CONSTANT = sssp.ConstantSetup(12.5)
ROLL_PITCH = sssp.RollPitchSetup(2, 0.6, 2)
SLEW = sssp.SlewSetup(1, 0.2, 2)


@cache
def four_satellites():
    """400 requests over six hours. The tests share it, so that its windows are found only once."""
    return sssp.generate_fleet(4, 400, 6, seed=1)


def shared_requests(seed, requests=700):
    """Ten satellites, each with short windows for the same requests."""
    rng, windows = random.Random(seed), []
    for n in range(requests):
        weight, duration_s = rng.randint(1, 9), rng.randint(10, 30)
        for satellite in rng.sample(range(10), 4):
            open_s = rng.randint(0, 1500)
            close_s = open_s + duration_s + 12
            window = sssp.Window(f"s{satellite}", f"t{n}", open_s, close_s, duration_s, weight)
            windows.append(window)
    return sssp.Instance(windows, sssp.ConstantSetup(5))


def orders(seed):
    """Order acceptance: one machine, and one long window for each order."""
    rng, windows = random.Random(seed), []
    ids = [f"t{n}" for n in range(150)]
    for name in ids:
        open_s, duration_s = rng.randint(0, 1100), rng.randint(1, 20)
        close_s = open_s + duration_s + rng.randint(40, 160)
        windows.append(sssp.Window("m", name, open_s, close_s, duration_s, rng.randint(1, 20)))
    matrix_s = [[rng.randint(1, 10) for _ in ids] for _ in ids]
    return sssp.Instance(windows, sssp.MatrixSetup(ids, matrix_s))


def new_editor(instance, seed=0):
    return PlanEditor(problem_data(instance), seed)


def plan_with(instance, **starts_s):
    """The plan with these starts by request. Each of the requests must have a single window."""
    starts = instance.spans.empty_plan()
    for name, start_s in starts_s.items():
        (span,) = instance.spans.of_request[instance.index[name]]
        starts[span] = start_s
    return starts


def starts_by_id(instance, starts):
    return {one.id: one.start_s for one in instance.spans.observations(starts)}


def random_starts(instance, rng, share=0.5):
    """A random start in about this share of the spans, whether or not that is feasible."""
    ticks = instance.spans.exact_ticks
    starts = rng.integers(ticks.first, ticks.last + 1)
    return np.where(rng.random(len(starts)) < share, starts, NONE)


def verdict_on(instance, starts):
    """What the checker says, which shares no code with the kernels."""
    return sssp.check(instance, instance.spans.observations(starts))
