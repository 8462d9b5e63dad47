"""Weight vectors for the operators, which search a weighted sum of several objectives.

Each individual keeps its own vector in the attribute `heading`, and its clones inherit it.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from ..fleet.objectives.builtin import FLEET_UNITS
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective, objective_tuple
from ..tcdga.individual import Individual
from .common import instance_of

if TYPE_CHECKING:
    from ..engine.weight_vectors import WeightVector, WeightVectors

WEIGHT_ONLY = ("weight",)


def weight_vectors_for(problem: FleetProblem, objectives: Sequence[Objective]) -> "WeightVectors":
    from ..engine.tables.problem_data import problem_data
    from ..engine.weight_vectors import WeightVectors

    tables = problem_data(instance_of(problem))
    return WeightVectors(tables, objective_tuple(objectives, list(FLEET_UNITS)))


def choose_weight_vector(
    vectors: "WeightVectors",
    rng: np.random.Generator,
    direction: Sequence[float] | None,
    individual: Individual | None = None,
    veer: float = 0,
) -> "WeightVector":
    """The vector of `direction`; or else the individual's, perturbed by `veer`; or a random one."""
    if direction is not None:
        return vectors.from_direction(direction)
    if len(vectors) == 1:
        return (1.0,)
    inherited = getattr(individual, "heading", ())
    if len(inherited) == len(vectors):
        return vectors.perturb(inherited, veer, rng)
    return vectors.draw_random(rng)


def set_heading(individual: Individual, vector: "WeightVector") -> None:
    if len(vector) > 1:
        with suppress(AttributeError):  # A plain list cannot have attributes.
            individual.heading = vector  # type: ignore[attr-defined]


def keep_extreme_point(
    population: Sequence[Individual], problem: FleetProblem, objectives: Sequence[Objective]
) -> None:
    """Give the heaviest plan the vector for weight alone, which could otherwise die out."""
    if "weight" in objectives:
        column = objectives.index("weight")
        heaviest = max(population, key=lambda individual: individual.fitness.values[column])
        direction = [1.0 if objective == "weight" else 0.0 for objective in objectives]
        set_heading(heaviest, weight_vectors_for(problem, objectives).from_direction(direction))
