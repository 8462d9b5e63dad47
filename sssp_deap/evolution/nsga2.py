"""NSGA-II (Deb and others, 2002) over a toolbox."""

import random
from collections.abc import Sequence
from typing import Any

import moocore
import numpy as np
from deap import base
from deap.tools.emo import assignCrowdingDist

from .run import Run

_CROSSOVER_PROBABILITY = 0.5


def sel_nsga2(individuals: Sequence[Any], k: int) -> list[Any]:
    """DEAP's `selNSGA2`, with moocore's much faster sort. The best front comes first."""
    if not individuals:
        return []
    ranks = moocore.pareto_rank(-np.array([one.fitness.wvalues for one in individuals]))
    chosen: list[Any] = []
    for rank in np.unique(ranks):
        if len(chosen) >= k:
            break
        front = [individuals[n] for n in np.flatnonzero(ranks == rank).tolist()]
        assignCrowdingDist(front)
        chosen += sorted(front, key=lambda one: one.fitness.crowding_dist, reverse=True)
    return chosen[:k]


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
        children = run.score([toolbox.mutate(child)[0] for child in children[:count]])
        distinct = {one.fitness.wvalues: one for one in parents + children}
        parents = sel_nsga2(list(distinct.values()), size)
