"""`cx_optimal` and `cx_instant`."""

import itertools

import pytest

import sssp_deap as sssp
from tests.operators.problems import (
    TWO_OBJECTIVES,
    at_angles,
    early_or_heavy,
    scored,
    separate_requests,
)
from tests.support.instances import random_instance

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


@pytest.mark.parametrize("setup", ["constant", "roll-pitch", "slew"])
def test_the_optimal_crossover_equals_brute_force(setup):
    for seed in 0, 1, 16, 18, 32:
        problem = random_instance(seed, setup, 7, 25, 8)
        first, second = (sssp.init_cauchy(problem, spread=100) for _ in range(2))
        evaluate, other = sssp.make_toolbox(problem).evaluate, list(second)
        choices = ({a, b, -1} for a, b in zip(first, second, strict=True))
        best = max(evaluate(genes)[0] for genes in itertools.product(*choices))
        assert evaluate(sssp.cx_optimal(first, second, problem)[0])[0] >= best - 1e-9
        assert second == other


def test_under_a_budget_each_pass_comes_from_the_better_parent():
    """In either pass, one long image is worth more than the short one that looks more urgent."""
    windows = [
        W("s", f"{name}{n}", 5000 * n + at, 5000 * n + at + duration_s, duration_s, worth)
        for n in range(2)
        for name, at, duration_s, worth in (("long", 0, 10, 5), ("short", 50, 2, 4))
    ]
    heat = sssp.Budget("heat", 10, 0, "pass", per_second=1)
    problem = sssp.Instance(windows, sssp.ConstantSetup(1), budgets=[heat])
    assert sssp.cx_optimal([0, -1, -1, 0], [-1, 0, 0, -1], problem)[0] == [0, -1, 0, -1]


def test_the_child_has_only_its_parents_observations_and_the_second_parent_stays():
    first, second = scored([0, -1, -1], 1), scored([-1, 0, -1], 1)
    children = sssp.cx_optimal(first, second, separate_requests(3))
    assert children[0] is first and first == [0, 0, -1] and not first.fitness.valid
    assert children[1] is second and second == [-1, 0, -1] and second.fitness.valid


@pytest.mark.parametrize("vector, best", [((0.9, 0.1), [1]), ((0.1, 0.9), [0])])
def test_best_means_by_the_direction_or_else_by_the_first_parents_heading(vector, best):
    problem = early_or_heavy()
    first, second = scored([1], 0, 0), scored([0], 0, 0)
    first.heading, second.heading = vector, vector[::-1]
    child, _ = sssp.cx_optimal(sssp.clone(first), second, problem, TWO_OBJECTIVES)
    assert (child, child.heading) == (best, vector)
    first.heading = vector[::-1]
    child, _ = sssp.cx_optimal(first, second, problem, TWO_OBJECTIVES, direction=vector)
    assert (child, child.heading) == (best, vector)
    assert second.heading == vector[::-1]


def test_a_first_parent_without_a_heading_gets_a_random_one():
    problem = early_or_heavy()
    children = [
        sssp.cx_optimal(scored([0], 0, 0), [1], problem, TWO_OBJECTIVES)[0] for _ in range(9)
    ]
    assert len({child.heading for child in children}) > 3


def test_a_mean_is_improved_from_the_first_parents_level():
    """The second request is sharper than most, but less sharp than the first parent's mean."""
    child, _ = sssp.cx_optimal([0, -1, -1], [0, 0, -1], at_angles(0, 20, 60), ["quality"])
    assert child == [0, -1, -1]


def test_crossover_at_an_instant_swaps_what_follows_it():
    problem = sssp.Instance([W("s", f"t{n}", 100 * n, 100 * n + 11, 10) for n in range(6)])
    cuts = set()
    for _ in range(60):
        first, second = sssp.cx_instant([0] * 6, [1] * 6, problem, seam_s=0)
        assert first == sorted(first) and second == sorted(second, reverse=True)
        cuts.add(first.count(0))
    assert cuts == {1, 2, 3, 4, 5, 6}


def test_the_seam_is_drawn_again_with_the_given_spread():
    problem = separate_requests(4, starts=21)
    children = sssp.cx_instant([0] * 4, [20] * 4, problem, spread=0, seam_s=10**9)
    assert children == ([10] * 4, [10] * 4)
    children = sssp.cx_instant([0] * 4, [20] * 4, problem, spread=100, seam_s=10**9)
    assert all(len(set(child)) > 1 for child in children)


def test_a_child_gets_back_what_either_parent_served_and_nothing_else_far_from_the_cut():
    problem = separate_requests(6)
    for _ in range(30):
        for child in sssp.cx_instant(
            [0, -1, -1, -1, -1, 0], [-1, 0, -1, -1, -1, -1], problem, 0.1, 0
        ):
            assert child[0] == child[1] == child[5] == 0
            assert child[2:5].count(0) <= 1
