"""The exact front of a small instance is the one that brute force finds."""

import pytest

import sssp_deap as sssp
from sssp_deap.planner.fronts import exact
from tests.support.fleet_fronts import (
    assert_same,
    brute_force_front,
    checked_front,
    crowded_day,
    few_starts,
)
from tests.support.instances import SETUPS, random_instance

pytestmark = pytest.mark.xdist_group("fronts")


@pytest.fixture
def day():
    return crowded_day()


@pytest.mark.parametrize("setup", SETUPS)
@pytest.mark.parametrize("second", ["quality", "turnaround", "count"])
def test_small_fronts_equal_brute_force(setup, second):
    for seed in 0, 5, 10, 15:
        instance = random_instance(seed, setup, 5, 30, 3)
        expected = brute_force_front(instance, second)
        for algorithm in "exact", "plan":
            front = sssp.pareto(instance, algorithm, objectives=("weight", second))
            assert_same(front.points, expected, second)
            assert front.gap == 0 and front.stop_reason == "optimal"
        assert [front.bound_at(level) for level in expected[:, 1].tolist()] == pytest.approx(
            expected[:, 0]
        )


@pytest.mark.parametrize("capacity_wh", [8, 100])
@pytest.mark.slow
def test_energy_against_every_plan(day, capacity_wh, monkeypatch):
    expected = checked_front(few_starts(day, capacity_wh), "energy")
    front = sssp.pareto(few_starts(day, capacity_wh), "exact", objectives=("weight", "energy"))
    assert len(expected) > 2
    assert_same(front.points, expected, "energy")
    monkeypatch.setattr(exact, "QUICK_WORK", 0)
    front = sssp.pareto(
        few_starts(day, capacity_wh), "plan", objectives=("weight", "energy"), max_generations=6
    )
    assert all(front.bound_at(level + 1e-8) >= weight for weight, level in expected.tolist())
    assert front.bound_at(expected[1, 1]) < expected[-1, 0]


@pytest.mark.parametrize("second", ["turnaround", "slew", "balance"])
def test_exact_with_memory_and_with_no_term(second):
    instance = random_instance(0, "roll-pitch", 4, 20, 2).replace(memory=sssp.Memory(5, 0, 1))
    front = sssp.pareto(instance, "exact", objectives=("weight", second))
    assert_same(front.points, checked_front(instance, second), second)


def test_the_empty_plan_is_on_the_front_of_a_sum_and_not_of_a_mean():
    instance = sssp.Instance([sssp.Window("s", "a", 0, 12, 10, 3)])
    of_sum = exact.exact_front(instance, ("weight", sssp.SumOf(lambda _, at: at.time_s + 1)), 1e6)
    assert of_sum.points.tolist() == [[0, 0], [3, 1]]
    assert exact.exact_front(instance, ("weight", "turnaround"), 1e6).points.tolist() == [[3, 10]]


def test_it_gives_up_when_the_work_runs_out():
    instance = random_instance(0, "constant")
    assert exact.exact_front(instance, ("weight", "count"), 1000) is None
