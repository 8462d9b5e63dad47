"""NSGA-II (Deb and others, 2002) over a toolbox."""

import random
from itertools import takewhile
from typing import Any

from deap import base

from .run import Run
from .selection import sel_nsga2

_CROSSOVER_PROBABILITY = 0.5


def nsga2(toolbox: base.Toolbox, size: int, run: Run) -> None:
    """Parents stay sorted by front and crowding, so a tournament is won by the lower index."""
    parents = sel_nsga2(run.score(toolbox.population(n=run.room(size))), size)

    def winner() -> Any:
        return toolbox.clone(parents[int(min(random.random(), random.random()) * len(parents))])

    while run.goes_on(parents):
        count, children = run.room(size), list[Any]()
        while len(children) < count:
            pair = winner(), winner()
            children += toolbox.mate(*pair) if random.random() < _CROSSOVER_PROBABILITY else pair
        waiting = takewhile(lambda _: not run.is_spent, children[:count])
        children = run.score([toolbox.mutate(child)[0] for child in waiting])
        distinct = {one.fitness.wvalues: one for one in parents + children}
        parents = sel_nsga2(list(distinct.values()), size)
