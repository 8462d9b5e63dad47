"""First plans: greedy ones, the paper's Cauchy draws, and first orders."""

import random
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..errors import choice, number, whole
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..plans.draft import Draft, editor_of
from ..tcdga.individual import Individual, Ordering
from .cauchy import draw_starts
from .directions import WEIGHT, steering_for
from .encodings.genes import (
    ORDER_ENCODINGS,
    Maker,
    genes_of,
    genes_of_order,
    instance_of,
    made,
    search_of,
    urgency_of,
)

if TYPE_CHECKING:
    pass

_BLUR = 0.5


def init_greedy(
    problem: FleetProblem,
    blur: float = _BLUR,
    individual: Maker | None = None,
    objectives: Sequence[Objective] = WEIGHT,
    direction: Sequence[float] | None = None,
) -> Individual:
    """Insert the requests by worth for the time that they take, each at its best place.

    It hides one greedy plan.

    Parameters
    ----------
    blur
        Each request's rank is scaled by a random factor in a range this wide, round 1. With 0
        every plan is the same, and with 2 they differ most.
    individual
        Your own class, such as one from `deap.creator`.
    objectives, direction
        As in `mut_ruin`. By default the direction is random.
    """
    steering = steering_for(problem, objectives)
    return steering.first(steering.heading(None, direction), number("blur", blur, 0, 2), individual)


def init_front(
    problem: FleetProblem,
    n: int,
    objectives: Sequence[Objective],
    blur: float = _BLUR,
    individual: Maker | None = None,
) -> list[Individual]:
    """`n` plans of `init_greedy`: one for each objective alone, and the rest for random mixes."""
    steering, blur = steering_for(problem, objectives), number("blur", blur, 0, 2)
    headings = steering.vectors.spread_out(whole("n", n, 0), steering.plain.editor.rng)
    return [steering.first(heading, blur, individual) for heading in headings]


def init_cauchy(
    problem: FleetProblem, spread: float = 0.1, individual: Maker | None = None
) -> Individual:
    """Step A: a start from the truncated Cauchy law in each trimmed window, the best first."""
    search, draft = search_of(problem), Draft(problem, early=False)
    draw_starts(
        draft, np.ones(len(problem.instance.arrays.request), bool), spread, search.editor.rng
    )
    return made(genes_of(editor_of(draft).starts, search), individual)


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
