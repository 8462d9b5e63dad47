"""Conversions between individuals and plans.

An individual has a gene for each request: the number of one of its opportunities (its allowed
starts), or -1. Inside the operators, a plan is an array `starts` with a start or NONE for each
span, which is a window's range of allowed starts.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeGuard

import numpy as np
from deap import gp

from ...errors import InputError
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.window import Planned, is_plan
from ...plans.draft import Draft
from ...tcdga.individual import Individual, Ordering, assign

if TYPE_CHECKING:
    from ...engine.local_search import LocalSearch

#: It makes an individual from genes, as a class from `deap.creator` does.
IndividualFactory = Callable[[list[float]], Individual]

ORDER_ENCODINGS = "permutation", "keys"
DECODERS = "insert", "append"


def is_individual(given: Individual | Planned) -> TypeGuard[Individual]:
    """A toolbox's `evaluate` and `decode` also take a Plan, a Draft or observations."""
    return not (isinstance(given, Draft) or is_plan(given))


def decode(individual: Individual, problem: FleetProblem) -> np.ndarray:
    """The plan that the genes stand for, feasible or not."""
    if isinstance(individual, Ordering | gp.PrimitiveTree):
        raise InputError(
            "this operator is for the default encoding, and not for a permutation or keys, "
            "or a rule"
        )
    return problem.instance.spans.decode(individual)[0]


def decode_feasible(individual: Individual, search: "LocalSearch") -> np.ndarray:
    """The decoded plan, with observations moved or dropped until it is feasible."""
    return search.editor.load(decode(individual, search.tables.instance))


def assign_plan(individual: Individual, starts: np.ndarray, problem: FleetProblem) -> Individual:
    """Give the individual this plan's genes, and delete its fitness if they have changed."""
    genes = problem.instance.spans.encode(starts)
    if genes != list(individual) and hasattr(individual, "fitness"):
        del individual.fitness.values
    assign(individual, genes)
    return individual


def make_individual(
    starts: np.ndarray,
    problem: FleetProblem,
    factory: IndividualFactory | None,
    senses: Sequence[float] = (1.0,),
) -> Individual:
    """A new individual for this plan. Without a factory, its fitness has `senses` as weights."""
    genes = problem.instance.spans.encode(starts)
    return Individual(genes, senses) if factory is None else factory(list(genes))


def genes_of_order(order: np.ndarray, by_keys: bool) -> list[float]:
    """The permutation itself, or keys that sort to it, spread evenly between 0 and 1."""
    genes = (np.argsort(order) + 0.5) / len(order) if by_keys else order
    return genes.tolist()
