"""The planner's front repeats for a seed, and comes near its bound."""

import pickle

import numpy as np
import pytest

import sssp_deap as sssp
from tests.support.fleet_fronts import crowded_day
from tests.support.instances import crowded_instance

pytestmark = pytest.mark.xdist_group("fronts")


@pytest.fixture
def day():
    return crowded_day()


@pytest.mark.parametrize(
    "second, most", [("quality", 0.06), ("turnaround", 0.1), ("count", 0.04), ("energy", 0.07)]
)
@pytest.mark.slow
def test_the_planner_comes_near_its_bound(day, second, most):
    options = {"objectives": ("weight", second), "seed": 0, "workers": 2}
    front = sssp.pareto(day, "plan", max_generations=8, **options)
    evolved = sssp.pareto(day, max_evaluations=250, **options)
    held = evolved.held_against(front)
    assert front.gap < most and held.gap <= evolved.gap and held.gap < 2.5 * most
    for weight, level in np.vstack([front.points, evolved.points]).tolist():
        assert weight <= held.bound_at(level) <= min(front.bound_at(level), evolved.bound_at(level))
    assert evolved.points[-1, 0] > 0.98 * front.points[-1, 0]


def test_a_counted_run_repeats_and_any_order_of_objectives_does():
    def traced(objectives):
        instance = crowded_instance(1, 40)
        return sssp.pareto(
            instance, "plan", objectives=objectives, seed=1, max_generations=3, workers=2
        )

    front, swapped = traced(("weight", "turnaround")), traced(("turnaround", "weight"))
    assert front == traced(("weight", "turnaround"))
    assert swapped.points[:, ::-1] == pytest.approx(front.points)
    assert swapped.bound_at(9) == front.bound_at(9) and swapped.gap == pytest.approx(
        front.gap, abs=0.05
    )


def roll(window, at):
    return abs(at.roll_deg)


@pytest.mark.parametrize("kind", [sssp.SumOf, sssp.MeanOf])
@pytest.mark.slow
def test_an_own_sum_or_mean_is_optimised_and_bounded(day, kind):
    front = sssp.pareto(day, "plan", objectives=("weight", kind(roll)), seed=0, max_generations=8)
    plan, combine = front[len(front) // 2], sum if kind is sssp.SumOf else np.mean
    value = combine([abs(row["roll_deg"]) for row in plan.schedule])
    assert front.objectives[1] == "roll" and front.points[len(front) // 2, 1] == pytest.approx(
        value
    )
    assert front.gap < 0.05 and pickle.loads(pickle.dumps(front)).gap == front.gap
