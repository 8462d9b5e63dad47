"""Which way an operator searches for an individual, when there is more to it than weight."""

import random
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..engine.local_search import LocalSearch, thread_search
from ..engine.tables.problem_data import problem_data
from ..engine.weight_vectors import WeightVector, WeightVectors
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import FLEET_UNITS, Objective, objective_tuple, senses_of
from ..tcdga.individual import Individual
from .encodings.genes import Maker, genes_of, instance_of, read


class Steering:
    """For one call of an operator. It is seeded from `random`."""

    def __init__(self, problem: FleetProblem, objectives: Sequence[Objective]) -> None:
        tables = problem_data(instance_of(problem))
        self._objectives = objective_tuple(objectives, list(FLEET_UNITS))
        self._seed = random.getrandbits(62)
        #: It goes by weight.
        self.plain = thread_search(tables, self._seed)
        self.vectors = WeightVectors(tables, self._objectives)

    def heading(
        self, individual: object, direction: Sequence[float] | None, veer: float = 0
    ) -> WeightVector:
        """That of a given direction; or else the individual's own, veered; or else a random one."""
        vectors, rng = self.vectors, self.plain.editor.rng
        if direction is not None:
            return vectors.of_direction(direction)
        if len(vectors.terms) == 1:
            return (1.0,)
        own = getattr(individual, "heading", ())
        if len(own) == len(vectors):
            return vectors.veered(own, veer, rng)
        return vectors.at_random(rng)

    def is_heavy_end(self, heading: WeightVector) -> bool:
        return len(self._objectives) > 1 and self.vectors.is_for_weight(heading)

    def aimed(
        self, individual: Individual, heading: WeightVector
    ) -> tuple[LocalSearch, np.ndarray]:
        """A workshop that searches that way, and what pays there of the individual's plan."""
        starts = read(individual, self.plain)
        search = self.vectors.workshop(heading, starts, self._seed)
        _remember(individual, heading)
        return search, search.pruned(starts)

    def first(self, heading: WeightVector, blur: float, maker: Maker | None) -> Individual:
        starts = self.vectors.first_plan(heading, blur, random.getrandbits(62))
        genes = genes_of(starts, self.plain)
        individual = maker(genes) if maker else Individual(genes, senses_of(self._objectives))
        _remember(individual, heading)
        return individual


def anchor(
    population: Sequence[Individual], problem: FleetProblem, objectives: Sequence[Objective]
) -> None:
    """Head the heaviest plan for weight alone. Left to itself, that heading can die out."""
    if "weight" in objectives:
        vectors = WeightVectors(problem_data(instance_of(problem)), objectives)
        heaviest = max(population, key=lambda one: one.fitness.values[objectives.index("weight")])
        _remember(heaviest, vectors.of_direction([float(one == "weight") for one in objectives]))


def _remember(individual: Individual, heading: WeightVector) -> None:
    if len(heading) > 1:
        with suppress(AttributeError):  # a bare list
            individual.heading = heading  # type: ignore[attr-defined]
