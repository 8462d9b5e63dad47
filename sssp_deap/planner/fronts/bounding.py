"""The upper bound on a front that any algorithm found, worked out apart from its search."""

import dataclasses
import math
import time
import warnings
from collections.abc import Callable

import numpy as np

from ...bounds.guard import FalseBoundWarning
from ...bounds.lagrangian.knapsack import capacity_bound
from ...bounds.standalone import upper_bound
from ...engine.shared_state import Clock
from ...engine.tables.problem_data import problem_data
from ...engine.tables.relaxed import relaxed
from ...engine.tables.terms import has_term, term_of
from ...fleet.objectives.builtin import BUILT_IN, senses_of
from ...fleet.problems.fleet import FleetProblem
from ...model.front_bound import FrontBound
from ...model.objectives import Objective
from ...runs.stopping import Limits
from .archive import Archive
from .probing import Prober, can_be_probed

_FIRST_PLANS, _PROBES = 16, 8


def initial_front_bound(
    problem: FleetProblem, second: Objective, plain: float = math.inf
) -> FrontBound:
    """The bound that needs no search. `plain` is a bound on weight alone, if one is known."""
    tables = problem_data(problem.instance)
    plain = min(plain, tables.scale.rounded_down(capacity_bound(relaxed(tables))))
    bound = FrontBound(plain, senses_of([second])[0], unit=tables.scale.unit)
    if not len(tables.spans):
        return bound
    if isinstance(second, str):
        record = BUILT_IN[second]
        best_score = record.best_score(problem)
        bound = dataclasses.replace(bound, best_score=best_score, is_count=record.is_count)
    term = term_of(tables, second) if has_term(second) else None
    if term is None or not term.is_bounding:
        return bound
    if term.is_mean:
        most_weights = np.cumsum(np.sort(tables.request_worths[tables.spans.visible])[::-1])
        most_weights += tables.most_bonus
        return dataclasses.replace(bound, best_score=term.every.max(), most_weights=most_weights)
    most_of_request = np.zeros(len(tables.instance.ids))
    np.maximum.at(most_of_request, tables.request, term.most_of_span())
    return dataclasses.replace(bound, best_score=term.offset + most_of_request.sum())


def has_front_bound(problem: FleetProblem, second: Objective) -> bool:
    """Whether the instance already holds the result of `front_bound_of`."""
    return isinstance(second, str) and ("front bound", second) in problem.instance.memo


def front_bound_of(
    problem: FleetProblem,
    second: Objective,
    most_s: float = math.inf,
    interrupted: Callable[[], bool] = lambda: False,
) -> FrontBound:
    """The bound from a few probes, chosen by greedy plans. With no time limit it is cached."""
    memo = problem.instance.memo
    if has_front_bound(problem, second):
        return memo["front bound", second]
    limits = Limits(time_limit_s=max(most_s, 1e-6) if most_s < math.inf else None)
    clock = Clock(limits, time.perf_counter(), interrupted)
    archive = Archive(problem, second)
    if can_be_probed(archive):
        bound = _run_probes(Prober(archive, initial_front_bound(problem, second)), archive, clock)
    else:
        bound = initial_front_bound(
            problem, second, upper_bound(problem.instance, most_s, interrupted)
        )
    if most_s == math.inf and not interrupted() and isinstance(second, str):
        memo["front bound", second] = bound
    return bound


def _run_probes(prober: Prober, archive: Archive, clock: Clock) -> FrontBound:
    vectors = archive.vectors.extremes_then_random(_FIRST_PLANS, np.random.default_rng(0))
    for seed, vector in enumerate(vectors):
        if not clock.halt():
            archive.add(archive.greedy_point(vector, seed))
    for _ in range(_PROBES):
        if not clock.halt():
            prober.add_cut(prober.solve(prober.next_probe(), clock).cut)
    return prober.bound


def trusted_bound(bound: FrontBound, points: np.ndarray, problem: FleetProblem) -> FrontBound:
    """The bound, unless one of these checked rows of weight and score exceeds it.

    Then it warns, and the weight of all visible requests stands in for the bound.
    """
    weights, scores = points.T
    if (weights <= bound.at(scores) + 1e-9 * abs(weights)).all():
        return bound
    visible = max(weights.max(), problem_data(problem.instance).most_worth)
    warnings.warn(
        f"{problem.name}: a valid plan passes the front's bound, which is a fault in sssp_deap. "
        f"The visible weight, {visible:.10g}, stands for it",
        FalseBoundWarning,
        stacklevel=2,
    )
    return FrontBound(float(visible), bound.sense)
