"""What the toolbox of a pass holds."""

import copy
import pickle
import random

import numpy as np
import pytest
from deap import creator

import sssp_deap as sssp
from sssp_deap.tcdga.base_toolbox import add_warm_start
from tests.support.passes import SETUPS, tiny
from tests.support.simple_passes import Recorder, not_under_mutmut, pass_with

TWO = "distance", "completion"


@pytest.mark.parametrize(
    "objectives, operators",
    [
        (["distance"], [sssp.cx_single_point, sssp.mut_window, sssp.sel_truncation]),
        (TWO, [sssp.cx_feasible, sssp.mut_shift, sssp.sel_nsga2]),
    ],
)
def test_the_default_operators(a, objectives, operators):
    toolbox = sssp.make_toolbox(a, objectives)
    assert [toolbox.mate.func, toolbox.mutate.func, toolbox.select.func] == operators
    assert toolbox.clone.func is sssp.clone
    assert toolbox.decode([1.2, 2, 3, 4, 4.8]) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    "objectives, law, share",
    [(["distance"], None, 1), (["completion"], None, 0.5), (TWO, None, 0.5), (TWO, "uniform", 0)],
)
def test_which_distribution_each_draw_uses(a, objectives, law, share):
    """Of scenario A's last starts, Cauchy draws put all at 1,600 s and uniform ones hardly any."""

    def share_at_centre(individuals):
        assert {individual.fitness.weights for individual in individuals} == {
            (-1,) * len(objectives)
        }
        return pytest.approx(
            np.mean([individual[-1] == 1600 for individual in individuals]), abs=0.15
        )

    toolbox = sssp.make_toolbox(a, objectives, law=law)
    assert share_at_centre(toolbox.population(n=100)) == share
    for draw, expected in (
        (toolbox.individual, share),
        (toolbox.cauchy_individual, 1),
        (toolbox.uniform_individual, 0),
    ):
        assert share_at_centre([draw() for _ in range(100)]) == expected


@pytest.mark.parametrize("objectives", [["distance"], TWO])
def test_a_free_order_reaches_every_operator(objectives):
    only = [20, 0]
    toolbox = sssp.make_toolbox(pass_with((20, 20), (0, 0)), objectives, order="free")
    assert toolbox.individual() == toolbox.population(n=1)[0] == only
    assert toolbox.evaluate(only)[0] < sssp.PENALTY
    for operator in toolbox.repair, toolbox.mutate, toolbox.mutate_shift, toolbox.local_search:
        assert operator(toolbox.cauchy_individual()) == (only,)
    for operator in toolbox.mate, toolbox.mate_feasible:
        assert operator(list(only), list(only)) == (only, only)


def test_toolboxes_do_not_clash(a, b):
    before = set(vars(creator))
    first, second = sssp.make_toolbox(a), sssp.make_toolbox(b, ("distance", "completion"))
    assert first.individual().fitness.weights == (-1,)
    assert copy.deepcopy(second.individual()).fitness.weights == (-1, -1)
    assert set(vars(creator)) == before


@pytest.mark.parametrize("order", ["given", "free"])
@pytest.mark.parametrize("setup", SETUPS, ids=lambda setup: type(setup).__name__)
def test_operators_keep_schedules_feasible(crowded, setup, order):
    random.seed(0)
    problems = [tiny(seed, setup) for seed in range(25)] + [crowded.replace(setup=setup)]
    for problem in problems:
        toolbox = sssp.make_toolbox(problem, order=order)
        try:
            first, second = toolbox.cauchy_individual(), toolbox.uniform_individual()
        except sssp.InfeasibleError:
            continue
        for _ in range(8):
            wild = sssp.Individual(random.uniform(400, 1300) for _ in first)
            children = [*toolbox.repair(wild), *toolbox.mate_feasible(first, second)]
            children += [
                *toolbox.mutate(toolbox.clone(first)),
                *toolbox.mutate_shift(toolbox.clone(second)),
            ]
            assert all(toolbox.evaluate(child)[0] < sssp.PENALTY for child in children)
            assert toolbox.repair(toolbox.clone(wild))[0] == wild
        before = toolbox.evaluate(first)
        assert toolbox.local_search(first)[0].fitness.values == toolbox.evaluate(first) <= before


@pytest.mark.parametrize("how", ["decorate", "register", "unregister"])
@pytest.mark.parametrize("pickled", [False, pytest.param(True, marks=not_under_mutmut)])
def test_local_search_follows_evaluate(b, how, pickled):
    def earliest(individual):
        return (float(sum(individual)),)

    toolbox = sssp.make_toolbox(b)
    if pickled:
        toolbox = pickle.loads(pickle.dumps(toolbox))
    if how == "unregister":
        toolbox.unregister("evaluate")
    if how == "decorate":
        toolbox.decorate("evaluate", lambda _: earliest)
    else:
        toolbox.register("evaluate", earliest)
    (found,) = toolbox.local_search(toolbox.individual())
    assert list(found) == [low for low, _ in b.trimmed_windows]
    assert found.fitness.values == earliest(found)


def test_a_local_search_with_its_own_evaluate_keeps_it():
    problem = pass_with((0, 9))
    toolbox = sssp.make_toolbox(problem)
    toolbox.register("local_search", sssp.local_search, problem=problem, evaluate=tuple)
    toolbox.register("evaluate", lambda starts: (-starts[0],))
    assert toolbox.local_search(sssp.Individual([5])) == ([0],)


def test_a_monitor_wraps_each_new_evaluate_and_is_not_pickled():
    toolbox = sssp.make_toolbox(pass_with((0, 9)))
    toolbox.register("record", print)  # the user's own, since no monitor has come yet
    assert hasattr(copy.copy(toolbox), "record")
    toolbox.watch_evaluate(Recorder)
    toolbox.spent = toolbox.record = lambda: None
    toolbox.register("evaluate", tuple)
    assert toolbox.evaluate([4]) == (4,) and toolbox.evaluate.calls == [[4]]
    restored = copy.copy(toolbox)  # which takes the same state as pickle
    restored.register("evaluate", tuple)
    assert restored.evaluate.func is tuple and not {"spent", "record"} & vars(restored).keys()


@pytest.mark.parametrize(
    "n, taken",
    [
        (0, []),
        (1, [0]),
        (2, [0, 4]),
        (3, [0, 2, 4]),
        (5, range(5)),
        (6, [*range(5), 9]),
        (7, [*range(5), 9, 9]),
    ],
)
def test_a_warm_start_is_spread_over_the_first_population(n, taken):
    toolbox = sssp.make_toolbox(pass_with((9, 9)), TWO)
    add_warm_start(toolbox, [[gene] for gene in range(5)], (-1, -1))
    first = toolbox.population(n=n)
    assert first == [[gene] for gene in taken]
    assert all(individual.fitness.weights == (-1, -1) for individual in first)
    assert toolbox.population(n=2) == [[9], [9]]
