"""First individuals: greedy plans, the paper's Cauchy draws, and greedy orders."""

import random
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..errors import choice, number, whole
from ..fleet.objectives.builtin import senses_of
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..plans.draft import Draft
from ..tcdga.individual import Individual, Ordering
from .cauchy import draw_starts
from .common import instance_of, seeded_search, weight_per_second
from .encodings.genes import ORDER_ENCODINGS, IndividualFactory, genes_of_order, make_individual
from .scalarisation import WEIGHT_ONLY, choose_weight_vector, set_heading, weight_vectors_for

if TYPE_CHECKING:
    from ..engine.weight_vectors import WeightVector, WeightVectors


def init_greedy(
    problem: FleetProblem,
    blur: float = 0.5,
    individual: IndividualFactory | None = None,
    objectives: Sequence[Objective] = WEIGHT_ONLY,
    direction: Sequence[float] | None = None,
) -> Individual:
    """Build a plan greedily: rank the requests by worth per second, and insert each that fits.

    Parameters
    ----------
    blur
        Noise that makes individuals differ, from 0 (none) to 2. Each request's worth per second is
        multiplied by a random factor from 1 - blur / 2 to 1 + blur / 2.
    individual
        Your own class, such as one from `deap.creator`.
    objectives, direction
        As in `mut_ruin`. By default the direction is random.
    """
    vectors = weight_vectors_for(problem, objectives)
    vector = choose_weight_vector(vectors, seeded_search(problem).rng, direction)
    return _build_greedy(vectors, vector, number("blur", blur, 0, 2), individual)


def init_front(
    problem: FleetProblem,
    n: int,
    objectives: Sequence[Objective],
    blur: float = 0.5,
    individual: IndividualFactory | None = None,
) -> list[Individual]:
    """Build `n` plans as `init_greedy` does: one for each objective, the rest for random mixes."""
    vectors = weight_vectors_for(problem, objectives)
    blur = number("blur", blur, 0, 2)
    chosen = vectors.extremes_then_random(whole("n", n, 0), seeded_search(problem).rng)
    return [_build_greedy(vectors, vector, blur, individual) for vector in chosen]


def _build_greedy(
    vectors: "WeightVectors", vector: "WeightVector", blur: float, factory: IndividualFactory | None
) -> Individual:
    search = vectors.search_for(vector, seed=random.getrandbits(62))
    senses = senses_of(vectors.objectives)
    individual = make_individual(search.build_greedy(blur), search.tables.instance, factory, senses)
    set_heading(individual, vector)
    return individual


def init_cauchy(
    problem: FleetProblem, spread: float = 0.1, individual: IndividualFactory | None = None
) -> Individual:
    """The paper's step A: draw each start from a Cauchy distribution about its window's middle.

    Windows are taken by weight per second, with noise. Each is trimmed by the observations already
    placed, and skipped if no room is left. `spread` is the distribution's scale as a share of the
    window's length; 100 is as good as uniform.
    """
    rng = seeded_search(problem).rng
    every_window = np.ones(len(problem.instance.arrays.request), bool)
    starts = draw_starts(Draft(problem, early=False), every_window, spread, rng)
    return make_individual(starts, problem, individual)


def init_order(
    problem: FleetProblem,
    encoding: str = "permutation",
    blur: float | None = 0.5,
    individual: IndividualFactory | None = None,
) -> Individual:
    """Order the requests by weight per second, as a "permutation" or as random "keys".

    `blur` is as in `init_greedy`, and None gives a uniformly random order.
    """
    instance = instance_of(problem)
    size = len(instance.ids)
    by_keys = choice("encoding", encoding, ORDER_ENCODINGS) == "keys"
    genes: list[float]
    genes = [random.random() for _ in range(size)] if by_keys else random.sample(range(size), size)
    if blur is not None:
        noise = np.array(genes) if by_keys else np.array(genes) / size  # from 0 to 1
        priority = np.zeros(size)
        np.maximum.at(priority, instance.arrays.request, weight_per_second(instance.arrays))
        priority *= 1 + number("blur", blur, 0, 2) * (noise - 0.5)
        genes = genes_of_order(np.argsort(-priority, kind="stable"), by_keys)
    return Ordering(genes, weights=(1.0,)) if individual is None else individual(genes)
