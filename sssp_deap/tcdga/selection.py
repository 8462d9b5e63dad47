"""Survival: the best k, by one objective or by several."""

import sys
import warnings
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import moocore
import numpy as np
from deap.tools.emo import assignCrowdingDist

from .individual import Individual, genotype

_weighted = attrgetter("fitness.wvalues")
_SELECTS_NOTHING = (
    "the best {k} of {k} individuals are all of them, so nothing is selected. eaSimple calls "
    "select in this way: use eaMuPlusLambda, or for one objective "
    'toolbox.register("select", tools.selTournament, tournsize=3)'
)


def sel_truncation(individuals: Sequence[Any], k: int) -> list[Any]:
    """The best `k`; of equals, the earlier. On parents plus children this is steps C and E."""
    if k == len(individuals) > 1:
        warnings.warn(_SELECTS_NOTHING.format(k=k), stacklevel=2)
    return sorted(individuals, key=_weighted, reverse=True)[:k]


def sel_distinct(individuals: Sequence[Individual], k: int) -> list[Individual]:
    """Truncation in which no genes survive twice, unless there are too few others to make `k`.

    Of equals it takes the later, so that children replace parents and the search crosses plateaus.
    """
    if k == len(individuals) > 1:
        warnings.warn(_SELECTS_NOTHING.format(k=k), stacklevel=2)
    distinct, copies, seen = list[Individual](), list[Individual](), set()
    for individual in best_first(individuals):
        genes = genotype(individual)
        (copies if genes in seen else distinct).append(individual)
        seen.add(genes)
    return (distinct + copies)[:k]


def best_first(individuals: Sequence[Individual]) -> list[Individual]:
    """Of equals, the later."""
    return sorted(individuals, key=_weighted)[::-1]


def sel_nsga2(individuals: Sequence[Any], k: int) -> list[Any]:
    """DEAP's `selNSGA2`, with moocore's much faster sort. The best front comes first."""
    if not individuals:
        return []
    # Elsewhere, selecting all is the usual way to assign crowding distances.
    if k == len(individuals) and sys._getframe(1).f_code.co_name == "eaSimple":
        warnings.warn(_SELECTS_NOTHING.format(k=k), stacklevel=2)
    ranks = moocore.pareto_rank(-np.array([one.fitness.wvalues for one in individuals]))
    chosen: list[Any] = []
    for rank in np.unique(ranks):
        if len(chosen) >= k:
            break
        front = [individuals[n] for n in np.flatnonzero(ranks == rank).tolist()]
        assignCrowdingDist(front)
        chosen += sorted(front, key=lambda one: one.fitness.crowding_dist, reverse=True)
    return chosen[:k]
