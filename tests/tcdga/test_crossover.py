"""Steps B and D."""

import array
import random
from collections import Counter

import numpy as np
import pytest

import sssp_deap as sssp
from tests.support.simple_passes import is_uniform, pass_with


def test_single_point_crossover():
    cuts = set()
    for _ in range(100):
        first, second = sssp.cx_single_point([0] * 5, [1] * 5)
        assert first == sorted(first) and second == [1 - gene for gene in first]
        cuts.add(first.index(1))
    assert cuts == {1, 2, 3, 4}


@pytest.mark.parametrize("kind", [list, np.array, lambda genes: array.array("i", genes)])
def test_the_parents_become_the_children(kind):
    parents = kind([1, 2]), kind([3, 4])
    children = sssp.cx_single_point(*parents)
    assert children[0] is parents[0] and children[1] is parents[1]
    assert [list(child) for child in children] == [[1, 4], [3, 2]]


def test_one_gene_has_no_cut():
    state = random.getstate()
    assert sssp.cx_single_point([1], [2]) == ([1], [2]) and random.getstate() == state


def test_every_cut_is_as_likely():
    cuts = [sssp.cx_single_point([0] * 4, [1] * 4)[0].index(1) for _ in range(300)]
    assert is_uniform(cuts, [1, 2, 3])


def test_feasible_crossover_swaps_any_one_stretch():
    problem = pass_with((0, 1), (10, 11), (20, 21))
    swapped = Counter()
    for _ in range(900):
        first, second = sssp.cx_feasible([0, 10, 20], [1, 11, 21], problem)
        assert np.add(first, second).tolist() == [1, 21, 41]
        swapped["".join(str(start % 10) for start in first)] += 1
    # The stretch begins anywhere, and ends anywhere after that.
    shares = {"100": 1 / 9, "110": 1 / 9, "111": 1 / 9, "010": 1 / 6, "011": 1 / 6, "001": 1 / 3}
    assert {key: count / 900 for key, count in swapped.items()} == pytest.approx(shares, abs=0.05)


def test_feasible_crossover_makes_room_where_the_pieces_meet():
    problem = pass_with((0, 30), (0, 30))
    children = {tuple(sssp.cx_feasible([0, 5], [20, 25], problem)[0]) for _ in range(40)}
    assert children == {(0, 25), (20, 25)}  # (20, 5) was repaired


def test_feasible_crossover_keeps_a_free_order():
    problem = pass_with((0, 30), (0, 30))
    assert sssp.cx_feasible([20, 5], [20, 5], problem, "free") == ([20, 5], [20, 5])
