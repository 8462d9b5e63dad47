"""The paper's algorithms, and the memetic one, as loops over a toolbox."""

import random
from collections.abc import Callable, Hashable
from typing import Any

from deap import base

from ..runs.run import Run

_LOCAL_SEARCH_EVALUATIONS = 2000


def keep_best(toolbox: base.Toolbox, size: int, run: Run) -> None:
    """UDA and TCDA: step A again and again. The run keeps the best."""
    while run.goes_on(run.score(toolbox.population(n=run.room(size)))):
        pass


def genetic(toolbox: base.Toolbox, size: int, run: Run) -> None:
    """UDGA and TCDGA: steps A to F."""
    parents = run.score(toolbox.population(n=run.room(size)))  # A
    while run.goes_on(parents):  # F
        children = run.score(breed(toolbox, parents, run.room(size)))  # B, D
        parents = toolbox.select(parents + children, size)  # C, E


def breed(toolbox: base.Toolbox, parents: list[Any], count: int) -> list[Any]:
    """Mate random pairs until there are `count` children. Mutate them, if there is a mutation."""
    children: list[Any] = []
    size, clone, mate = len(parents), toolbox.clone, toolbox.mate
    while len(children) < count:
        i = int(random.random() * size)
        j = (i + 1 + int(random.random() * (size - 1))) % size
        children += mate(clone(parents[i]), clone(parents[j]))
    if hasattr(toolbox, "mutate"):
        return [toolbox.mutate(child)[0] for child in children[:count]]
    return children[:count]


def memetic(toolbox: base.Toolbox, size: int, run: Run, niche: Callable[[Any], Hashable]) -> None:
    """Steps A to F with mutation, and a local search from two children of each generation.

    One is the best child, to finish what looks good; one is any child, to leave that basin.
    Only the best individual of each `niche` may survive.
    """
    parents = run.score(toolbox.population(n=run.room(size)))
    while run.goes_on(parents):
        children = run.score(breed(toolbox, parents, run.room(size)))
        for child in max(children, key=lambda c: c.fitness.wvalues), random.choice(children):
            budget = run.room(_LOCAL_SEARCH_EVALUATIONS)
            toolbox.local_search(child, evaluate=run.tracker.evaluate, max_evaluations=budget)
        ranked = sorted(parents + children, key=lambda c: c.fitness.wvalues)
        distinct = list({niche(individual): individual for individual in ranked}.values())
        parents = toolbox.select(distinct, size) if len(distinct) > size else _best_first(distinct)


def _best_first(individuals: list[Any]) -> list[Any]:
    return sorted(individuals, key=lambda one: one.fitness.wvalues, reverse=True)
