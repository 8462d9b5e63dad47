"""Steps C and E, and our other selections."""

import math
import random
import warnings

import moocore
import numpy as np
import pytest
from deap import algorithms, tools

import sssp_deap as sssp
from sssp_deap.tcdga.selection import best_first
from tests.support.simple_passes import not_under_mutmut, scored


@pytest.mark.parametrize("k", [0, 1, 3, 9])
def test_truncation_is_deaps_best(k):
    population = [scored([n], random.random()) for n in range(6)]
    before = list(population)
    chosen = sssp.sel_truncation(population, k)
    assert list(map(id, chosen)) == list(map(id, tools.selBest(population, k)))
    assert population == before


def test_ties():
    population = [scored([0], 5), scored([1], 3), scored([2], 3), scored([3], 3)]
    assert sssp.sel_truncation(population, 2) == [[1], [2]]
    assert sssp.sel_distinct(population, 2) == [[3], [2]]
    assert best_first(population) == [[3], [2], [1], [0]]


def test_copies_survive_only_to_make_up_the_number():
    population = [scored([1], 1), scored([1], 1), scored([2], 2), scored([2], 2), scored([3], 3)]
    assert sssp.sel_distinct(population, 3) == [[1], [2], [3]]
    assert sssp.sel_distinct(population, 4) == [[1], [2], [3], [1]]


@pytest.mark.parametrize("select", [sssp.sel_truncation, sssp.sel_distinct])
def test_selecting_all_of_several_warns(select):
    population = [scored([0], 0), scored([1], 1)]
    with pytest.warns(UserWarning, match="best 2 of 2"):
        select(population, 2)
    with warnings.catch_warnings(action="error"):
        select(population[:1], 1)
        select(population, 3)


@not_under_mutmut
def test_the_warning_points_at_the_caller():
    with pytest.warns(UserWarning) as caught:
        sssp.sel_truncation([scored([0], 0), scored([1], 1)], 2)
    assert caught[0].filename == __file__


def test_our_nsga2_selection_is_deaps():
    points = np.random.default_rng(0).random((80, 2))
    population = [sssp.Individual([n], (-1, -1)) for n in range(80)]
    for one, point in zip(population, points, strict=True):
        one.fitness.values = tuple(point)
    assert len(set(moocore.pareto_rank(points))) > 3
    for k in 10, 30, 80:
        ours, theirs = sssp.sel_nsga2(population, k), tools.selNSGA2(population, k)
        differ = [one for one in population if (one in ours) != (one in theirs)]
        assert len(ours) == k and all(one.fitness.crowding_dist == np.inf for one in differ)


def test_nsga2_takes_whole_fronts_and_then_the_least_crowded():
    points = (0, 0), (1, 9), (2, 8), (3, 7), (8, 2), (9, 1), (10, 10)
    population = [scored(point, *point) for point in points]
    chosen = sssp.sel_nsga2(population, 5)
    assert chosen[0] == [0, 0] and sorted(chosen[1:]) == [[1, 9], [3, 7], [8, 2], [9, 1]]
    assert sssp.sel_nsga2(population, 0) == sssp.sel_nsga2([], 3) == []


def test_nsga2_may_select_all_to_assign_crowding_distances():
    population = [scored([n], n, n) for n in range(3)]
    with warnings.catch_warnings(action="error"):
        assert sssp.sel_nsga2(population, 3) == population
    assert all(individual.fitness.crowding_dist == math.inf for individual in population)


@not_under_mutmut
def test_nsga2_warns_in_ea_simple(a):
    toolbox = sssp.make_toolbox(a, ("distance", "completion"))
    with pytest.warns(UserWarning, match="best 4 of 4"):
        algorithms.eaSimple(toolbox.population(n=4), toolbox, 0.5, 0.5, 1, verbose=False)
