"""NSGA-II (Deb and others, 2002) over a toolbox, with two ways to choose and mate parents."""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

import numpy as np
from deap import base

from ..runs.run import Run
from ..tcdga.individual import Individual
from ..tcdga.selection import sel_nsga2

#: From parents that are sorted by front and crowding, so many children that are yet to be mutated.
Breed = Callable[[base.Toolbox, Sequence[Individual], int], Iterator[Individual]]

_CROSSOVER_PROBABILITY = 0.5
_SUITORS = 6


def by_tournaments(
    toolbox: base.Toolbox, parents: Sequence[Individual], count: int
) -> Iterator[Individual]:
    """A tournament is won by the lower index."""

    def winner() -> Individual:
        return toolbox.clone(parents[int(min(random.random(), random.random()) * len(parents))])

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
    ranges = np.ptp(points, axis=0)
    points = points / np.where(ranges > 0, ranges, 1)
    for turn in range(count):
        own = turn % len(parents)
        others = [n for n in range(len(parents)) if n != own] or [own]
        suitors = random.sample(others, min(_SUITORS, len(others)))
        nearest = suitors[np.abs(points[suitors] - points[own]).sum(axis=1).argmin()]
        yield toolbox.mate(toolbox.clone(parents[own]), toolbox.clone(parents[nearest]))[0]


def nsga2(toolbox: base.Toolbox, size: int, run: Run, breed: Breed = by_tournaments) -> None:
    parents = sel_nsga2(run.score(toolbox.population(n=run.room(size))), size)
    while run.goes_on(parents):
        waiting = takewhile(lambda _: not run.is_spent, breed(toolbox, parents, run.room(size)))
        children = run.score([toolbox.mutate(child)[0] for child in waiting])
        distinct = {one.fitness.wvalues: one for one in parents + children}
        parents = sel_nsga2(list(distinct.values()), size)
