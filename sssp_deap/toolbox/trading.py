"""Operators for objectives other than weight alone, which also make smaller plans."""

import random
from collections.abc import Sequence

import numpy as np

from ..evolution.individual import Individual, maker
from ..fleet.kernels.tables import NONE
from ..fleet.orbital import FleetProblem
from ..model.objectives import Objective, senses_of
from .genes import Maker, genes_of, read, workshop_of, written
from .operators import cx_optimal, mut_ruin


class Trading:
    def __init__(
        self, problem: FleetProblem, objectives: Sequence[Objective], kind: Maker | None
    ) -> None:
        self._problem, self._make = problem, maker(kind, senses_of(objectives))
        self._favours_less = any(sense < 0 for sense in senses_of(objectives))

    def individual(self) -> Individual:
        """Each satellite in random order takes its best path under blurred weights.

        Where an objective favours serving less, only a random share of the requests is offered.
        """
        shop = workshop_of(self._problem)
        bidders, starts = shop.bidders, shop.tables.spans.empty_plan()
        share = 2 * random.random() if self._favours_less else 1
        offered = shop.bench.rng.random(len(bidders.weights)) < share
        bidders.replan(starts, bidders.weights * offered, np.zeros(len(offered)), 1.0)
        return self._make(genes_of(bidders.settled(starts), shop))

    def mate(self, ind1: Individual, ind2: Individual) -> tuple[Individual, Individual]:
        """Cut both plans at one instant and swap the halves."""
        if not self._favours_less:
            return cx_optimal(ind1, ind2, self._problem)
        shop = workshop_of(self._problem)
        one, other = read(ind1, shop), read(ind2, shop)
        early = shop.tables.spans.safe.first_s < random.random() * self._problem.duration_s
        first, second = (
            shop.bidders.settled(np.where(early, *pair)) for pair in ((one, other), (other, one))
        )
        return written(ind1, first, shop), written(ind2, second, shop)

    def mutate(self, individual: Individual) -> tuple[Individual]:
        """Where an objective favours serving less, half the mutations drop observations."""
        if not self._favours_less or random.random() < 0.5:
            return mut_ruin(individual, self._problem)
        shop = workshop_of(self._problem)
        starts, tables = read(individual, shop), shop.tables
        used = np.flatnonzero(starts != NONE)
        costs = tables.waits_s(starts, used), tables.spans.loose.duration_s[used], 1
        blur = shop.bench.rng.uniform(0.5, 1.5, len(used))
        worth = tables.weight[used] / random.choice(costs) * blur
        dropped = int((1 + len(used) / 4) ** random.random())
        starts[used[np.argsort(worth)[:dropped]]] = NONE
        return (written(individual, shop.bench.load(starts), shop),)
