"""The tables of setup times."""

import pytest

import sssp_deap as sssp
from sssp_deap.engine.tables.problem_data import problem_data
from tests.support.planner_days import SLEW
from tests.support.small_fleets import small

pytestmark = pytest.mark.xdist_group("fleet")


def test_attitudes_kept_at_wide_steps_still_give_valid_plans_and_bounds(monkeypatch):
    exact = sssp.plan(small(3, SLEW, step_s=1), seed=0, max_generations=20)
    monkeypatch.setattr("sssp_deap.engine.tables.setups.MOST_POSES", 100)
    coarse = sssp.plan(small(3, SLEW, step_s=1), seed=0, max_generations=20)
    assert problem_data(coarse.instance).for_plans.spans["pose_shift"].max() >= 3
    assert 0 < coarse.weight <= exact.weight <= coarse.bound
