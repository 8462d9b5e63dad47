"""`plan_distance`, and the survival selections of a fleet's toolbox."""

import functools
import itertools
import random

import numpy as np
import pytest

import sssp_deap as sssp
from tests.operators.problems import scored, separate_requests

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def test_the_distance_by_its_definition():
    windows = [W("s", "a", 0, 19, 10), W("r", "a", 0, 10, 10), W("s", "b", 90, 100, 10)]
    problem = sssp.Instance([*windows, W("s", "c", 200, 210, 10)])
    distance = sssp.make_toolbox(problem).distance
    assert distance([0, 0, -1], [0, 0, -1]) == distance([-1] * 3, [-1] * 3) == 0
    assert distance([0, 0, -1], [10, 0, -1]) == distance([0, 0, -1], [0, -1, -1]) == 0.5
    assert distance([0, 0, -1], [4, 0, -1]) == pytest.approx(0.2)
    assert distance([0, 0, -1], [-1, -1, 0]) == distance([-1, -1, 0], [0, 0, -1]) == 1


def test_the_distance_is_by_requests_in_any_order_of_their_windows():
    problem = sssp.Instance([W("s", "late", 500, 529, 10), W("s", "early", 100, 119, 10)])
    assert sssp.plan_distance([0, -1], [5, -1], problem) == pytest.approx(5 / 20)
    assert sssp.plan_distance([19, 9], [19, 1], problem) == pytest.approx(8 / 10 / 2)
    assert sssp.plan_distance([-1, 0], [-1, -1], problem) == 1


def test_any_two_starts_in_different_windows_differ_in_full():
    """Each window has five starts."""
    problem = sssp.Instance(
        [W("A", "a", 5, 19, 10), W("B", "a", 0, 14, 10), W("B", "a", 50, 64, 10)]
    )
    for first, second in itertools.combinations(range(15), 2):
        expected = (second - first) / 5 if first // 5 == second // 5 else 1
        assert sssp.plan_distance([first], [second], problem) == pytest.approx(expected)


def test_distinct_survival():
    best, copy, older, newer = scored([1], 9), scored([1], 9), scored([2], 5), scored([3], 5)
    population = [best, older, copy, newer, scored([4], 1)]
    assert sssp.sel_distinct(population, 2) == [[1], [3]]
    assert sssp.sel_distinct(population[:3] * 2, 4) == [[1], [2], [1], [1]]
    with pytest.warns(UserWarning, match="nothing is selected"):
        sssp.sel_distinct(population, 5)


def test_diverse_survival_keeps_the_best_and_the_unlike():
    problem = sssp.Instance([W("s", f"t{n}", 100 * n, 100 * n + 29, 10) for n in range(4)])
    alike = [scored([n, 0, -1, -1], 10 - n) for n in range(4)]
    unlike = scored([-1, -1, 0, 0], 7.5)
    population = [*alike, sssp.clone(alike[0]), unlike]
    assert sssp.sel_diverse(population, 5, problem) == [*alike[:3], unlike, alike[3]]
    kept = sssp.sel_diverse(population, 3, problem, elite=1, neighbours=1)
    assert kept[0] == alike[0] and unlike in kept and unlike not in sssp.sel_distinct(population, 3)


def survivors_by_definition(ranked, k, distance, elite=4, neighbours=5):
    """Vidal's biased fitness, for distinct individuals that come best first."""
    alive = list(ranked)
    while len(alive) > max(k, elite):
        size = len(alive)
        nearest = [sorted(distance(a, b) for b in alive if b is not a)[:neighbours] for a in alive]
        by_diversity = sorted(range(size), key=lambda n: -np.mean(nearest[n]))
        biased = [n + (1 - elite / size) * by_diversity.index(n) for n in range(size)]
        del alive[biased.index(max(biased))]
    return alive[:k]


@pytest.mark.parametrize(
    "options", [{}, {"elite": 1}, {"elite": 8}, {"neighbours": 1}, {"elite": 1, "neighbours": 2}]
)
def test_diverse_survival_by_its_definition(options):
    problem = separate_requests(4, starts=64)
    distance = functools.cache(lambda a, b: sssp.plan_distance(a, b, problem))
    for _ in range(6):
        ranked = [tuple(random.sample(range(64), 4)) for _ in range(14)]
        population = [scored(genes, -rank) for rank, genes in enumerate(ranked)]
        random.shuffle(population)
        for k in 0, 2, 5, 9, 20:
            kept = sssp.sel_diverse(population, k, problem, **options)
            assert list(map(tuple, kept)) == survivors_by_definition(ranked, k, distance, **options)


def test_copies_go_first_and_the_worst_copy_before_the_others():
    population = [scored([gene], 9 - rank) for rank, gene in enumerate([0, 0, 1, 1, 2, 2, 3])]
    problem = separate_requests(1, starts=4)
    assert sssp.sel_diverse(population, 6, problem) == [[0], [0], [1], [1], [2], [3]]
    kept = sssp.sel_diverse(population, 4, problem)
    assert [one.fitness.values[0] for one in kept] == [9, 7, 5, 3]


def test_a_copy_of_a_rule_goes_first():
    problem = separate_requests(2)
    formulas = ["weight / duration_s"] * 2 + ["weight / duration_s + weight", "wait_s * chance"]
    rules = [sssp.Rule(formula) for formula in formulas]
    for rank, rule in enumerate(rules):
        rule.fitness.values = (-rank,)
    assert sssp.sel_diverse(rules, 3, problem) == [rules[0], rules[2], rules[3]]


def test_a_rule_that_shares_no_subtree_outlives_a_fitter_one_that_shares_many():
    formulas = [f"weight / duration_s + {last}" for last in ("weight", "duration_s", "next_rate")]
    rules = [sssp.Rule(formula) for formula in [*formulas, "wait_s * chance"]]
    for rank, rule in enumerate(rules):
        rule.fitness.values = (-rank,)
    kept = sssp.sel_diverse(rules, 3, separate_requests(2), elite=1, neighbours=1)
    assert kept[0] is rules[0] and kept[-1] is rules[3]
