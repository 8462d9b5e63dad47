"""Our primitives among DEAP's own."""

import array
import copy
import multiprocessing
import pickle
import random

import moocore
import numpy as np
import pytest
from deap import algorithms, base, creator, tools

import sssp_deap as sssp
from tests.support.passes import SETUPS, tiny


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


def test_spawned_pool(b):
    toolbox = sssp.make_toolbox(b)
    alone = evolve(toolbox, generations=4)
    assert evolve(pickle.loads(pickle.dumps(toolbox)), generations=4) == alone
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        toolbox.register("map", pool.map)
        assert evolve(toolbox, generations=4) == alone
        (back,) = pool.map(toolbox.clone, [alone])
    assert back == alone and back.fitness == alone.fitness


def test_toolboxes_do_not_clash(a, b):
    before = set(vars(creator))
    one, two = sssp.make_toolbox(a), sssp.make_toolbox(b, ("distance", "completion"))
    assert one.individual().fitness.weights == (-1,)
    assert copy.deepcopy(two.individual()).fitness.weights == (-1, -1)
    assert set(vars(creator)) == before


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
    one, two = toolbox.mate_feasible(*toolbox.population(n=2))
    assert sssp.check(b, toolbox.mutate_shift(one)[0]) and sssp.check(b, toolbox.repair(two)[0])
    with pytest.raises(sssp.InputError, match="weights"):
        sssp.make_toolbox(b, ("distance", "completion"), individual=kind)


def test_clone_shares_nothing(b):
    one = sssp.init_individual(b)
    one.fitness.values = (5.0,)
    twin = sssp.clone(one)
    twin[0] += 1
    del twin.fitness.values
    assert one.fitness.values == (5.0,) and one != twin
    one.strategy = [1]
    assert sssp.clone(one).strategy == [1] and sssp.clone(one).strategy is not one.strategy


def test_evaluate_takes_anything(a):
    evaluate, best = sssp.make_toolbox(a).evaluate, [718, 880, 1105, 1179, 1600]
    assert evaluate(np.array(best) + 0.3) == evaluate(best) == sssp.evaluate(best, a)
    assert evaluate([570.6, *best[1:]]) == evaluate([571, *best[1:]]) < (sssp.PENALTY,)
    worse = [[*best[:3], start, 1600] for start in (1178, 1170, 1105, -5000.5, float("nan"))]
    scores = [evaluate(starts)[0] for starts in worse]
    assert scores[0] > sssp.PENALTY and scores == sorted(set(scores))
    with pytest.raises(sssp.InputError, match="2 genes for 5 targets"):
        evaluate([1, 2])


def test_single_point_crossover():
    cuts = set()
    for _ in range(100):
        first, second = sssp.cx_single_point([0] * 5, [1] * 5)
        assert first == sorted(first) and second == [1 - gene for gene in first]
        cuts.add(first.index(1))
    assert cuts == {1, 2, 3, 4}


@pytest.mark.parametrize("order", ["given", "free"])
@pytest.mark.parametrize("setup", SETUPS, ids=lambda setup: type(setup).__name__)
def test_operators_keep_schedules_feasible(crowded, setup, order):
    random.seed(0)
    problems = [tiny(seed, setup) for seed in range(25)] + [crowded.replace(setup=setup)]
    for problem in problems:
        toolbox = sssp.make_toolbox(problem, order=order)
        try:
            one, two = toolbox.cauchy_individual(), toolbox.uniform_individual()
        except sssp.InfeasibleError:
            continue
        for _ in range(8):
            wild = sssp.Individual(random.uniform(400, 1300) for _ in one)
            made = [*toolbox.repair(wild), *toolbox.mate_feasible(one, two)]
            made += [*toolbox.mutate(toolbox.clone(one)), *toolbox.mutate_shift(toolbox.clone(two))]
            assert all(toolbox.evaluate(child)[0] < sssp.PENALTY for child in made)
            assert toolbox.repair(toolbox.clone(wild))[0] == wild
        before = toolbox.evaluate(one)
        assert toolbox.local_search(one)[0].fitness.values == toolbox.evaluate(one) <= before


def test_a_tight_run_shifts_together(crowded):
    random.seed(0)
    best = sssp.solve(crowded, "exact").starts
    moves = [np.subtract(sssp.mut_shift(list(best), crowded)[0], best) for _ in range(100)]
    assert any(np.count_nonzero(move) >= 8 and len(set(move) - {0}) == 1 for move in moves)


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


def test_our_nsga2_selection_is_deaps():
    points = np.random.default_rng(0).random((80, 2))
    population = [sssp.Individual([n], (-1, -1)) for n in range(80)]
    for one, point in zip(population, points, strict=True):
        one.fitness.values = tuple(point)
    assert len(set(moocore.pareto_rank(points))) > 3
    for k in 10, 30, 80:
        ours, theirs = sssp.sel_nsga2(population, k), tools.selNSGA2(population, k)
        differ = [one for one in population if (one in ours) != (one in theirs)]
        assert len(ours) == k and all(one.fitness.crowding_dist == np.inf for one in differ)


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


@pytest.mark.parametrize("how", ["decorate", "register", "unregister"])
def test_local_search_follows_evaluate(b, how):
    def earliest(individual):
        return (float(sum(individual)),)

    toolbox = pickle.loads(pickle.dumps(sssp.make_toolbox(b)))
    if how == "unregister":
        toolbox.unregister("evaluate")
    if how == "decorate":
        toolbox.decorate("evaluate", lambda _: earliest)
    else:
        toolbox.register("evaluate", earliest)
    (found,) = toolbox.local_search(toolbox.individual())
    assert list(found) == [first for first, _ in b.trimmed_windows]
    assert found.fitness.values == earliest(found)


def test_a_statistic_may_be_called_best(b):
    stats = tools.Statistics()
    stats.register("best", len)
    logbook = sssp.solve(b, seed=0, max_generations=2, stats=stats).logbook
    assert logbook.select("best") == [100] * 3 and logbook.header.count("best") == 1
