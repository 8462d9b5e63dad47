"""A genetic algorithm on permutations of the requests, with a greedy decoder."""

import random
from typing import Any

import numpy as np
from deap import algorithms, tools

import sssp_deap as sssp


def ga(
    problem: Any,
    warm_start: Any = (),
    population: int = 20,
    crossover_rate: float = 0.3,
    blur: float = 0.1,
) -> None:
    """(μ+λ) with partially matched crossover, from greedy orders that are blurred by `blur`."""
    toolbox = sssp.make_toolbox(problem, encoding="permutation")
    toolbox.register("mutate", move_one)
    toolbox.register("select", newest_best)
    windows = problem.instance.arrays
    urgency = np.zeros(len(problem.ids))
    np.maximum.at(urgency, windows.request, windows.weight / (windows.duration_s + 15))
    parents = toolbox.population(n=population)
    for individual in parents:
        keys = urgency * np.random.lognormal(0, blur, len(urgency))
        individual[:] = np.argsort(-keys).tolist()
    if warm_start:
        parents[0] = toolbox.encode(warm_start)
    rates = crossover_rate, 1 - crossover_rate
    while True:
        algorithms.eaMuPlusLambda(
            parents, toolbox, population, population, *rates, ngen=100, verbose=False
        )


def move_one(individual: Any) -> tuple[Any]:
    """Put a random request at a random place in the order."""
    request = individual.pop(random.randrange(len(individual)))
    individual.insert(random.randint(0, len(individual)), request)
    return (individual,)


def newest_best(individuals: list[Any], k: int) -> list[Any]:
    """Truncation in which a child beats an equal parent, so that the search crosses plateaus."""
    return tools.selBest(individuals[::-1], k)
