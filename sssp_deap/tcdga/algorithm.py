"""The paper's algorithms, and our memetic one, as loops over a DEAP toolbox.

`size` is the paper's M. A `Run` scores individuals, keeps the best, and says when to stop.
`run.room(size)` is `size`, or fewer if the budget of evaluations is nearly spent.
"""

import random
from collections.abc import Callable, Hashable

from deap import base

from ..runs.run import Run
from .individual import Individual
from .selection import by_fitness

_LOCAL_SEARCH_EVALUATIONS = 2000


def genetic(toolbox: base.Toolbox, size: int, run: Run) -> None:
    """Steps A to F. This is TCDGA if step A makes Cauchy draws, and UDGA if uniform ones."""
    parents = run.score(toolbox.population(n=run.room(size)))  # A
    while run.goes_on(parents):  # F
        children = run.score(breed(toolbox, parents, run.room(size)))  # B, D
        parents = toolbox.select(parents + children, size)  # C, E


def breed(toolbox: base.Toolbox, parents: list[Individual], count: int) -> list[Individual]:
    """Steps B and D: mate copies of random pairs of parents until there are `count` children.

    The paper has no mutation. If the toolbox has one, we apply it to every child.
    """
    children: list[Individual] = []
    size = len(parents)
    clone, mate = toolbox.clone, toolbox.mate
    while len(children) < count:
        i = int(random.random() * size)
        j = (i + 1 + int(random.random() * (size - 1))) % size  # any parent but i
        children += mate(clone(parents[i]), clone(parents[j]))
    if hasattr(toolbox, "mutate"):
        return [toolbox.mutate(child)[0] for child in children[:count]]
    return children[:count]


def keep_best(toolbox: base.Toolbox, size: int, run: Run) -> None:
    """The paper's baselines, TCDA and UDA: repeat step A, while the run keeps the best draw."""
    while run.goes_on(run.score(toolbox.population(n=run.room(size)))):
        pass


def memetic(
    toolbox: base.Toolbox, size: int, run: Run, niche: Callable[[Individual], Hashable]
) -> None:
    """Our memetic algorithm: steps A to F with mutation, local search and niching.

    Local search improves the best child of each generation, and a random child, which may lead to
    another local optimum. Of the individuals with the same `niche`, only the best can survive.
    """
    parents = run.score(toolbox.population(n=run.room(size)))
    while run.goes_on(parents):
        children = run.score(breed(toolbox, parents, run.room(size)))
        for child in max(children, key=by_fitness), random.choice(children):
            budget = run.room(_LOCAL_SEARCH_EVALUATIONS)
            toolbox.local_search(child, evaluate=run.tracker.evaluate, max_evaluations=budget)
        worst_first = sorted(parents + children, key=by_fitness)
        best_of_niche = {niche(individual): individual for individual in worst_first}
        if len(best_of_niche) > size:
            parents = toolbox.select(list(best_of_niche.values()), size)
        else:
            parents = sorted(best_of_niche.values(), key=by_fitness, reverse=True)
