"""Repair, and local search that goes by the toolbox's own `evaluate`."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..engine.params import MUTATION
from ..errors import choice, whole
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..tcdga.individual import Individual, assign, clone
from .directions import WEIGHT
from .encodings.genes import DECODERS, ORDER_ENCODINGS, genes_of_order, read, search_of, written
from .mutation import mut_ruin

Evaluate = Callable[[Individual], Sequence[float]]


def repair_plan(individual: Individual, problem: FleetProblem) -> tuple[Individual]:
    """Drop genes that stand for nothing, and move or drop observations that break a rule."""
    search = search_of(problem)
    return (written(individual, read(individual, search), search),)


def improve_plan(
    individual: Individual,
    problem: FleetProblem,
    evaluate: Evaluate | None = None,
    max_evaluations: int = 10,
    moves: int = 200,
    objectives: Sequence[Objective] = WEIGHT,
) -> tuple[Individual]:
    """Repair, and then climb by `mut_ruin` with this many `moves`. Sets the fitness.

    Each plan that is tried goes through `evaluate` (by default, its `objectives`), and is kept if
    it is no worse in any objective.
    """
    from .encodings.opportunity import OpportunityEncoding

    evaluate = evaluate or OpportunityEncoding(problem, objectives).evaluate
    repair_plan(individual, problem)
    change = partial(mut_ruin, problem=problem, moves=moves, objectives=objectives, heavy_end=1)
    return climb(individual, change, evaluate, max_evaluations)


def climb(
    individual: Individual,
    change: Callable[[Individual], object],
    evaluate: Evaluate,
    max_evaluations: int,
) -> tuple[Individual]:
    """Change a copy in place, again and again, and take it on if it is no worse."""
    if not whole("max_evaluations", max_evaluations, 0):
        return (individual,)
    individual.fitness.values = evaluate(individual)
    for _ in range(int(max_evaluations) - 1):
        trial = clone(individual)
        del trial.fitness.values
        change(trial)
        trial.fitness.values = evaluate(trial)
        pairs = zip(trial.fitness.wvalues, individual.fitness.wvalues, strict=True)
        if all(new >= old for new, old in pairs):
            assign(individual, trial)
            individual.fitness.wvalues = trial.fitness.wvalues
    return (individual,)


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
    from .encodings.permutation import OrderEncoding

    by_keys = choice("encoding", encoding, ORDER_ENCODINGS) == "keys"
    appends = choice("decoder", decoder, DECODERS) == "append"
    orders = OrderEncoding(problem, by_keys=by_keys, appends=appends)
    plan = orders.editor_with(individual).starts

    def reorder(trial: Individual) -> None:
        nonlocal plan
        search = search_of(problem)
        plan = search.crossed(search.annealed(plan, MUTATION, moves), plan)
        order, head = orders.order_of(trial), search.served_in_order(plan)
        assign(trial, genes_of_order(np.r_[head, order[~np.isin(order, head)]], by_keys))

    return climb(individual, reorder, evaluate or orders.evaluate, max_evaluations)
