"""The loops, watched through the toolbox that they are given."""

import itertools

import pytest
from deap import base, tools

import sssp_deap as sssp
from sssp_deap.runs.run import Run
from sssp_deap.runs.stopping import Limits
from sssp_deap.runs.tracker import BestTracker
from sssp_deap.tcdga.algorithm import breed, memetic
from tests.support.simple_passes import is_uniform


def generations_of(problem, algorithm, **options):
    """The values of each generation's population, and of the individuals scored for it."""
    scored_values, generations = [], []
    distance = sssp.make_toolbox(problem).evaluate

    def record(population):
        generations.append((list(population), scored_values.copy()))
        scored_values.clear()

    def objective(_, starts):
        scored_values.append(distance(starts)[0])
        return scored_values[-1]

    watch = tools.Statistics(lambda individual: individual.fitness.values[0])
    watch.register("record", record)
    sssp.solve(problem, algorithm, seed=0, objective=objective, stats=watch, **options)
    return generations


def plain_toolbox(**operators):
    toolbox = base.Toolbox()
    toolbox.register("clone", sssp.clone)
    toolbox.register("mate", lambda first, second: (first, second))
    for name, operator in operators.items():
        toolbox.register(name, operator)
    return toolbox


def test_the_survivors_are_the_best_of_parents_and_children(b):
    generations = generations_of(b, "udga", population=10, max_generations=6)
    assert len(generations) == 7
    for (parents, _), (survivors, children) in itertools.pairwise(generations):
        assert survivors == sorted(parents + children)[:10]


def test_the_baselines_draw_each_generation_anew(b):
    generations = generations_of(b, "uda", population=10, max_evaluations=25)
    assert [len(population) for population, _ in generations] == [10, 10, 5]
    assert len({value for population, _ in generations for value in population}) == 25


@pytest.mark.parametrize("algorithm", ["tcda", "tcdga", "memetic"])
@pytest.mark.parametrize("budget", [3, 10, 11, 27])
def test_the_budget_can_end_any_generation(b, algorithm, budget):
    result = sssp.solve(b, algorithm, seed=0, population=10, max_evaluations=budget)
    assert result.evaluations == budget


def test_mates_are_any_two_different_parents():
    parents = [sssp.Individual([n]) for n in range(4)]
    children = breed(plain_toolbox(), parents, 1200)
    pairs = [
        (first, second) for (first,), (second,) in zip(children[::2], children[1::2], strict=True)
    ]
    assert is_uniform(pairs, itertools.permutations(range(4), 2))


@pytest.mark.parametrize("count, matings", [(0, 0), (1, 1), (2, 1), (5, 3)])
def test_breeding_mutates_each_child_once_and_no_parent(count, matings):
    mated = []

    def mate(*pair):
        mated.append(pair)
        return pair

    def mutate(child):
        child[0] += 1
        return (child,)

    parents = [sssp.Individual([0]), sssp.Individual([0])]
    assert breed(plain_toolbox(mate=mate), parents, count) == [[0]] * count
    assert len(mated) == matings
    assert breed(plain_toolbox(mutate=mutate), parents, count) == [[1]] * count
    assert parents == [[0], [0]]


def run_memetic(first_genes, child_genes, niche):
    """One generation in which a gene is its own value. Returns what was searched and selected."""
    searched, offered, populations = [], [], []
    new_genes = iter(child_genes)

    def select(individuals, k):
        offered.append(sorted(individuals))
        return sssp.sel_truncation(individuals, k)

    toolbox = plain_toolbox(
        population=lambda n: [sssp.Individual([gene]) for gene in first_genes],
        mutate=lambda child: (sssp.Individual([next(new_genes)]),),
        local_search=lambda child, evaluate, max_evaluations: searched.append(evaluate(child)[0]),
        select=select,
    )
    watch = tools.Statistics(lambda individual: individual[0])
    watch.register("record", lambda genes: populations.append(list(genes)))
    memetic(
        toolbox,
        len(first_genes),
        Run(BestTracker(tuple, list), Limits(max_generations=1), watch),
        niche,
    )
    return searched, offered, populations[-1]


def test_local_search_starts_from_the_best_child_and_from_any():
    searched = [run_memetic([1, 2, 3], [6, 4, 5], tuple)[0] for _ in range(90)]
    assert {best for best, _ in searched} == {4}
    assert is_uniform([other for _, other in searched], [4, 5, 6])


def test_only_the_best_of_a_niche_survives():
    def tens(individual):
        return individual[0] // 10

    assert run_memetic([21, 12, 35], [11, 22, 5], tens)[1:] == (
        [[[5], [11], [21], [35]]],
        [5, 11, 21],
    )
    # With no more niches than places, there is nothing to select.
    assert run_memetic([21, 12, 35], [11, 22, 36], tens)[1:] == ([], [11, 21, 35])
