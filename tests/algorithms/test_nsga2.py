"""How NSGA-II chooses and pairs its parents."""

import random
from collections import Counter

import pytest
from deap import base

import sssp_deap as sssp
from sssp_deap.algorithms.nsga2 import by_tournaments, with_neighbours


def population_at(*points):
    """Each individual's one gene is its index."""
    population = [sssp.Individual([n], weights=(-1, -1)) for n in range(len(points))]
    for individual, point in zip(population, points, strict=True):
        individual.fitness.values = point
    return population


def toolbox_with(mate):
    toolbox = base.Toolbox()
    toolbox.register("clone", sssp.clone)
    toolbox.register("mate", mate)
    return toolbox


def test_a_binary_tournament_favours_the_better_parent_as_theory_says():
    random.seed(0)
    parents, draws = population_at(*[(n, n) for n in range(4)]), 8000
    children = by_tournaments(toolbox_with(lambda a, b: (a, b)), parents, draws)
    wins = Counter(child[0] for child in children)
    expected = [7 / 16, 5 / 16, 3 / 16, 1 / 16]  # the lower of two draws from four
    assert [wins[n] / draws for n in range(4)] == pytest.approx(expected, abs=0.015)


def test_tournaments_give_as_many_copies_as_asked_and_cross_half_of_the_pairs():
    random.seed(0)
    parents, pairs = population_at((0, 1), (1, 0)), []
    toolbox = toolbox_with(lambda a, b: pairs.append(1) or (a, b))
    children = list(by_tournaments(toolbox, parents, 2001))
    assert len(children) == 2001 and 450 < len(pairs) < 550
    assert not {id(child) for child in children} & {id(parent) for parent in parents}


def test_each_parent_in_turn_mates_with_its_nearest_on_each_objectives_own_range():
    parents = population_at((0.0, 1000), (0.1, 700), (0.9, 900), (1.0, 0))
    toolbox = toolbox_with(lambda a, b: ((a[0], b[0]), b))
    assert list(with_neighbours(toolbox, parents, 5)) == [(0, 1), (1, 0), (2, 0), (3, 2), (0, 1)]


def test_a_lone_parent_mates_with_itself():
    toolbox = toolbox_with(lambda a, b: ((a[0], b[0]), b))
    assert list(with_neighbours(toolbox, population_at((1, 1)), 2)) == [(0, 0), (0, 0)]
