"""A planned day's unserved requests, and its passes as problems of their own."""

import pickle

import pytest

import sssp_deap as sssp
from tests.support.planner_days import four_satellites

pytestmark = pytest.mark.xdist_group("fleet")


def test_passes_come_out_as_problems():
    fleet = four_satellites()
    plan = sssp.plan(fleet, seed=3, max_generations=10)
    assert plan == sssp.plan(pickle.loads(pickle.dumps(fleet)), seed=3, max_generations=10)
    assert set(plan.unserved.values()) == {"never visible", "crowded out"}
    assert len(plan.unserved) + len(plan.observations) == 400
    for n, observations in enumerate(plan.passes):
        verdict = sssp.check(plan.problem(n), [one.start_s for one in observations])
        assert verdict.scores["gap"] == pytest.approx(0, abs=1e-3)
