"""A genetic algorithm on permutations of the requests, with a greedy decoder."""

import random
from collections.abc import Sequence

import numpy as np
from deap import algorithms, tools

import sssp_deap as sssp


def ga(
    problem: sssp.Fleet | sssp.Instance,
    warm_start: sssp.Plan | Sequence[sssp.Observation] = (),
    population: int = 20,
    crossover_rate: float = 0.3,
    blur: float = 0.1,
) -> None:
    """(μ+λ) with partially matched crossover, from greedy orders with log-normal noise `blur`."""
    toolbox = sssp.make_toolbox(problem, encoding="permutation")
    toolbox.register("mutate", mut_move)
    toolbox.register("select", sel_newest_best)
    windows = problem.instance.arrays
    priority = np.zeros(len(problem.ids))
    np.maximum.at(priority, windows.request, windows.weight / (windows.duration_s + 15))
    parents = toolbox.population(n=population)
    for individual in parents:
        keys = priority * np.random.lognormal(0, blur, len(priority))
        individual[:] = np.argsort(-keys).tolist()
    if warm_start:
        parents[0] = toolbox.encode(warm_start)
    rates = crossover_rate, 1 - crossover_rate
    while True:
        algorithms.eaMuPlusLambda(
            parents, toolbox, population, population, *rates, ngen=100, verbose=False
        )


def mut_move(individual: sssp.Individual) -> tuple[sssp.Individual]:
    """Put a random request at a random place in the order."""
    request = individual.pop(random.randrange(len(individual)))
    individual.insert(random.randint(0, len(individual)), request)
    return (individual,)


def sel_newest_best(individuals: list[sssp.Individual], k: int) -> list[sssp.Individual]:
    """Truncation in which a child beats an equal parent, so that the search crosses plateaus."""
    return tools.selBest(individuals[::-1], k)
