"""Repair, against the list of all valid schedules."""

import random

import pytest

import sssp_deap as sssp
from tests.support.passes import Erratic
from tests.support.simple_passes import STEP, pass_with, scored, valid_schedules


@pytest.mark.parametrize("setup", [sssp.ConstantSetup(2), Erratic()], ids=["constant", "erratic"])
def test_each_start_in_turn_goes_to_the_nearest_that_fits(setup):
    problem = pass_with((1090, 1098), (1093, 1105), (1103, 1110), setup=setup)
    valid = valid_schedules(problem)
    for _ in range(150):
        genes = [random.randint(first - 3, last + 3) for first, last in problem.windows]
        (repaired,) = sssp.repair(list(genes), problem)
        assert tuple(repaired) in valid
        for n, gene in enumerate(genes):
            fitting = {starts[n] for starts in valid if list(starts[:n]) == repaired[:n]}
            assert abs(repaired[n] - gene) == min(abs(start - gene) for start in fitting)


@pytest.mark.parametrize("order", ["given", "free"])
def test_a_feasible_individual_keeps_its_genes_and_fitness(order):
    problem = pass_with((0, 8), (0, 9))
    for starts in valid_schedules(problem, order):
        (repaired,) = sssp.repair(scored(starts, 1), problem, order)
        assert repaired == list(starts) and repaired.fitness.valid


def test_a_changed_individual_loses_its_fitness():
    individual = scored([0.4, 4], 1)
    assert sssp.repair(individual, pass_with((0, 9), (0, 9)))[0] is individual
    assert individual == [0, STEP] and not individual.fitness.valid


def test_a_free_order_is_read_from_starts_moved_into_their_windows():
    assert sssp.repair([90, 30], pass_with((0, 20), (0, 40)), "free") == ([20, 30],)


def test_an_order_that_does_not_fit_gives_way_to_one_close_to_it():
    """Only the first two need change places. The last two stay against the given order."""
    problem = pass_with((1, 1), (0, 9), (20, 40), (20, 40))
    assert sssp.repair([1, 0, 35, 25], problem, "free") == ([1, 1 + STEP, 35, 25],)


def test_a_far_order_is_found_if_no_close_one_fits():
    """The last six must come early, which the search near these genes is too short to find."""
    problem = pass_with(*[(0, 199)] * 20, *[(start, start) for start in range(5, 35, STEP)])
    (repaired,) = sssp.repair([0] * 26, problem, "free")
    assert sssp.check(problem, repaired, order="free")


@pytest.mark.parametrize("order", ["given", "free"])
def test_no_repair_can_meet_a_thermal_limit_that_is_passed(order):
    with pytest.raises(sssp.InfeasibleError, match="thermal"):
        sssp.repair([0], pass_with((0, 9), thermal=sssp.Thermal(122)), order)
