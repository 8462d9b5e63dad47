"""`init_greedy`, `init_front`, `init_cauchy` and `init_order`."""

import random
from collections import Counter

import numpy as np
import pytest
from scipy import stats

import sssp_deap as sssp
from tests.operators.problems import (
    TWO_OBJECTIVES,
    OwnIndividual,
    early_or_heavy,
    fixed,
    separate_requests,
)

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def rivals(second_weight):
    """Two requests that want the same seconds. The first weighs 10."""
    return sssp.Instance([fixed("a", 0, 10, 10), fixed("b", 0, 10, second_weight)])


def test_greedy_ranks_by_worth_per_second_and_inserts_all_that_fits():
    windows = [fixed("long", 0, 100, 5), fixed("short", 50, 2, 4), fixed("apart", 500, 10, 1)]
    individual = sssp.init_greedy(sssp.Instance(windows, sssp.ConstantSetup(1)), blur=0)
    assert individual == [-1, 0, 0]
    assert individual.fitness.weights == (1,) and not individual.fitness.valid


@pytest.mark.parametrize(
    "takes_second",
    [
        lambda problem, **options: sssp.init_greedy(problem, **options)[1] == 0,
        lambda problem, **options: sssp.init_front(problem, 1, ["weight"], **options)[0][1] == 0,
        lambda problem, **options: sssp.init_order(problem, "keys", **options)[1] < 0.5,
    ],
    ids=["init_greedy", "init_front", "init_order"],
)
@pytest.mark.parametrize(
    "options, second_weight, can_win",
    [({"blur": 0}, 9.9, False), ({}, 5.9, False), ({}, 8, True), ({"blur": 2}, 3, True)],
)
def test_blur_limits_how_much_lighter_a_winner_can_be(
    takes_second, options, second_weight, can_win
):
    """The default factors run from 0.75 to 1.25, so a request needs 0.6 of its rival's weight."""
    problem = rivals(second_weight)
    wins = sum(takes_second(problem, **options) for _ in range(80))
    assert (wins > 0) == can_win and wins < 40


def test_greedy_follows_a_direction_and_keeps_it_as_the_heading():
    problem = early_or_heavy()
    heavy = sssp.init_greedy(problem, objectives=TWO_OBJECTIVES, direction=(1, 0))
    early = sssp.init_greedy(problem, objectives=TWO_OBJECTIVES, direction=(0, 1))
    assert (heavy, heavy.heading) == ([1], (1, 0))
    assert (early, early.heading) == ([0], (0, 1))
    assert heavy.fitness.weights == (1, -1)


def test_without_a_direction_the_heading_is_random():
    problem = early_or_heavy()
    headings = [sssp.init_greedy(problem, objectives=TWO_OBJECTIVES).heading for _ in range(20)]
    assert len(set(headings)) > 10
    assert np.sum(headings, axis=1) == pytest.approx(1)
    assert not hasattr(sssp.init_greedy(problem), "heading")


@pytest.mark.parametrize("n", [0, 1, 2, 6])
def test_a_front_begins_with_the_extreme_point_of_each_objective(n):
    population = sssp.init_front(early_or_heavy(), n, TWO_OBJECTIVES)
    assert len(population) == n
    assert [(one, one.heading) for one in population[:2]] == [([1], (1, 0)), ([0], (0, 1))][:n]
    assert n < 6 or len({one.heading for one in population}) > 3


@pytest.mark.parametrize(
    "build",
    [
        sssp.init_greedy,
        sssp.init_cauchy,
        sssp.init_order,
        lambda problem, **options: sssp.init_front(problem, 1, ["weight"], **options)[0],
    ],
)
def test_an_individual_maximises_weight_or_is_of_the_users_class(build):
    problem = separate_requests(1)
    assert build(problem).fitness.weights == (1,)
    individual = build(problem, individual=OwnIndividual)
    assert type(individual) is OwnIndividual and individual == [0]


def test_cauchy_draws_follow_the_papers_distribution():
    problem = sssp.Instance([W("s", "a", 0, 210, 10)])
    draws = [sssp.init_cauchy(problem, spread=0.1)[0] + random.random() - 0.5 for _ in range(600)]
    cauchy = stats.cauchy(100, 20)
    low, high = cauchy.cdf([-0.5, 200.5])
    assert stats.kstest(draws, lambda t: (cauchy.cdf(t) - low) / (high - low)).pvalue > 0.01


def test_a_draw_is_trimmed_by_its_neighbours():
    problem = sssp.Instance([W("s", "a", 40, 50, 10, 9), W("s", "b", 20, 99, 10)])
    starts = {problem.observations(sssp.init_cauchy(problem, 100))[1].start_s for _ in range(300)}
    assert starts == set(range(72, 90))


def test_with_no_spread_every_start_is_in_the_middle_of_its_window():
    assert sssp.init_cauchy(separate_requests(3, starts=21), spread=0) == [10, 10, 10]


def test_cauchy_draws_take_windows_by_noisy_weight_per_second():
    """The noise is a factor from 0.6 to 1.4, which cannot make up for a ratio of 0.4."""
    close, far = rivals(9), rivals(4)
    assert {tuple(sssp.init_cauchy(close)) for _ in range(30)} == {(0, -1), (-1, 0)}
    assert {tuple(sssp.init_cauchy(far)) for _ in range(30)} == {(0, -1)}


def test_an_order_ranks_each_request_by_its_best_window():
    """With 15 s for a turn, the weights per second are 0.1, 0.3 (and 0.04), 0.2 and 0.125."""
    windows = [fixed("a", 0, 85, 10), fixed("b", 0, 5, 6), fixed("b", 99, 10, 1)]
    problem = sssp.Instance([*windows, fixed("c", 0, 10, 5), fixed("d", 0, 1, 2)])
    assert sssp.init_order(problem, blur=0) == [1, 2, 3, 0]
    assert sssp.init_order(problem, "keys", blur=0) == [0.875, 0.125, 0.375, 0.625]


def test_equal_requests_keep_their_order_unless_it_is_blurred():
    problem = sssp.Instance([fixed(f"t{n}", 0, 10, 2 - n % 2) for n in range(40)])
    evens_then_odds = [*range(0, 40, 2), *range(1, 40, 2)]
    assert sssp.init_order(problem, blur=0) == evens_then_odds
    blurred = sssp.init_order(problem)
    assert blurred != evens_then_odds and sorted(blurred) == list(range(40))


@pytest.mark.parametrize("encoding, as_order", [("permutation", np.array), ("keys", np.argsort)])
def test_blur_moves_a_request_no_further_than_its_factors_allow(encoding, as_order):
    weights = 1.1 ** -np.arange(30)
    problem = sssp.Instance([fixed(f"t{n}", 0, 10, weight) for n, weight in enumerate(weights)])
    orders = [as_order(sssp.init_order(problem, encoding)) for _ in range(20)]
    assert 2 <= abs(orders - np.arange(30)).max() <= 5  # 1.1 ** 6 is more than 1.25 / 0.75


@pytest.mark.parametrize("encoding", ["permutation", "keys"])
def test_with_no_blur_given_every_order_is_as_likely(encoding):
    problem = sssp.Instance([fixed(name, 0, 10, 10**n) for n, name in enumerate("abc")])
    orders = Counter(
        tuple(np.argsort(sssp.init_order(problem, encoding, None))) for _ in range(300)
    )
    assert len(orders) == 6 and stats.chisquare(list(orders.values())).pvalue > 0.01
