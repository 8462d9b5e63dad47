"""The mutation and the survival of the permutation GA."""

import itertools
import random

from sssp_deap.algorithms import ga
from tests.operators.problems import scored


def test_a_mutation_moves_any_one_request_to_any_place():
    random.seed(0)
    found = {tuple(ga.mut_move([0, 1, 2])[0]) for _ in range(100)}
    assert found == set(itertools.permutations(range(3))) - {(2, 1, 0)}


def test_a_child_beats_an_equal_parent():
    population = [scored([0], 9), scored([1], 5), scored([2], 5), scored([3], 1)]
    assert ga.sel_newest_best(population, 2) == [[0], [2]]
