"""The reference point of a front's hypervolume. By default it depends on the problem alone."""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError, number
from ..fleet.objectives.builtin import senses_of
from ..fleet.problems.fleet import FleetProblem
from ..io.formats.scenario import Scenario
from ..runs.stopping import seeded
from ..single.costs import costs_of
from ..single.problem import Problem
from .front_results import exact_front_of
from .spec import Objectives, RunSpec
from .toolboxes import unmonitored_toolbox

_SAMPLED_SCHEDULES = 200
_SAMPLED_PLANS = 12


def beyond(points: np.ndarray, senses: Sequence[float], parts: int = 10) -> tuple[float, ...]:
    """The nadir of some points, moved out by one of so many `parts` of their extent."""
    worst = (points * senses).min(axis=0)
    extent = np.ptp(points, axis=0)
    return tuple(((worst - np.where(extent > 0, extent / parts, 1)) * senses).tolist())


def reference_point(spec: RunSpec[Scenario]) -> tuple[float, ...]:
    problem, objectives, given = spec.problem, spec.objectives, spec.reference
    if given is not None:
        if not isinstance(given, list | tuple | np.ndarray) or len(given) != len(objectives):
            count = len(objectives)
            raise InputError(f"reference needs a number for each of the {count} objectives")
        return tuple(number("reference", value) for value in given)
    if isinstance(problem, Problem):
        return _of_pass(problem, objectives, spec.order)
    if any(map(callable, objectives)):
        return _of_fleet(problem, objectives)
    memo, key = problem.instance.memo, ("reference point", objectives)
    if key not in memo:
        memo[key] = _of_fleet(problem, objectives)
    return memo[key]


def _of_pass(problem: Problem, objectives: Objectives, order: str) -> tuple[float, ...]:
    if (exact := exact_front_of(problem, objectives, order)) is not None:
        return beyond(exact.points, senses_of(objectives))
    if not any(map(callable, objectives)):
        return tuple(_worse_than_any_schedule(problem, str(name)) for name in objectives)
    toolbox = unmonitored_toolbox(problem, objectives, order=order, law="uniform")
    with seeded(0):
        sample = [toolbox.individual() for _ in range(_SAMPLED_SCHEDULES)]
        return beyond(np.array(list(map(toolbox.evaluate, sample))), senses_of(objectives))


def _worse_than_any_schedule(problem: Problem, objective: str) -> float:
    costs = costs_of(problem.tables, objective)
    highest = [float(row.max()) for row in costs.nodes]
    if costs.worst:
        return 1 + max(highest)
    turns_deg = 180 * (len(highest) - 1) if costs.turns else 0
    return 1 + (sum(highest) + turns_deg)


def _of_fleet(problem: FleetProblem, objectives: Objectives) -> tuple[float, ...]:
    """It lies well beyond a fixed sample of greedy plans, since good plans serve more."""
    toolbox = unmonitored_toolbox(problem, objectives)
    with seeded(0):
        sample = toolbox.population(n=_SAMPLED_PLANS)
        sample = [genes for genes in sample if max(genes) >= 0] or sample  # empty ones have no mean
        point = beyond(np.array(list(map(toolbox.evaluate, sample))), senses_of(objectives), 5)
    pairs = zip(objectives, point, strict=True)
    return tuple(0.0 if objective in ("weight", "count") else value for objective, value in pairs)
