"""The local search, on objectives whose optima are plain to see."""

import numpy as np
import pytest

import sssp_deap as sssp
from tests.support.simple_passes import STEP, Recorder, pass_with, scored


def distance_to(*wanted):
    return Recorder(lambda starts: (float(np.abs(np.subtract(starts, wanted)).sum()),))


def test_by_default_it_reaches_the_least_distance(a):
    individual = sssp.init_individual(a, "uniform")
    assert sssp.local_search(individual, a)[0] is individual
    assert individual == [718, 880, 1105, 1179, 1600]
    assert individual.fitness.values == sssp.evaluate(individual, a)


def test_steps_double_while_they_help():
    evaluate = distance_to(17)
    assert sssp.local_search(sssp.Individual([10]), pass_with((0, 99)), evaluate) == ([17],)
    assert evaluate.calls == [[10], [11], [13], [17], [25], [18], [16]]
    evaluate = distance_to(7)
    sssp.local_search(sssp.Individual([10]), pass_with((0, 99)), evaluate)
    assert evaluate.calls == [[10], [11], [9], [7], [3], [8], [6]]


@pytest.mark.parametrize("order", ["given", "free"])
@pytest.mark.parametrize("budget", [1, 2, 7, 25])
def test_the_budget_is_spent_exactly(b, order, budget):
    evaluate = Recorder(sssp.make_toolbox(b, order=order).evaluate)
    (found,) = sssp.local_search(sssp.init_individual(b, "uniform"), b, evaluate, order, budget)
    assert len(evaluate.calls) == budget
    assert found.fitness.values == min(map(evaluate.function, evaluate.calls))


def test_no_budget_changes_nothing():
    (same,) = sssp.local_search(sssp.Individual([50]), pass_with((0, 9)), max_evaluations=0)
    assert same == [50] and not same.fitness.valid


def test_evaluate_gets_unscored_feasible_copies():
    problem = pass_with((0, 20), (0, 20))
    individual = scored([30, 4.2], 1)
    individual.label = "mine"

    def evaluate(trial):
        assert trial is not individual and trial.label == "mine" and not trial.fitness.valid
        assert sssp.check(problem, trial)
        return (float(sum(trial)),)

    assert sssp.local_search(individual, problem, evaluate) == ([0, STEP],)


def test_the_weights_say_which_way_is_better():
    individual = sssp.Individual([5], weights=(0.5,))
    assert sssp.local_search(individual, pass_with((0, 30)), tuple) == ([30],)


@pytest.mark.parametrize("slopes, end", [((1, 0), 0), ((0, -0.1), 30), ((1, -2), 5), ((0, 0), 5)])
def test_a_move_must_dominate(slopes, end):
    def evaluate(starts):
        return tuple(slope * starts[0] for slope in slopes)

    assert sssp.local_search(sssp.Individual([5], (-1, -1)), pass_with((0, 30)), evaluate) == (
        [end],
    )


def test_only_a_free_order_is_changed():
    problem = pass_with(*[(0, 30)] * 3)
    evaluate = distance_to(25, 15, 5)
    assert sssp.local_search(sssp.Individual([5, 15, 25]), problem, evaluate, "free") == (
        [25, 15, 5],
    )
    (given,) = sssp.local_search(sssp.Individual([5, 15, 25]), problem, evaluate)
    assert given == sorted(given)


def test_the_default_objective_knows_a_free_order(a):
    (found,) = sssp.local_search(sssp.Individual([718, 880, 1105, 1179, 1600]), a, order="free")
    assert found.fitness.values[0] == pytest.approx(1227.2, abs=0.05)


def test_each_reinsertion_is_tried_once():
    evaluate = Recorder(lambda starts: (0.0,))
    sssp.local_search(sssp.Individual([0, 10, 20]), pass_with(*[(0, 20)] * 3), evaluate, "free")
    orders = [tuple(np.argsort(starts)) for starts in evaluate.calls if starts != sorted(starts)]
    assert sorted(orders) == [(0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1)]
