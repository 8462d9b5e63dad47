"""Steps C and E: choose the survivors, by one objective or by several."""

import sys
import warnings
from collections.abc import Sequence
from operator import attrgetter

import moocore
import numpy as np
from deap.tools.emo import assignCrowdingDist

from ..runs.run import ScoredT
from .individual import IndividualT, genotype

#: The key that sorts individuals from the worst to the best.
by_fitness = attrgetter("fitness.wvalues")


def sel_truncation(individuals: Sequence[ScoredT], k: int) -> list[ScoredT]:
    """Steps C and E: the best `k`, best first. The paper applies it to parents and children.

    The paper does not say how ties are broken. We take the earlier, so a parent beats its copy.
    """
    if k > 1 and k == len(individuals):
        _warn_that_all_survive(k)
    return sorted(individuals, key=by_fitness, reverse=True)[:k]


def sel_distinct(individuals: Sequence[IndividualT], k: int) -> list[IndividualT]:
    """Our truncation without duplicates: a copy survives only if too few others make up `k`.

    Of equals it takes the later, so that children replace parents and the search crosses plateaus.
    """
    if k > 1 and k == len(individuals):
        _warn_that_all_survive(k)
    distinct, copies = [], []
    seen = set()
    for individual in best_first(individuals):
        genes = genotype(individual)
        if genes in seen:
            copies.append(individual)
        else:
            distinct.append(individual)
            seen.add(genes)
    return (distinct + copies)[:k]


def best_first(individuals: Sequence[ScoredT]) -> list[ScoredT]:
    """Sort from the best to the worst. Of equals, the later comes first."""
    return sorted(individuals, key=by_fitness)[::-1]


def sel_nsga2(individuals: Sequence[ScoredT], k: int) -> list[ScoredT]:
    """NSGA-II's selection, for several objectives where the paper has one. Best front first.

    It is DEAP's `selNSGA2`, with moocore's much faster non-dominated sort.
    """
    if not individuals:
        return []
    # Other callers select all on purpose: it is the usual way to assign crowding distances.
    if k == len(individuals) and _is_called_by_ea_simple():
        _warn_that_all_survive(k)
    costs = -np.array([individual.fitness.wvalues for individual in individuals])
    ranks = moocore.pareto_rank(costs)
    chosen: list[ScoredT] = []
    for rank in np.unique(ranks):
        if len(chosen) >= k:
            break
        front = [individuals[n] for n in np.flatnonzero(ranks == rank).tolist()]
        assignCrowdingDist(front)
        chosen += sorted(front, key=attrgetter("fitness.crowding_dist"), reverse=True)
    return chosen[:k]


def _is_called_by_ea_simple() -> bool:
    """Whether the function that asks this was itself called by DEAP's `eaSimple`."""
    return sys._getframe(2).f_code.co_name == "eaSimple"


def _warn_that_all_survive(k: int) -> None:
    warnings.warn(
        f"the best {k} of {k} individuals are all of them, so nothing is selected. eaSimple calls "
        "select in this way: use eaMuPlusLambda, or for one objective "
        'toolbox.register("select", tools.selTournament, tournsize=3)',
        stacklevel=3,
    )
