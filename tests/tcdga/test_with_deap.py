"""Our primitives among DEAP's own."""

import array
import multiprocessing
import pickle
import random

import numpy as np
import pytest
from deap import algorithms, base, creator, tools

import sssp_deap as sssp
from tests.support.simple_passes import not_under_mutmut


def evolve(toolbox, algorithm="eaMuPlusLambda", generations=15):
    random.seed(1)
    population, best = toolbox.population(n=40), tools.HallOfFame(1)
    sizes = () if algorithm == "eaSimple" else (40, 80)
    getattr(algorithms, algorithm)(
        population, toolbox, *sizes, 0.6, 0.3, generations, halloffame=best, verbose=False
    )
    return best[0]


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("algorithm", ["eaSimple", "eaMuPlusLambda", "eaMuCommaLambda"])
def test_stock_algorithms(b, algorithm, mixed):
    toolbox = sssp.make_toolbox(b)
    if algorithm == "eaSimple":
        toolbox.register("select", tools.selTournament, tournsize=3)
    if mixed:
        low, up = zip(*b.windows, strict=True)
        toolbox.register("mate", tools.cxTwoPoint)
        toolbox.register("mutate", tools.mutUniformInt, low=low, up=up, indpb=0.2)
        toolbox.register("select", tools.selTournament, tournsize=3)
    best = evolve(toolbox, algorithm)
    assert best == evolve(toolbox, algorithm)
    assert sssp.make_result(b, best).distance_km == pytest.approx(best.fitness.values[0])
    assert best.fitness > evolve(toolbox, algorithm, 0).fitness


@not_under_mutmut
def test_spawned_pool(b):
    toolbox = sssp.make_toolbox(b)
    alone = evolve(toolbox, generations=4)
    assert evolve(pickle.loads(pickle.dumps(toolbox)), generations=4) == alone
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        toolbox.register("map", pool.map)
        assert evolve(toolbox, generations=4) == alone
        (back,) = pool.map(toolbox.clone, [alone])
    assert back == alone and back.fitness == alone.fitness


@pytest.mark.parametrize("container", [list, np.ndarray, array.array])
def test_own_creator_class(b, container):
    name = container.__name__
    creator.create(f"Least_{name}", base.Fitness, weights=(-1.0,))
    creator.create(
        f"Times_{name}", container, typecode="i", fitness=getattr(creator, f"Least_{name}")
    )
    kind = getattr(creator, f"Times_{name}")
    toolbox = sssp.make_toolbox(b, individual=kind)
    population = toolbox.population(n=20)
    algorithms.eaMuPlusLambda(population, toolbox, 20, 20, 0.5, 0.5, 5, verbose=False)
    assert type(population[0]) is kind and sssp.check(b, toolbox.local_search(population[0])[0])
    first, second = toolbox.mate_feasible(*toolbox.population(n=2))
    assert sssp.check(b, toolbox.mutate_shift(first)[0])
    assert sssp.check(b, toolbox.repair(second)[0])
    with pytest.raises(sssp.InputError, match="weights"):
        sssp.make_toolbox(b, ("distance", "completion"), individual=kind)


@pytest.mark.parametrize("select", ["selNSGA2", "selNSGA3", "selSPEA2"])
def test_stock_multi_objective_selection(a, select):
    def lateness(problem, starts):
        return sum(starts)

    toolbox = sssp.make_toolbox(a, ("distance", "completion", lateness))
    extra = {"ref_points": tools.uniform_reference_points(3, 5)} if select == "selNSGA3" else {}
    toolbox.register("select", getattr(tools, select), **extra)
    random.seed(0)
    np.random.seed(0)
    population = toolbox.population(n=24)
    algorithms.eaMuPlusLambda(population, toolbox, 24, 24, 0.5, 0.5, 15, verbose=False)
    assert all(sssp.check(a, one) for one in population)
    assert len({one.fitness.values[1] for one in population}) > 5


def test_ea_simple_needs_a_tournament(b):
    def median_gap(toolbox):
        random.seed(0)
        population = toolbox.population(n=60)
        algorithms.eaSimple(population, toolbox, 0.7, 0.3, 60, verbose=False)
        return np.median([one.fitness.values[0] for one in population]) / 1696.21 - 1

    toolbox = sssp.make_toolbox(b)
    with pytest.warns(UserWarning, match="nothing is selected.*selTournament"):
        assert median_gap(toolbox) > 0.15
    toolbox.register("select", tools.selTournament, tournsize=3)
    assert median_gap(toolbox) < 0.05


def test_a_statistic_may_be_called_best(b):
    stats = tools.Statistics()
    stats.register("best", len)
    logbook = sssp.solve(b, seed=0, max_generations=2, stats=stats).logbook
    assert logbook.select("best") == [100] * 3 and logbook.header.count("best") == 1
