"""The Pareto fronts of a Fleet."""

import numpy as np
import pytest

import sssp_deap as sssp
from tests.support.planner_days import four_satellites

pytestmark = pytest.mark.xdist_group("fleet")


@pytest.mark.parametrize("other", ["turnaround", "energy"])
def test_fleet_fronts(other):
    fleet = four_satellites()
    front = sssp.pareto(
        fleet, objectives=("weight", other), seed=0, population=12, max_generations=6
    )
    assert len(front) > 3 and (np.diff(front.points, axis=0) > 0).all()
    plan = front[-1]
    assert front.points[-1] == pytest.approx(
        [plan.weight, plan.pc_wh if other == "energy" else plan.tat_s]
    )
