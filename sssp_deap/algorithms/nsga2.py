"""NSGA-II (Deb and others, 2002) over a toolbox, with two ways to choose and mate parents."""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

import numpy as np
from deap import base

from ..model.indicators import ranges_of
from ..runs.run import Run
from ..tcdga.individual import Individual
from ..tcdga.selection import sel_nsga2

#: Makes so many children, not yet mutated, from parents that are sorted by rank and crowding.
Breed = Callable[[base.Toolbox, Sequence[Individual], int], Iterator[Individual]]

_CROSSOVER_PROBABILITY = 0.5
#: A parent mates with the nearest of this many others.
_MATE_CANDIDATES = 6


def by_tournaments(
    toolbox: base.Toolbox, parents: Sequence[Individual], count: int
) -> Iterator[Individual]:
    """Binary tournaments. The parents are sorted, so the lower of two random indices wins."""

    def winner() -> Individual:
        lower_draw = min(random.random(), random.random())
        return toolbox.clone(parents[int(lower_draw * len(parents))])

    children: list[Individual] = []
    while len(children) < count:
        pair = winner(), winner()
        children += toolbox.mate(*pair) if random.random() < _CROSSOVER_PROBABILITY else pair
    return iter(children[:count])


def with_neighbours(
    toolbox: base.Toolbox, parents: Sequence[Individual], count: int
) -> Iterator[Individual]:
    """Each parent in turn mates with the nearest of a few others, by their objectives.

    Plans that lie far apart on a front have little that they could give each other.
    """
    points = np.array([one.fitness.values for one in parents])
    points = points / ranges_of(points)
    for turn in range(count):
        own = turn % len(parents)
        others = [n for n in range(len(parents)) if n != own] or [own]
        candidates = random.sample(others, min(_MATE_CANDIDATES, len(others)))
        nearest = candidates[np.abs(points[candidates] - points[own]).sum(axis=1).argmin()]
        yield toolbox.mate(toolbox.clone(parents[own]), toolbox.clone(parents[nearest]))[0]


def nsga2(toolbox: base.Toolbox, size: int, run: Run, breed: Breed = by_tournaments) -> None:
    parents = sel_nsga2(run.score(toolbox.population(n=run.room(size))), size)
    while run.goes_on(parents):
        offspring = breed(toolbox, parents, run.room(size))
        in_budget = takewhile(lambda _: not run.is_spent, offspring)
        children = run.score([toolbox.mutate(child)[0] for child in in_budget])
        distinct = {member.fitness.wvalues: member for member in parents + children}
        parents = sel_nsga2(list(distinct.values()), size)
