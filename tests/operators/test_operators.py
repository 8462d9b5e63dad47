"""The fleet's operators: each keeps the rules, does its own job, and is strong."""

import inspect
import itertools
import random

import numpy as np
import pytest
from deap import algorithms, base
from scipy import stats

import sssp_deap as sssp
from tests.support.instances import SETUPS, brute_force, crowded_instance, random_instance

pytestmark = pytest.mark.xdist_group("operators")
W = sssp.Window


@pytest.fixture(scope="module")
def day():
    """No setting was chosen on it."""
    return sssp.generate_crowded("europe", requests=250, hours=12, seed=7)


def with_resources():
    city = sssp.load("city-50")
    (member,) = city.spacecraft
    battery = sssp.Battery(30, 25, 0, 450, 300, 20)
    contacts = {"contact_windows": [("A", "g", 30, 45), ("B", "g", 40, 60)]}
    return [
        city.replace(spacecraft=[sssp.Spacecraft(member.elements, member.satellite, battery)]),
        crowded_instance(1, memory=sssp.Memory(25.5, 0, 2, 1), **contacts),
    ]


def weight(problem, individual):
    """By the checker."""
    observations = sssp.make_toolbox(problem).decode(individual)
    verdict = sssp.check(problem, observations)
    assert verdict, str(verdict)
    return verdict.scores.get("weight", verdict.scores["WCR"] * problem.weights.sum())


def wild(problem):
    return sssp.Individual([random.randint(-2, n) for n in problem.opportunity_counts], (1,))


def scored(genes, value):
    individual = sssp.Individual(genes, (1,))
    individual.fitness.values = (value,)
    return individual


@pytest.mark.parametrize("setup", [*SETUPS, None])
def test_whatever_goes_in_keeps_the_rules_coming_out(setup):
    random.seed(0)
    seeds = range(0, 16, 3)
    problems = [random_instance(n, setup, 14, 60, 12) for n in seeds] if setup else with_resources()
    for problem in problems:
        made = [sssp.init_greedy(problem), sssp.init_cauchy(problem)]
        for mutate in sssp.mut_ruin, sssp.mut_replan, sssp.mut_cauchy, sssp.repair_plan:
            made += mutate(wild(problem), problem)
        made += sssp.mut_ruin(wild(problem), problem, temperature=5, keep_gains=False)
        for mate in sssp.cx_optimal, sssp.cx_instant:
            made += mate(wild(problem), wild(problem), problem)
        made += sssp.improve_plan(wild(problem), problem, max_evaluations=2, moves=5)
        evaluate = sssp.make_toolbox(problem).evaluate
        for one in made:
            assert evaluate(one) == pytest.approx((weight(problem, one),))


@pytest.mark.parametrize("mutate", [sssp.mut_ruin, sssp.mut_replan])
def test_gains_are_kept_and_nothing_is_lost(mutate):
    random.seed(0)
    for problem in [crowded_instance(n, 60) for n in range(2)] + with_resources():
        one = sssp.init_cauchy(problem)
        weights = [weight(problem, one)]
        weights += [weight(problem, mutate(one, problem)[0]) for _ in range(8)]
        assert (np.diff(weights) > -1e-9).all() and weights[-1] > weights[0]


def test_a_hot_mutation_may_lose_only_if_it_is_let(day):
    random.seed(0)
    (good,) = sssp.mut_ruin(sssp.init_greedy(day), day, moves=2000)
    (kept,) = sssp.mut_ruin(sssp.clone(good), day, moves=500, temperature=3)
    (lost,) = sssp.mut_ruin(sssp.clone(good), day, moves=500, temperature=3, keep_gains=False)
    assert weight(day, lost) < weight(day, good) <= weight(day, kept)


@pytest.mark.parametrize("setup", ["constant", "roll-pitch", "slew"])
def test_the_optimal_crossover_equals_brute_force(setup):
    random.seed(0)
    for seed in 0, 1, 16, 18, 32:
        problem = random_instance(seed, setup, 7, 25, 8)
        first, second = (sssp.init_cauchy(problem, spread=100) for _ in range(2))
        evaluate, other = sssp.make_toolbox(problem).evaluate, list(second)
        choices = ({a, b, -1} for a, b in zip(first, second, strict=True))
        best = max(evaluate(genes)[0] for genes in itertools.product(*choices))
        assert evaluate(sssp.cx_optimal(first, second, problem)[0])[0] >= best - 1e-9
        assert second == other


def test_under_a_budget_each_pass_comes_from_the_better_parent():
    """In either pass, one long image is worth more than the short one that looks more urgent."""
    windows = [
        W("s", f"{name}{n}", 5000 * n + at, 5000 * n + at + duration_s, duration_s, worth)
        for n in range(2)
        for name, at, duration_s, worth in (("long", 0, 10, 5), ("short", 50, 2, 4))
    ]
    heat = sssp.Budget("heat", 10, 0, "pass", per_second=1)
    problem = sssp.Instance(windows, sssp.ConstantSetup(1), budgets=[heat])
    assert sssp.cx_optimal([0, -1, -1, 0], [-1, 0, 0, -1], problem)[0] == [0, -1, 0, -1]


def test_cauchy_draws_follow_the_papers_law():
    problem = sssp.Instance([W("s", "a", 0, 210, 10)])
    random.seed(0)
    draws = [sssp.init_cauchy(problem, spread=0.1)[0] + random.random() - 0.5 for _ in range(600)]
    law = stats.cauchy(100, 20)
    low, high = law.cdf([-0.5, 200.5])
    assert stats.kstest(draws, lambda t: (law.cdf(t) - low) / (high - low)).pvalue > 0.01


def test_a_draw_is_trimmed_by_its_neighbours():
    problem = sssp.Instance([W("s", "a", 40, 50, 10, 9), W("s", "b", 20, 99, 10)])
    random.seed(0)
    starts = {problem.observations(sssp.init_cauchy(problem, 100))[1].start_s for _ in range(300)}
    assert starts == set(range(72, 90))


def test_crossover_at_an_instant_swaps_what_follows_it():
    problem = sssp.Instance([W("s", f"t{n}", 100 * n, 100 * n + 11, 10) for n in range(6)])
    random.seed(0)
    cuts = set()
    for _ in range(60):
        first, second = sssp.cx_instant([0] * 6, [1] * 6, problem, seam_s=0)
        assert first == sorted(first) and second == sorted(second, reverse=True)
        cuts.add(first.count(0))
    assert cuts == {1, 2, 3, 4, 5, 6}


def test_the_distance_by_its_definition():
    windows = [W("s", "a", 0, 19, 10), W("r", "a", 0, 10, 10), W("s", "b", 90, 100, 10)]
    problem = sssp.Instance([*windows, W("s", "c", 200, 210, 10)])
    distance = sssp.make_toolbox(problem).distance
    assert distance([0, 0, -1], [0, 0, -1]) == distance([-1] * 3, [-1] * 3) == 0
    assert distance([0, 0, -1], [10, 0, -1]) == distance([0, 0, -1], [0, -1, -1]) == 0.5
    assert distance([0, 0, -1], [4, 0, -1]) == pytest.approx(0.2)
    assert distance([0, 0, -1], [-1, -1, 0]) == distance([-1, -1, 0], [0, 0, -1]) == 1


def test_distinct_survival():
    best, copy, older, newer = scored([1], 9), scored([1], 9), scored([2], 5), scored([3], 5)
    population = [best, older, copy, newer, scored([4], 1)]
    assert sssp.sel_distinct(population, 2) == [[1], [3]]
    assert sssp.sel_distinct(population[:3] * 2, 4) == [[1], [2], [1], [1]]
    with pytest.warns(UserWarning, match="nothing is selected"):
        sssp.sel_distinct(population, 5)


def test_diverse_survival_keeps_the_best_and_the_unlike():
    problem = sssp.Instance([W("s", f"t{n}", 100 * n, 100 * n + 29, 10) for n in range(4)])
    alike = [scored([n, 0, -1, -1], 10 - n) for n in range(4)]
    unlike = scored([-1, -1, 0, 0], 7.5)
    population = [*alike, sssp.clone(alike[0]), unlike]
    assert sssp.sel_diverse(population, 5, problem) == [*alike[:3], unlike, alike[3]]
    kept = sssp.sel_diverse(population, 3, problem, elite=1, neighbours=1)
    assert kept[0] == alike[0] and unlike in kept and unlike not in sssp.sel_distinct(population, 3)


def test_first_plans_are_good_and_varied(day):
    random.seed(0)
    toolbox, greedy = sssp.make_toolbox(day), sssp.run(day, "greedy").weight
    population = toolbox.population(n=10)
    assert np.mean([toolbox.evaluate(one) for one in population]) > 0.94 * greedy
    assert min(itertools.starmap(toolbox.distance, itertools.combinations(population, 2))) > 0.1


@pytest.mark.parametrize("encoding", ["permutation", "keys"])
@pytest.mark.parametrize("decoder", ["insert", "append"])
def test_orders_begin_greedy_and_can_be_improved(day, encoding, decoder):
    random.seed(0)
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
    random.seed(0)
    toolbox = sssp.make_toolbox(problem)
    population = toolbox.population(n=20)
    algorithms.eaMuPlusLambda(population, toolbox, 20, 20, 0.5, 0.5, 20, verbose=False)
    plan = sssp.make_result(problem, population[0])
    assert plan.gap < 0.02 and plan.weight > 1.04 * sssp.run(problem, "greedy").weight
    assert len(set(map(tuple, population))) == 20


def test_memetic_finds_small_optima_and_nears_the_bound(day):
    for n, setup in enumerate(SETUPS):
        instance = random_instance(5 * n, setup)
        found = sssp.run(instance, "memetic", seed=0, max_evaluations=20)
        assert found.weight == pytest.approx(brute_force(instance))
    assert sssp.plan(day, "memetic", seed=0, max_evaluations=60).gap < 0.015


def test_each_operator_is_a_public_function_for_any_toolbox(day):
    toolbox = sssp.make_toolbox(day)
    for name in "individual", "mate", "mutate", "select", "repair", "local_search", "distance":
        function = getattr(toolbox, name).func
        assert inspect.isfunction(function) and getattr(sssp, function.__name__) is function
    own = base.Toolbox()
    own.register("mutate", sssp.mut_ruin, problem=day, moves=0)
    one = sssp.init_greedy(day)
    assert own.mutate(list(one)) == (one,)


def test_a_seed_alone_fixes_every_operator(day):
    def run():
        random.seed(3)
        one, other = sssp.init_greedy(day), sssp.init_cauchy(day)
        for mutate in sssp.mut_cauchy, sssp.mut_replan, sssp.mut_ruin:
            mutate(one, day)
        return sssp.cx_optimal(*sssp.cx_instant(one, other, day), day)

    assert run() == run()


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda day: sssp.init_greedy(sssp.load("formosat2-a")), "for a fleet or an instance"),
        (lambda day: sssp.mut_ruin(sssp.init_order(day), day), "not for a permutation"),
        (lambda day: sssp.mut_ruin([0, 0], day), "2 genes for 250 requests"),
        (lambda day: sssp.mut_ruin(wild(day), day, offers=999), "offers must be from 1 to 256"),
        (lambda day: sssp.mut_ruin(wild(day), day, temperature=-1), "temperature must be at"),
        (lambda day: sssp.init_cauchy(day, spread="wide"), "spread must be a finite number"),
        (lambda day: sssp.repair_plan(["a"] * 250, day), "genes are numbers"),
    ],
)
def test_what_is_refused(day, call, message):
    with pytest.raises(sssp.InputError, match=message):
        call(day)


def test_an_instance_in_which_nothing_fits():
    problem = sssp.Instance([W("s", "a", 0, 3, 5)])
    one, other = sssp.init_greedy(problem), sssp.init_cauchy(problem)
    for mutate in sssp.mut_cauchy, sssp.mut_replan, sssp.mut_ruin, sssp.improve_plan:
        assert mutate(one, problem) == ([-1],)
    assert sssp.cx_optimal(*sssp.cx_instant(one, other, problem), problem) == ([-1], [-1])
