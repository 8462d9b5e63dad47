"""First orders and local search for the permutation and key encodings."""

import random

import numpy as np

from ..engine.params import MUTATION
from ..errors import choice, number
from ..fleet.problems.fleet import FleetProblem
from ..tcdga.individual import Individual, Ordering, assign
from .encodings.genes import Maker, instance_of, urgency_of, workshop_of
from .local_search import Evaluate, climb

ORDER_ENCODINGS, DECODERS = ("permutation", "keys"), ("insert", "append")


def init_order(
    problem: FleetProblem,
    encoding: str = "permutation",
    blur: float | None = 0.5,
    individual: Maker | None = None,
) -> Individual:
    """The requests by weight for the time that they take, as a permutation or as keys.

    It hides no search. `blur` is as in `init_greedy`, and None gives a uniformly random order.
    """
    instance = instance_of(problem)
    size, by_keys = len(instance.ids), choice("encoding", encoding, ORDER_ENCODINGS) == "keys"
    genes = [random.random() for _ in range(size)] if by_keys else random.sample(range(size), size)
    if blur is not None:
        windows, urgency = instance.arrays, np.zeros(size)
        np.maximum.at(urgency, windows.request, urgency_of(windows))
        chances = np.array(genes) / (1 if by_keys else size)
        urgency *= 1 + number("blur", blur, 0, 2) * (chances - 0.5)
        genes = genes_of_order(np.argsort(-urgency, kind="stable"), by_keys)
    return Ordering(genes, weights=(1.0,)) if individual is None else individual(genes)


def improve_order(
    individual: Individual,
    problem: FleetProblem,
    evaluate: Evaluate | None = None,
    encoding: str = "permutation",
    decoder: str = "insert",
    max_evaluations: int = 20,
    moves: int = 200,
) -> tuple[Individual]:
    """Improve the decoded plan as `mut_ruin` does, and bring its requests to the front by time.

    Each order that is tried hides `moves` changes. It goes through `evaluate` (by default, its
    weight), and is kept if it is no worse in any objective. Sets the fitness.
    """
    from .encodings.permutation import Orders

    by_keys = choice("encoding", encoding, ORDER_ENCODINGS) == "keys"
    appends = choice("decoder", decoder, DECODERS) == "append"
    orders = Orders(problem, by_keys=by_keys, appends=appends)
    plan = orders.bench_with(individual).starts

    def reorder(trial: Individual) -> None:
        nonlocal plan
        shop = workshop_of(problem)
        plan = shop.crossed(shop.annealed(plan, MUTATION, moves), plan)
        order, head = orders.order_of(trial), shop.served_in_order(plan)
        assign(trial, genes_of_order(np.r_[head, order[~np.isin(order, head)]], by_keys))

    return climb(individual, reorder, evaluate or orders.evaluate, max_evaluations)


def genes_of_order(order: np.ndarray, by_keys: bool) -> list:
    """Keys are spread evenly between 0 and 1."""
    return ((np.argsort(order) + 0.5) / len(order) if by_keys else order).tolist()
