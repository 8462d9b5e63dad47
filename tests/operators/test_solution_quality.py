"""On days of a real size, the operators find good plans, alone and in DEAP's own loops."""

import itertools
import pickle
import random

import numpy as np
import pytest
from deap import algorithms, cma, tools

import sssp_deap as sssp
from tests.operators.problems import city_day, individual_weight, with_resources
from tests.support.instances import crowded_instance

pytestmark = pytest.mark.xdist_group("operators")


@pytest.mark.parametrize("mutate", [sssp.mut_ruin, sssp.mut_replan])
def test_gains_are_kept_and_nothing_is_lost(mutate):
    for problem in [crowded_instance(n, 60) for n in range(2)] + with_resources():
        one = sssp.init_cauchy(problem)
        weights = [individual_weight(problem, one)]
        weights += [individual_weight(problem, mutate(one, problem)[0]) for _ in range(8)]
        assert (np.diff(weights) > -1e-9).all() and weights[-1] > weights[0]


def test_a_hot_mutation_may_lose_only_if_it_is_let(day):
    (good,) = sssp.mut_ruin(sssp.init_greedy(day), day, moves=2000)
    (kept,) = sssp.mut_ruin(sssp.clone(good), day, moves=500, temperature=3)
    (lost,) = sssp.mut_ruin(sssp.clone(good), day, moves=500, temperature=3, keep_gains=False)
    assert (
        individual_weight(day, lost) < individual_weight(day, good) <= individual_weight(day, kept)
    )


def test_first_plans_are_good_and_varied(day):
    toolbox, greedy = sssp.make_toolbox(day), sssp.run(day, "greedy").weight
    population = toolbox.population(n=10)
    assert np.mean([toolbox.evaluate(one) for one in population]) > 0.94 * greedy
    assert min(itertools.starmap(toolbox.distance, itertools.combinations(population, 2))) > 0.1


@pytest.mark.parametrize("encoding", ["permutation", "keys"])
@pytest.mark.parametrize("decoder", ["insert", "append"])
def test_orders_begin_greedy_and_can_be_improved(day, encoding, decoder):
    toolbox = sssp.make_toolbox(day, encoding=encoding, decoder=decoder)
    first, second, *_ = population = toolbox.population(n=10)
    at_random = [toolbox.individual(blur=None) for _ in population]
    ours, theirs = (np.mean(list(map(toolbox.evaluate, one))) for one in (population, at_random))
    assert first != second and ours > 1.1 * theirs
    (before,) = toolbox.evaluate(first)
    (after,) = toolbox.local_search(first)[0].fitness.values
    assert after == toolbox.evaluate(first)[0] > 1.03 * before
    assert sorted(np.argsort(first) if encoding == "keys" else first) == list(range(250))


@pytest.mark.parametrize("worth", [None, sssp.OffNadirWorth(3)])
def test_deaps_own_loop_comes_near_the_bound(day, worth):
    problem = day.replace(worth=worth)
    toolbox = sssp.make_toolbox(problem)
    population = toolbox.population(n=20)
    algorithms.eaMuPlusLambda(population, toolbox, 20, 20, 0.5, 0.5, 20, verbose=False)
    plan = sssp.make_result(problem, population[0])
    assert plan.gap < 0.02 and plan.weight > 1.04 * sssp.run(problem, "greedy").weight
    assert len(set(map(tuple, population))) == 20


@pytest.mark.parametrize(
    "encoding, mate",
    [
        ("permutation", tools.cxPartialyMatched),
        ("permutation", tools.cxOrdered),
        ("keys", lambda a, b: tools.cxSimulatedBinaryBounded(a, b, 5, 0, 1)),
    ],
)
def test_deaps_operators_improve_a_population(encoding, mate):
    city = city_day()
    toolbox = pickle.loads(pickle.dumps(sssp.make_toolbox(city, encoding=encoding)))
    toolbox.register("mate", mate)
    random.seed(1)
    population = [toolbox.individual(blur=None) for _ in range(20)]
    first = max(map(toolbox.evaluate, population))
    algorithms.eaMuPlusLambda(population, toolbox, 20, 20, 0.6, 0.4, 20, verbose=False)
    best = sssp.make_result(city, toolbox.decode(population[0]))
    assert first[0] < best.weight == population[0].fitness.values[0] <= best.bound


def test_cma_es_and_nsga3():
    city = city_day()

    def cma_es(problem):
        toolbox = sssp.make_toolbox(problem, encoding="keys")
        strategy = cma.Strategy(toolbox.individual(), sigma=0.3)
        toolbox.register("generate", strategy.generate, lambda keys: sssp.Individual(keys, (1,)))
        toolbox.register("update", strategy.update)
        algorithms.eaGenerateUpdate(toolbox, 10**6, verbose=False)

    def nsga3(toolbox):
        toolbox.register("select", tools.selNSGA3, ref_points=tools.uniform_reference_points(3, 4))
        algorithms.eaMuPlusLambda(
            toolbox.population(n=16), toolbox, 16, 16, 0.5, 0.5, 99, None, None, False
        )

    plan = sssp.run(city, cma_es, seed=0, max_evaluations=600)
    assert plan.evaluations == 600 and plan.weight > 1.1 * plan.trace[0][2]
    goals = ["weight", "quality", "slew"]
    front = sssp.run(
        city, nsga3, seed=0, objectives=goals, encoding="permutation", max_evaluations=99
    )
    assert len(front) > 3 and front.maximise == (True, True, False)
    assert front[0].weight == front.points[0, 0]


@pytest.mark.parametrize(
    "options", [{}, {"encoding": "permutation"}, {"encoding": "keys", "decoder": "append"}]
)
def test_a_plan_converts_to_an_individual(options):
    fleet = sssp.load("area-100")
    plan, toolbox = (
        sssp.plan(fleet, "alns", seed=0, max_evaluations=300),
        sssp.make_toolbox(fleet, **options),
    )
    assert toolbox.evaluate(toolbox.encode(plan))[0] >= 0.99 * plan.weight
