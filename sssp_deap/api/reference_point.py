"""The corner from which a front's hypervolume is measured. It depends on the problem alone."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError, number
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective, senses_of
from ..runs.stopping import seeded
from ..single.costs import costs_of
from ..single.problem import Problem
from .front_results import exact_of
from .primitives import unwatched_toolbox

_SAMPLED_SCHEDULES, _SAMPLED_PLANS = 200, 12


def beyond(points: np.ndarray, senses: Sequence[float], parts: int = 10) -> tuple[float, ...]:
    """The worst corner of some points, moved out by one of so many `parts` of their extent."""
    worst, extent = (points * senses).min(axis=0), np.ptp(points, axis=0)
    return tuple(((worst - np.where(extent > 0, extent / parts, 1)) * senses).tolist())


def reference_of(
    problem: Any, goals: tuple[Any, ...], order: str, given: Sequence[float] | None
) -> tuple[float, ...]:
    if given is not None:
        if not isinstance(given, list | tuple | np.ndarray) or len(given) != len(goals):
            raise InputError(f"reference needs a number for each of the {len(goals)} objectives")
        return tuple(number("reference", value) for value in given)
    built_in = all(isinstance(goal, str) for goal in goals)
    if not isinstance(problem, Problem):
        memo = problem.instance.memo if built_in else {}
        if ("corner", goals) not in memo:
            memo["corner", goals] = _corner_of_fleet(problem, goals)
        return memo["corner", goals]
    if (exact := exact_of(problem, goals, order)) is not None:
        return beyond(exact.points, senses_of(goals))
    if built_in:
        return tuple(_worst_of_pass(problem, goal) for goal in goals)
    toolbox = unwatched_toolbox(problem, goals, order=order, law="uniform")
    with seeded(0):
        sample = [toolbox.individual() for _ in range(_SAMPLED_SCHEDULES)]
        return beyond(np.array(list(map(toolbox.evaluate, sample))), senses_of(goals))


def _corner_of_fleet(problem: FleetProblem, goals: tuple[Objective, ...]) -> tuple[float, ...]:
    """Beyond a fixed sample of greedy plans. It is well beyond, since good plans serve more.

    An empty plan has no mean, so it is passed over.
    """
    toolbox = unwatched_toolbox(problem, goals)
    with seeded(0):
        sample = toolbox.population(n=_SAMPLED_PLANS)
        sample = [genes for genes in sample if max(genes) >= 0] or sample
        corner = beyond(np.array(list(map(toolbox.evaluate, sample))), senses_of(goals), 5)
    return tuple(
        0.0 if goal in ("weight", "count") else at for goal, at in zip(goals, corner, strict=True)
    )


def _worst_of_pass(problem: Problem, goal: str) -> float:
    """A value that no schedule is worse than."""
    costs = costs_of(problem.tables, goal)
    highest = [float(row.max()) for row in costs.nodes]
    return 1 + (
        max(highest) if costs.worst else sum(highest) + 180 * costs.turns * (len(highest) - 1)
    )
