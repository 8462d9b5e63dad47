"""Which way an operator searches for an individual, when there is more to it than weight."""

import random
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..engine.local_search import Workshop, thread_workshop
from ..engine.tables.problem_data import tabulated
from ..engine.weight_vectors import Compass, Heading
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import FLEET_UNITS, Objective, objective_tuple, senses_of
from ..tcdga.individual import Individual
from .encodings.genes import Maker, genes_of, instance_of, read


class Steering:
    """For one call of an operator. It is seeded from `random`."""

    def __init__(self, problem: FleetProblem, objectives: Sequence[Objective]) -> None:
        tables = tabulated(instance_of(problem))
        self._objectives = objective_tuple(objectives, list(FLEET_UNITS))
        self._seed = random.getrandbits(62)
        #: It goes by weight.
        self.plain = thread_workshop(tables, self._seed)
        self.compass = Compass(tables, self._objectives)

    def heading(
        self, individual: object, direction: Sequence[float] | None, veer: float = 0
    ) -> Heading:
        """That of a given direction; or else the individual's own, veered; or else a random one."""
        compass, rng = self.compass, self.plain.bench.rng
        if direction is not None:
            return compass.of_direction(direction)
        if len(compass.terms) == 1:
            return (1.0,)
        own = getattr(individual, "heading", ())
        if len(own) == len(compass):
            return compass.veered(own, veer, rng)
        return compass.at_random(rng)

    def is_heavy_end(self, heading: Heading) -> bool:
        return len(self._objectives) > 1 and self.compass.is_for_weight(heading)

    def aimed(self, individual: Individual, heading: Heading) -> tuple[Workshop, np.ndarray]:
        """A workshop that searches that way, and what pays there of the individual's plan."""
        starts = read(individual, self.plain)
        shop = self.compass.workshop(heading, starts, self._seed)
        _remember(individual, heading)
        return shop, shop.pruned(starts)

    def first(self, heading: Heading, blur: float, maker: Maker | None) -> Individual:
        starts = self.compass.first_plan(heading, blur, random.getrandbits(62))
        genes = genes_of(starts, self.plain)
        individual = maker(genes) if maker else Individual(genes, senses_of(self._objectives))
        _remember(individual, heading)
        return individual


def anchor(
    population: Sequence[Individual], problem: FleetProblem, objectives: Sequence[Objective]
) -> None:
    """Head the heaviest plan for weight alone. Left to itself, that heading can die out."""
    if "weight" in objectives:
        compass = Compass(tabulated(instance_of(problem)), objectives)
        heaviest = max(population, key=lambda one: one.fitness.values[objectives.index("weight")])
        _remember(heaviest, compass.of_direction([float(one == "weight") for one in objectives]))


def _remember(individual: Individual, heading: Heading) -> None:
    if len(heading) > 1:
        with suppress(AttributeError):  # a bare list
            individual.heading = heading  # type: ignore[attr-defined]
