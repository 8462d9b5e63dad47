"""Grids finer than a second. The reference is the same instance, slowed down to whole seconds."""

import pickle
import random

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.blocks import Blocks
from sssp_deap.engine.discretisation import finest_resolution
from sssp_deap.engine.tables.problem_data import problem_data
from tests.support.instances import brute_force

pytestmark = pytest.mark.xdist_group("fleet")


class OwnSetup:
    def __init__(self, unit_s):
        self.unit_s = unit_s

    def seconds(self, before, after):
        return self.unit_s * (1.5 + abs(after.roll_deg - before.roll_deg) / 9)


def _matrix(unit_s, rng, ids):
    def times_s(most):
        return [unit_s * rng.randint(0, most) for _ in ids]

    return sssp.MatrixSetup(ids, [times_s(9) for _ in ids], times_s(3), times_s(6))


SETUPS = {
    "constant": lambda unit_s, *_: sssp.ConstantSetup(3 * unit_s),
    "roll-pitch": lambda unit_s, *_: sssp.RollPitchSetup(8 / unit_s, 6 / unit_s, unit_s),
    "matrix": _matrix,
    "own": lambda unit_s, *_: OwnSetup(unit_s),
}


def scaled(seed, setup, unit_s, step_s, requests=5, slack=5):
    """Every time in it is a whole number of `unit_s`."""
    rng, ids, windows = random.Random(seed), [f"t{n}" for n in range(requests)], []
    for name in ids:
        opens, duration = rng.randint(0, 4 * requests), rng.randint(1, 5)
        times = opens, opens + duration + rng.randint(0, slack), duration
        angles = rng.uniform(-25, 25), [1, -1]
        times_s = (unit_s * time for time in times)
        windows.append(sssp.Window("A", name, *times_s, rng.randint(1, 9), *angles))
    worth = sssp.Lateness(12 * unit_s, 0.125 / unit_s) if seed % 2 and step_s == unit_s else None
    return sssp.Instance(windows, SETUPS[setup](unit_s, rng, ids), worth=worth, step_s=step_s)


@pytest.mark.parametrize("setup", SETUPS)
def test_plans_equal_brute_force(setup):
    for seed, step_s in enumerate([0.1, 0.01, 0.25, 0.001] * 2):
        plan = sssp.plan(scaled(seed, setup, step_s, step_s), seed=0, max_generations=5, workers=1)
        best = brute_force(scaled(seed, setup, 1, 1))
        assert (plan.weight, plan.bound) == pytest.approx((best, best))


@pytest.mark.parametrize("setup", ["constant", "matrix", "roll-pitch"])
def test_many_more_ticks_lose_no_plan_and_take_no_more_room(setup):
    sizes = []
    coarse = sssp.plan(scaled(2, setup, 1, 1, 14, 20), seed=0, max_generations=10, workers=1)
    for step_s in 1e-4, 1e-5:
        instance = scaled(2, setup, 1, step_s, 14, 20)
        plan = sssp.plan(instance, seed=0, max_generations=10, workers=1)
        assert sssp.check(instance, coarse) and plan.bound >= coarse.weight
        assert plan.weight >= coarse.weight - 1
        t = problem_data(instance).for_bounds
        nodes = finest_resolution(t, Blocks(t)).nodes.sum()
        sizes.append(np.array([len(t.poses), len(t.turnable), nodes]))
    assert (sizes[1] <= 2 * sizes[0]).all()


@pytest.fixture
def tight():
    windows = [sssp.Window("A", "a", 0.07, 0.5, 0.33, 2), sssp.Window("A", "b", 0.3, 1.05, 0.4)]
    return sssp.Instance(windows, sssp.ConstantSetup(0.25), step_s=0.01)


def test_times_are_round_and_survive_files(tight, tmp_path):
    plan = sssp.plan(tight, seed=0, max_generations=2)
    assert [one[2:] for one in plan.observations] == [(0.07, 0.4), (0.65, 1.05)]
    sssp.save(tight, tmp_path / "tight.toml")
    assert sssp.load(tmp_path / "tight.toml") == tight == pickle.loads(pickle.dumps(tight))
    for name in "plan.csv", "plan.json":
        sssp.save(plan, tmp_path / name)
        assert sssp.check(tight, sssp.read_schedule(tmp_path / name, tight)).scores["weight"] == 3


def test_the_checker_goes_by_the_grid(tight):
    assert sssp.check(tight, [("A", "a", 0.1 + 0.07, 0.1 + 0.07 + 0.33)])
    (off,) = sssp.check(tight, [("A", "a", 0.075, 0.405)]).violations
    assert "not on multiples of 0.01 s" in off.message
    (late,) = sssp.check(tight, [("A", "a", 0.08, 0.41), ("A", "b", 0.65, 1.05)]).violations
    assert late.rule == "setup"


def test_a_draft_speaks_in_seconds(tight):
    draft = sssp.Draft(tight, early=False)
    assert list(draft.free_starts(0)) == [n / 100 for n in range(7, 18)]
    assert draft.insert_at(0, 0.12) == 1 and draft.slack("a") == (0.05, 0.05)
    assert draft.best_insertion("b").start_s == 0.65
    with pytest.raises(sssp.InputError, match="multiple of 0.01"):
        draft.insert_at(1, 0.655)


@pytest.mark.parametrize("algorithm", ["memetic", "greedy", "ga", "tcdga", "sa", "tabu", "alns"])
def test_every_algorithm_takes_a_fine_grid(algorithm):
    instance = scaled(4, "matrix", 10, 1e-5, 12, 20)
    plan = sssp.plan(instance, algorithm, seed=1, max_evaluations=30)
    assert 0.6 * plan.bound < plan.weight <= plan.bound


@pytest.mark.parametrize(
    ("step_s", "duration_s", "fault"),
    [(0.3, 1, "divide a second"), (1e-9, 1, "step_s must be from"), (0.1, 0.25, "multiple of")],
)
def test_a_bad_grid_is_refused(step_s, duration_s, fault):
    with pytest.raises(sssp.InputError, match=fault):
        sssp.Instance([sssp.Window("A", "a", 0, 9, duration_s)], step_s=step_s)
