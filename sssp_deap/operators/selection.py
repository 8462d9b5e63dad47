"""A distance between plans, and a survival selection that keeps a population diverse."""

from collections.abc import Hashable, Sequence

import numpy as np
from deap import gp

from ..errors import whole
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.spans import NONE
from ..tcdga.individual import Individual, genotype
from ..tcdga.selection import best_first
from .common import instance_of
from .encodings.genes import decode


def plan_distance(ind1: Individual, ind2: Individual, problem: FleetProblem) -> float:
    """The mean difference, from 0 to 1, over the requests that either plan serves.

    A request differs by 1 unless both serve it in the same window. Then it differs by the share of
    the window that lies between their starts.
    """
    return _plan_distances([ind1, ind2], problem).item(0, 1)


def sel_diverse(
    individuals: Sequence[Individual],
    k: int,
    problem: FleetProblem,
    elite: int = 4,
    neighbours: int = 5,
) -> list[Individual]:
    """Select `k` survivors, best first, as hybrid genetic search does (Vidal, 2022).

    It is for one objective. Copies are removed first, and then the worst by the sum of two ranks:
    by fitness, and by mean `plan_distance` to the nearest `neighbours`. The second rank is scaled
    down so that the best `elite` stay.

    The distance between two dispatching rules is the share of their subtrees that only one has.
    """
    elite = whole("elite", elite, 1)
    neighbours = whole("neighbours", neighbours, 1)
    k = whole("k", k, 0)
    ranked = best_first(individuals)
    are_rules = any(isinstance(one, gp.PrimitiveTree) for one in ranked)
    distances = _tree_distances(ranked) if are_rules else _plan_distances(ranked, problem)
    alive = np.arange(len(ranked))
    while len(alive) > k:
        alive = np.delete(alive, _next_to_go(distances[np.ix_(alive, alive)], elite, neighbours))
    return [ranked[n] for n in alive.tolist()]


def _next_to_go(distances: np.ndarray, elite: int, neighbours: int) -> int:
    """The index of the individual to remove, among some that are sorted best first."""
    size = len(distances)
    copies = np.flatnonzero(np.tril(distances == 0, -1).any(axis=1))
    if len(copies):
        return int(copies[-1])
    if size <= elite:
        return size - 1
    diversity = np.sort(distances, axis=1)[:, 1 : 1 + neighbours].mean(axis=1)
    diversity_rank = np.argsort(np.argsort(-diversity, kind="stable"))
    return int(np.argmax(np.arange(size) + (1 - elite / size) * diversity_rank))


def _plan_distances(individuals: Sequence[Individual], problem: FleetProblem) -> np.ndarray:
    spans = instance_of(problem).spans
    starts_in_span = spans.exact_ticks.counts
    # Each start is a position on a line, where spans are 1 long and 1 apart. Unserved is -2.
    positions = np.full((len(individuals), len(spans.ids)), -2.0)
    for row, individual in zip(positions, individuals, strict=True):
        starts = decode(individual, problem)
        used = np.flatnonzero(starts != NONE)
        offsets = starts[used] - spans.exact_ticks.first[used]
        row[spans.exact.request[used]] = 2 * used + offsets / starts_in_span[used]
    is_served = positions >= 0
    distances = np.zeros((len(positions), len(positions)))
    for n in range(1, len(positions)):
        differing = np.minimum(abs(positions[:n] - positions[n]), 1).sum(axis=1)
        distances[n, :n] = differing / (is_served[:n] | is_served[n]).sum(axis=1).clip(1)
    return distances + distances.T


def _subtrees(tree: gp.PrimitiveTree) -> set[tuple[Hashable, ...]]:
    nodes = genotype(tree)
    return {nodes[tree.searchSubtree(root)] for root in range(len(tree))}


def _tree_distances(trees: Sequence[gp.PrimitiveTree]) -> np.ndarray:
    subtrees = [_subtrees(tree) for tree in trees]
    return np.array([[len(a ^ b) / len(a | b) for b in subtrees] for a in subtrees])
