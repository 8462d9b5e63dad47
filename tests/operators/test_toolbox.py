"""Which operators a fleet's toolbox has, and what it passes to them."""

import inspect

import numpy as np
import pytest
from deap import base

import sssp_deap as sssp
from tests.operators.problems import (
    TWO_OBJECTIVES,
    early_or_heavy,
    fixed,
    scored,
    separate_requests,
)

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def test_each_operator_is_a_public_function_for_any_toolbox(day):
    toolbox = sssp.make_toolbox(day)
    for name in "individual", "mate", "mutate", "select", "repair", "local_search", "distance":
        function = getattr(toolbox, name).func
        assert inspect.isfunction(function) and getattr(sssp, function.__name__) is function
    own = base.Toolbox()
    own.register("mutate", sssp.mut_ruin, problem=day, moves=0)
    one = sssp.init_greedy(day)
    assert own.mutate(list(one)) == (one,)


def test_each_slot_of_the_default_toolbox_does_its_job():
    toolbox = sssp.make_toolbox(separate_requests(2))
    assert toolbox.population(n=3) == [[0, 0]] * 3
    assert toolbox.mate([0, -1], [-1, 0])[0] == [0, 0]
    assert toolbox.mutate([-1, -1]) == ([0, 0],)
    assert toolbox.repair([0, 7]) == ([0, -1],)
    assert toolbox.local_search(scored([-1, -1], 0))[0].fitness.values == (2,)
    population = [scored([0, 0], 2), scored([0, 0], 2), scored([0, -1], 1)]
    assert toolbox.select(population, 2) == [[0, 0], [0, -1]]


def test_the_objectives_reach_every_operator():
    toolbox = sssp.make_toolbox(early_or_heavy(), ["turnaround"])
    assert toolbox.individual() == toolbox.mate([1], [0])[0] == toolbox.mutate([1])[0] == [0]
    assert toolbox.local_search(toolbox.encode([("s", "a", 1000, 1010)])) == ([0],)
    toolbox = sssp.make_toolbox(early_or_heavy(), TWO_OBJECTIVES)
    assert [one.heading for one in toolbox.population(n=2)] == [(1, 0), (0, 1)]
    assert toolbox.select.func is sssp.sel_nsga2


@pytest.mark.parametrize("encoding", ["opportunity", "permutation", "keys"])
@pytest.mark.parametrize("objectives", [("weight",), ("weight", "count")])
def test_individuals_are_of_the_users_class(encoding, objectives):
    class Mine(sssp.Individual):
        def __init__(self, genes):
            super().__init__(genes, (1,) * len(objectives))

    toolbox = sssp.make_toolbox(
        separate_requests(2), objectives, encoding=encoding, individual=Mine
    )
    made = [toolbox.individual(), *toolbox.population(n=2), toolbox.encode([("s", "t0", 0, 10)])]
    assert [type(one) for one in made] == [Mine] * 4


@pytest.mark.parametrize("encoding", ["opportunity", "permutation", "keys"])
def test_local_search_goes_by_a_replaced_evaluate(encoding):
    toolbox = sssp.make_toolbox(separate_requests(2), encoding=encoding)
    toolbox.register("evaluate", lambda individual: (42,))
    assert toolbox.local_search(toolbox.individual(), max_evaluations=2)[0].fitness.values == (42,)


def test_the_local_search_of_an_order_knows_its_encoding_and_decoder():
    problem = sssp.Instance([fixed("a", 0, 10), W("s", "b", 0, 60, 10)], sssp.ConstantSetup(1))
    toolbox = sssp.make_toolbox(problem, encoding="keys", decoder="append")
    (kept,) = toolbox.local_search(scored([0.9, 0.1], 0), max_evaluations=2, moves=0)
    assert kept == [0.75, 0.25] and kept.fitness.values == (1,)


@pytest.mark.parametrize("encoding, changed", [("keys", 2), ("permutation", 4)])
def test_a_mutation_of_an_order_makes_about_two_changes(encoding, changed):
    """In a permutation, a change is a swap of two genes."""
    toolbox = sssp.make_toolbox(separate_requests(50), encoding=encoding)
    parent = toolbox.individual()
    children = np.array([toolbox.mutate(toolbox.clone(parent))[0] for _ in range(200)])
    assert (children != parent).sum(axis=1).mean() == pytest.approx(changed, rel=0.2)
    if encoding == "keys":
        assert children.min() >= 0 and children.max() <= 1
        assert abs(children - parent)[children != parent].mean() > 0.2


def test_orders_survive_by_truncation_or_for_several_objectives_by_nsga2():
    problem = separate_requests(2)
    assert sssp.make_toolbox(problem, encoding="keys").select.func is sssp.sel_truncation
    assert sssp.make_toolbox(problem, TWO_OBJECTIVES, encoding="keys").select.func is sssp.sel_nsga2


def test_keys_are_crossed_uniformly():
    toolbox = sssp.make_toolbox(separate_requests(200), encoding="keys")
    first, _ = toolbox.mate([0.0] * 200, [1.0] * 200)
    assert 80 < sum(first) < 120


@pytest.mark.parametrize("size, results", [(1, {(0,)}), (2, {(0, 1), (1, 0)})])
def test_the_shortest_permutations_can_be_crossed_and_mutated(size, results):
    toolbox = sssp.make_toolbox(separate_requests(size), encoding="permutation")
    order = list(range(size))
    assert {tuple(toolbox.mate(order[:], order[::-1])[0]) for _ in range(20)} == results
    assert tuple(toolbox.mutate(order[:])[0]) in results
