"""Step A."""

import math

import pytest

import sssp_deap as sssp
from sssp_deap.tcdga.initialization import MAX_REJECTIONS, Sampler
from tests.support.passes import Erratic
from tests.support.simple_passes import STEP, pass_with, valid_schedules


def earliest(problem, n, low, high):
    return low


def latest(problem, n, low, high):
    return high


@pytest.mark.parametrize("n", [0, 1, 7])
def test_a_population_is_new_feasible_individuals(b, n):
    population = sssp.init_population(b, n)
    assert len(population) == len(set(map(tuple, population))) == n
    for individual in population:
        assert type(individual) is sssp.Individual and not individual.fitness.valid
        assert sssp.check(b, individual)


@pytest.mark.parametrize("n", [-1, 2.5])
def test_a_population_size_must_be_a_count(b, n):
    with pytest.raises(sssp.InputError, match="^n must"):
        sssp.init_population(b, n)


def test_the_class_is_the_callers(b):
    assert type(sssp.init_individual(b, individual=tuple)) is tuple
    assert type(sssp.init_population(b, 1, individual=tuple)[0]) is tuple


def test_the_default_is_the_papers_cauchy_draw(a):
    """The last target has gamma = 0, so it starts at closest approach (25)."""
    drawn = sssp.init_population(a, 10) + [sssp.init_individual(a) for _ in range(10)]
    assert {individual[-1] for individual in drawn} == {1600}


def test_each_gene_is_drawn_from_its_trimmed_window():
    problem = pass_with((10, 20), (12, 40), (50, 60))
    asked = []

    def middle(given, n, low, high):
        asked.append((given, n, low, high))
        return (low + high) // 2

    assert sssp.init_individual(problem, middle) == [15, 30, 55]
    assert asked == [(problem, 0, 10, 20), (problem, 1, 15 + STEP, 40), (problem, 2, 50, 60)]


def test_a_trimmed_window_of_one_second_is_no_rejection():
    sampler = Sampler(pass_with((0, 9), (0, 9 + STEP)), latest, free=False)
    assert sampler.draw() == [9, 9 + STEP] and sampler.trimmed_both_ends is False


def test_after_too_many_rejections_both_ends_are_trimmed_for_good():
    problem = pass_with((0, 9), (0, 8 + STEP))
    highs = []

    def recorded(given, n, low, high):
        highs.append(high)
        assert given is problem
        return high

    sampler = Sampler(problem, recorded, free=False)
    assert sampler.draw() == sampler.draw() == [8, 8 + STEP] and sampler.trimmed_both_ends
    assert highs == [9] * MAX_REJECTIONS + [8, 8 + STEP] * 2


@pytest.mark.parametrize("both_ends", [False, True])
@pytest.mark.parametrize("order", ["given", "free"])
@pytest.mark.parametrize("setup", [sssp.ConstantSetup(2), Erratic()], ids=["constant", "erratic"])
def test_the_draws_are_the_valid_schedules(setup, order, both_ends):
    problem = pass_with((1100, 1108), (1101, 1110), setup=setup)
    sampler = Sampler(problem, "uniform", order == "free")
    sampler.trimmed_both_ends = both_ends
    assert {tuple(sampler.draw()) for _ in range(2500)} == valid_schedules(problem, order)


def test_a_free_order_is_found_where_the_given_one_does_not_fit():
    problem = pass_with((10, 10), (0, 20), (3, 6))
    with pytest.raises(sssp.InfeasibleError):
        sssp.init_individual(problem)
    with pytest.raises(sssp.InfeasibleError):
        sssp.init_population(problem, 0)
    # These draws never give a feasible order, so the sampler has to search for one.
    assert sssp.init_individual(pass_with((5, 9), (2, 20), (3, 3)), earliest, "free")[2] == 3
    assert sssp.check(problem, sssp.init_population(problem, 1, order="free")[0], order="free")


@pytest.mark.parametrize("drawn, start", [(10.5, 11), (12.4, 12), (12.6, 13), (15.5, 15)])
def test_a_users_draw_is_rounded_into_the_window(drawn, start):
    assert sssp.init_individual(pass_with((11, 15)), lambda *_: drawn) == [start]


@pytest.mark.parametrize("drawn", [10.4, 15.6, math.nan])
def test_a_users_draw_outside_the_window_is_refused(drawn):
    def stray(*_):
        return drawn

    with pytest.raises(sssp.InputError, match=f"stray drew {drawn}, outside 11 to 15"):
        sssp.init_individual(pass_with((11, 15)), stray)


def test_a_fleet_is_refused_with_what_to_use_instead():
    instance = sssp.Instance([sssp.Window("s", "a", 0, 9, 1)])
    with pytest.raises(sssp.InputError, match="init_greedy"):
        sssp.init_population(instance, 3)
