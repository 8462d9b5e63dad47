"""How far apart plans are, and a survival that keeps them apart."""

from collections.abc import Hashable, Sequence

import numpy as np
from deap import gp

from ..errors import whole
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.spans import NONE
from ..tcdga.individual import Individual, genotype
from ..tcdga.selection import best_first
from .encodings.genes import instance_of, spelled


def plan_distance(ind1: Individual, ind2: Individual, problem: FleetProblem) -> float:
    """Of the requests that either serves, the share that they serve differently: from 0 to 1.

    A request counts in full unless both serve it in one window. Then it counts by how much of the
    window lies between their starts.
    """
    return _distances([ind1, ind2], problem).item(0, 1)


def sel_diverse(
    individuals: Sequence[Individual],
    k: int,
    problem: FleetProblem,
    elite: int = 4,
    neighbours: int = 5,
) -> list[Individual]:
    """The survival of hybrid genetic search (Vidal, 2022), for one objective. The best comes first.

    Copies go first. Then goes whichever is worst by two ranks added up: that of its fitness, and
    that of its mean `plan_distance` to its nearest `neighbours`. The second rank counts for so
    little that the best `elite` stay.

    The distance between two dispatching rules is the share of their subtrees that only one has.
    """
    elite, neighbours = whole("elite", elite, 1), whole("neighbours", neighbours, 1)
    ranked = best_first(individuals)
    are_rules = any(isinstance(one, gp.PrimitiveTree) for one in ranked)
    distances = _tree_distances(ranked) if are_rules else _distances(ranked, problem)
    alive = np.arange(len(ranked))
    while len(alive) > whole("k", k, 0):
        alive = np.delete(alive, _least_fit(distances[np.ix_(alive, alive)], elite, neighbours))
    return [ranked[n] for n in alive.tolist()]


def _least_fit(distances: np.ndarray, elite: int, neighbours: int) -> int:
    """The place of the one to go, among individuals that come best first."""
    size = len(distances)
    copies = np.flatnonzero(np.tril(distances == 0, -1).any(axis=1))
    if len(copies) or size <= elite:
        return int(copies[-1]) if len(copies) else size - 1
    room = np.sort(distances, axis=1)[:, 1 : 1 + neighbours].mean(axis=1)
    crowding_rank = np.argsort(np.argsort(-room, kind="stable"))
    return int(np.argmax(np.arange(size) + (1 - elite / size) * crowding_rank))


def _distances(individuals: Sequence[Individual], problem: FleetProblem) -> np.ndarray:
    instance = instance_of(problem)
    exact, ticks = instance.spans.exact, instance.spans.exact_ticks
    starts_in_span = ticks.counts
    #: For each plan and request: a place on a line, on which spans are 1 long and 1 apart.
    places = np.full((len(individuals), len(instance.ids)), -2.0)
    for row, individual in zip(places, individuals, strict=True):
        starts = spelled(individual, instance)
        used = np.flatnonzero(starts != NONE)
        offsets = starts[used] - ticks.first[used]
        row[exact.request[used]] = 2 * used + offsets / starts_in_span[used]
    is_served, distances = places >= 0, np.zeros((len(places), len(places)))
    for n in range(1, len(places)):
        differing = np.minimum(abs(places[:n] - places[n]), 1).sum(axis=1)
        distances[n, :n] = differing / (is_served[:n] | is_served[n]).sum(axis=1).clip(1)
    return distances + distances.T


def _subtrees(tree: gp.PrimitiveTree) -> set[tuple[Hashable, ...]]:
    nodes = genotype(tree)
    return {nodes[tree.searchSubtree(root)] for root in range(len(tree))}


def _tree_distances(trees: Sequence[gp.PrimitiveTree]) -> np.ndarray:
    subtrees = [_subtrees(tree) for tree in trees]
    return np.array([[len(a ^ b) / len(a | b) for b in subtrees] for a in subtrees])
