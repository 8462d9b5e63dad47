"""Between individuals and plans, where a gene is one of its request's opportunities or -1.

Inside the operators, a plan is an array with a start for each span.
"""

import random
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from deap import gp

from ...errors import InputError, show
from ...fleet.problems.fleet import FleetProblem
from ...fleet.problems.instance import Instance
from ...fleet.rules.window import WindowArrays
from ...tcdga.individual import Individual, Ordering, assign

if TYPE_CHECKING:
    pass

if TYPE_CHECKING:
    from ...engine.local_search import LocalSearch

#: Makes an individual of some genes, as a class from `deap.creator` does.
Maker = Callable[[list], Individual]

_USUAL_TURN_S = 15
ORDER_ENCODINGS, DECODERS = ("permutation", "keys"), ("insert", "append")


def instance_of(problem: FleetProblem) -> Instance:
    if not isinstance(problem, FleetProblem):
        raise InputError(f"this operator is for a fleet or an instance, not for {show(problem)}")
    return problem.instance


def search_of(problem: FleetProblem) -> "LocalSearch":
    """This thread's, seeded from `random`. The first call loads Numba."""
    from ...engine.local_search import thread_search
    from ...engine.tables.problem_data import problem_data

    return thread_search(problem_data(instance_of(problem)), random.getrandbits(62))


def spelled(individual: Individual, instance: Instance) -> np.ndarray:
    """The plan that the genes spell, feasible or not."""
    if isinstance(individual, Ordering | gp.PrimitiveTree):
        raise InputError(
            "this operator is for the default encoding, and not for a permutation or keys, "
            "or a rule"
        )
    return instance.spans.decode(individual)[0]


def read(individual: Individual, search: "LocalSearch") -> np.ndarray:
    """As much of that plan as keeps the rules."""
    return search.editor.load(spelled(individual, search.tables.instance))


def genes_of(starts: np.ndarray, search: "LocalSearch") -> list[int]:
    return search.tables.spans.encode(starts)


def written(individual: Individual, starts: np.ndarray, search: "LocalSearch") -> Individual:
    """The same individual with this plan's genes. If they are new, its fitness goes."""
    genes = genes_of(starts, search)
    if genes != list(individual) and hasattr(individual, "fitness"):
        del individual.fitness.values
    assign(individual, genes)
    return individual


def urgency_of(windows: WindowArrays) -> np.ndarray:
    """Each window's weight for the time that it takes."""
    return windows.weight / (windows.duration_s + _USUAL_TURN_S)


def made(genes: list, maker: Maker | None) -> Individual:
    """By default it maximises one objective."""
    return Individual(genes, weights=(1.0,)) if maker is None else maker(genes)


def genes_of_order(order: np.ndarray, by_keys: bool) -> list:
    """Keys are spread evenly between 0 and 1."""
    return ((np.argsort(order) + 0.5) / len(order) if by_keys else order).tolist()
