"""`repair_plan`, `improve_plan` and `improve_order`."""

import pytest

import sssp_deap as sssp
from sssp_deap.engine.local_search import LocalSearch
from tests.operators.problems import (
    TWO_OBJECTIVES,
    early_or_heavy,
    fixed,
    scored,
    separate_requests,
)

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


class Scripted:
    """An `evaluate` that returns these values in turn, and notes the genes that it was given."""

    def __init__(self, *values):
        self.values = iter(values)
        self.seen = []

    def __call__(self, individual):
        self.seen.append(list(individual))
        return next(self.values)


def blocker_first():
    """Taken first, the light request at the start of its window leaves no room for the others."""
    windows = [W("s", "light", 0, 60, 10, 1), fixed("b", 0, 10, 5), fixed("c", 20, 10, 5)]
    return sssp.Instance([*windows, fixed("never", 0, 30, 0.5)], sssp.ConstantSetup(1))


def test_repair_leaves_a_feasible_plan_and_its_fitness_alone():
    individual = scored([7, -1, 3], 2)
    assert sssp.repair_plan(individual, separate_requests(3, starts=9))[0] is individual
    assert individual == [7, -1, 3] and individual.fitness.valid


def test_repair_clears_genes_out_of_range_and_adds_nothing():
    individual = scored([9, -5, 8, -1], 1)
    sssp.repair_plan(individual, separate_requests(4, starts=9))
    assert individual == [-1, -1, 8, -1] and not individual.fitness.valid


def test_repair_drops_only_one_of_two_rivals():
    problem = sssp.Instance([fixed("a", 0, 10, 1), fixed("b", 5, 10, 9)])
    assert sorted(sssp.repair_plan([0, 0], problem)[0]) == [-1, 0]


def test_repair_moves_an_observation_that_can_make_way():
    problem = sssp.Instance([W("s", "a", 0, 60, 10), fixed("b", 25, 10)], sssp.ConstantSetup(5))
    assert sssp.repair_plan([20, 0], problem) == ([10, 0],)


def test_improving_a_plan_sets_its_fitness_by_the_objectives():
    individual = sssp.Individual([-1] * 5, (1,))
    assert sssp.improve_plan(individual, separate_requests(5))[0] is individual
    assert individual == [0] * 5 and individual.fitness.values == (5,)
    individual = sssp.Individual([1], (-1,))
    sssp.improve_plan(individual, early_or_heavy(), objectives=("turnaround",))
    assert individual == [0] and individual.fitness.values == (10,)


def test_with_no_evaluations_a_plan_is_only_repaired():
    individual = scored([5, -1], 0)
    sssp.improve_plan(individual, separate_requests(2), Scripted(), max_evaluations=0)
    assert individual == [-1, -1] and not individual.fitness.valid


@pytest.mark.parametrize(
    "improve, options, count",
    [
        (sssp.improve_plan, {}, 10),
        (sssp.improve_plan, {"max_evaluations": 1}, 1),
        (sssp.improve_order, {}, 20),
        (sssp.improve_order, {"max_evaluations": 3}, 3),
    ],
)
def test_a_climb_spends_just_its_evaluations(improve, options, count):
    evaluate = Scripted(*[(1,)] * 30)
    improve(scored([0], 0), separate_requests(1), evaluate, **options)
    assert len(evaluate.seen) == count


@pytest.mark.parametrize(
    "values, is_kept", [((6, 5), True), ((5, 5), True), ((9, 4), False), ((4, 4), False)]
)
def test_a_step_is_kept_only_if_no_objective_is_worse(values, is_kept):
    individual, evaluate = scored([-1], 0, 0), Scripted((5, 5), values)
    sssp.improve_plan(individual, separate_requests(1), evaluate, max_evaluations=2)
    assert evaluate.seen == [[-1], [0]]
    assert (individual, individual.fitness.values) == (([0], values) if is_kept else ([-1], (5, 5)))


@pytest.mark.parametrize("options, moves", [({}, 200), ({"moves": 7}, 7)])
def test_each_step_makes_its_moves_even_at_the_heavy_end(monkeypatch, options, moves):
    made = []

    def record(search, starts, params, moves):
        made.append(moves)
        return starts

    monkeypatch.setattr(LocalSearch, "anneal", record)
    problem = early_or_heavy()
    individual = sssp.init_greedy(problem, objectives=TWO_OBJECTIVES, direction=(1, 0))
    sssp.improve_plan(individual, problem, max_evaluations=2, objectives=TWO_OBJECTIVES, **options)
    sssp.improve_order(scored([0], 0), problem, max_evaluations=2, **options)
    assert made == [moves, moves]


@pytest.mark.parametrize(
    "encoding, genes, improved",
    [
        ("permutation", [3, 0, 2, 1], [1, 2, 0, 3]),
        ("keys", [0.2, 0.9, 0.5, 0.1], [0.625, 0.125, 0.375, 0.875]),
    ],
)
def test_an_improved_order_has_the_served_requests_first_by_time(encoding, genes, improved):
    individual = scored(genes, 0)
    sssp.improve_order(individual, blocker_first(), encoding=encoding, max_evaluations=3)
    assert individual == improved and individual.fitness.values == (11,)


@pytest.mark.parametrize("options, weight", [({}, 11), ({"decoder": "append"}, 6)])
def test_an_order_is_judged_by_its_decoder(options, weight):
    """Appending cannot put the second request before the first."""
    individual = scored([2, 1, 0, 3], 0)
    sssp.improve_order(individual, blocker_first(), max_evaluations=1, **options)
    assert individual.fitness.values == (weight,)


def test_with_no_moves_an_order_is_only_sorted_and_the_unserved_keep_their_order():
    windows = [fixed("late", 100, 10), fixed("b", 0, 10), fixed("c", 0, 10, 5), fixed("d", 0, 10)]
    individual = scored([0, 3, 2, 1], 0)
    sssp.improve_order(individual, sssp.Instance(windows), max_evaluations=2, moves=0)
    assert individual == [3, 0, 2, 1]


@pytest.mark.parametrize("keyword", ["encoding", "decoder"])
def test_an_unknown_encoding_or_decoder_is_refused(keyword):
    with pytest.raises(sssp.InputError, match=f"unknown {keyword} "):
        sssp.improve_order(scored([0], 0), separate_requests(1), **{keyword: "other"})
