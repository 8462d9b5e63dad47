"""Our two mutations."""

import random

import numpy as np
import pytest

import sssp_deap as sssp
from tests.support.passes import Erratic
from tests.support.simple_passes import STEP, is_uniform, pass_with, valid_schedules


def changed(before, after):
    return tuple(n for n, start in enumerate(before) if after[n] != start)


def test_one_gene_is_redrawn_uniformly_between_its_neighbours():
    problem = pass_with((0, 20), (0, 40), (18, 26))
    parent = [2, 11, 19]
    mutants = [sssp.mut_window(list(parent), problem)[0] for _ in range(1800)]
    assert all(len(changed(parent, mutant)) <= 1 for mutant in mutants)
    rooms = range(0, 11 - STEP + 1), range(2 + STEP, 19 - STEP + 1), range(18, 27)
    for n, room in enumerate(rooms):
        starts = [mutant[n] for mutant in mutants if mutant[n] != parent[n]]
        assert is_uniform(starts, set(room) - {parent[n]})
        assert len(starts) / 1800 == pytest.approx((1 - 1 / len(room)) / 3, abs=0.04)


@pytest.mark.parametrize("indpb", [0, 0.3, 1])
def test_each_gene_mutates_with_probability_indpb(indpb):
    problem = pass_with((0, 999), (2000, 2999), (4000, 4999))
    parent = [0, 2000, 4000]
    mutants = np.array([sssp.mut_window(list(parent), problem, indpb)[0] for _ in range(600)])
    assert (mutants != parent).mean(axis=0) == pytest.approx([indpb] * 3, abs=0.06)


def test_a_gene_with_one_second_of_room_takes_it():
    problem = pass_with((0, 0), (0, 30), (2 * STEP, 2 * STEP))
    for _ in range(10):
        assert sssp.mut_window([0, 17, 2 * STEP], problem, indpb=1) == ([0, STEP, 2 * STEP],)


def test_a_gene_with_no_room_is_drawn_from_its_whole_window():
    problem = pass_with((0, 0), (2, 6), (9, 9))
    starts = [sssp.mut_window([0, 4, 9], problem, indpb=1)[0][1] for _ in range(200)]
    assert is_uniform(starts, range(2, 7))


def test_a_neighbour_outside_its_window_counts_as_at_the_edge():
    problem = pass_with((0, 10), (0, 40), (20, 22))
    mutants = [sssp.mut_window([99, -1, -50], problem)[0] for _ in range(60)]
    assert {mutant[1] for mutant in mutants} == {-1, 10 + STEP}


def test_redrawing_reaches_exactly_the_valid_starts_if_setups_vary():
    problem = pass_with((1090, 1100), (1096, 1112), (1110, 1118), setup=Erratic())
    valid = valid_schedules(problem)
    for parent in random.sample(sorted(valid), 6):
        mutants = {tuple(sssp.mut_window(list(parent), problem)[0]) for _ in range(400)}
        assert mutants == {starts for starts in valid if len(changed(parent, starts)) <= 1}


def test_redrawing_can_change_a_free_order():
    problem = pass_with((0, 8), (0, 8))
    mutants = {tuple(sssp.mut_window([0, 5], problem, 1, "free")[0]) for _ in range(400)}
    assert mutants == valid_schedules(problem, "free")
    assert sssp.mut_window([3, 3], problem, 0, "free") == ([3, 3],)


@pytest.mark.parametrize("mutate", [sssp.mut_window, sssp.mut_shift])
@pytest.mark.parametrize("order", ["given", "free"])
def test_a_mutation_works_in_place_even_on_one_gene(mutate, order):
    individual = np.array([5])
    (mutant,) = mutate(individual, pass_with((7, 7)), order=order)
    assert mutant is individual and mutant.tolist() == [7]


def test_shifts_are_log_uniform_and_go_either_way():
    problem = pass_with((0, 255))
    shifts = np.array([sssp.mut_shift([128], problem)[0][0] - 128 for _ in range(1600)])
    assert (shifts > 0).mean() == pytest.approx(0.5, abs=0.05)
    for below, share in (2, 1 / 8), (16, 1 / 2), (64, 3 / 4):
        assert (abs(shifts) < below).mean() == pytest.approx(share, abs=0.04)


def test_half_the_shifts_take_the_block_along():
    """A lone shift away from the neighbour leaves it behind, and one toward it pushes it."""
    problem = pass_with((0, 999), (0, 999))
    mutants = [sssp.mut_shift([500, 500 + STEP], problem)[0] for _ in range(1000)]
    parted = [second - first > STEP for first, second in mutants]
    assert np.mean(parted) == pytest.approx(1 / 4, abs=0.05)


def test_a_block_shifts_together(crowded):
    best = sssp.solve(crowded, "exact").starts
    moves = [np.subtract(sssp.mut_shift(list(best), crowded)[0], best) for _ in range(100)]
    assert any(np.count_nonzero(move) >= 8 and len(set(move) - {0}) == 1 for move in moves)


def test_with_a_free_order_half_the_mutations_reinsert():
    problem = pass_with((0, 99), (0, 99))
    mutants = [sssp.mut_shift([30, 60], problem, "free")[0] for _ in range(1000)]
    assert mutants.count([60, 30]) / 1000 == pytest.approx(1 / 4, abs=0.05)  # the rest stay put
    assert sssp.mut_shift([60, 30], pass_with((60, 60), (30, 30)), "free") == ([60, 30],)
