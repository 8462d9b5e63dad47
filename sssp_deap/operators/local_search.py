"""Repair, and hill climbing that is judged by the toolbox's own `evaluate`."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..engine.params import MUTATION
from ..errors import choice, whole
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..tcdga.individual import Individual, assign, clone
from .common import seeded_search
from .encodings.genes import DECODERS, ORDER_ENCODINGS, assign_plan, decode_feasible, genes_of_order
from .mutation import mut_ruin
from .scalarisation import WEIGHT_ONLY

Evaluate = Callable[[Individual], Sequence[float]]


def repair_plan(individual: Individual, problem: FleetProblem) -> tuple[Individual]:
    """Clear genes that are out of range, and move or drop observations that break a rule."""
    starts = decode_feasible(individual, seeded_search(problem))
    return (assign_plan(individual, starts, problem),)


def improve_plan(
    individual: Individual,
    problem: FleetProblem,
    evaluate: Evaluate | None = None,
    max_evaluations: int = 10,
    moves: int = 200,
    objectives: Sequence[Objective] = WEIGHT_ONLY,
) -> tuple[Individual]:
    """Repair the plan, improve it by hill climbing, and set its fitness.

    Each step runs `mut_ruin` for this many `moves`. Its result is kept if `evaluate` (by default,
    that of `objectives`) finds it no worse in any objective.
    """
    from .encodings.opportunity import OpportunityEncoding

    evaluate = evaluate or OpportunityEncoding(problem, objectives).evaluate
    repair_plan(individual, problem)
    mutate = partial(mut_ruin, problem=problem, moves=moves, objectives=objectives, heavy_end=1)
    return _hill_climb(individual, mutate, evaluate, max_evaluations)


def improve_order(
    individual: Individual,
    problem: FleetProblem,
    evaluate: Evaluate | None = None,
    encoding: str = "permutation",
    decoder: str = "insert",
    max_evaluations: int = 20,
    moves: int = 200,
) -> tuple[Individual]:
    """Improve a permutation or random keys by hill climbing, and set the fitness.

    Each step improves the decoded plan by `moves` moves of ruin and recreate, and puts its requests
    first, in order of time. That order is kept if `evaluate` (by default, the weight) finds it no
    worse in any objective.
    """
    from ..engine.crossover import optimal_crossover
    from .encodings.permutation import OrderEncoding

    by_keys = choice("encoding", encoding, ORDER_ENCODINGS) == "keys"
    appends = choice("decoder", decoder, DECODERS) == "append"
    orders = OrderEncoding(problem, by_keys=by_keys, appends=appends)
    plan = orders.load_plan(individual).starts

    def reorder(trial: Individual) -> None:
        nonlocal plan  # The plan keeps its gains even when its order is rejected.
        search = seeded_search(problem)
        plan = optimal_crossover(search.editor, search.anneal(plan, MUTATION, moves), plan)
        served = search.requests_by_time(plan)
        order = np.array(orders.order_of(trial))
        assign(trial, genes_of_order(np.r_[served, order[~np.isin(order, served)]], by_keys))

    return _hill_climb(individual, reorder, evaluate or orders.evaluate, max_evaluations)


def _hill_climb(
    individual: Individual,
    mutate: Callable[[Individual], object],
    evaluate: Evaluate,
    max_evaluations: int,
) -> tuple[Individual]:
    """`mutate` changes a copy in place. The first evaluation goes to the individual itself."""
    max_evaluations = whole("max_evaluations", max_evaluations, 0)
    if max_evaluations > 0:
        individual.fitness.values = evaluate(individual)
    for _ in range(max_evaluations - 1):
        trial = clone(individual)
        del trial.fitness.values
        mutate(trial)
        trial.fitness.values = evaluate(trial)
        pairs = zip(trial.fitness.wvalues, individual.fitness.wvalues, strict=True)
        if all(new >= old for new, old in pairs):
            assign(individual, trial)
            individual.fitness.wvalues = trial.fitness.wvalues
    return (individual,)
