"""The corner from which a front's hypervolume is measured. It depends on the problem alone."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError, number
from ..evolution.stopping import seeded
from ..model.objectives import senses_of
from ..single.costs import costs_of, value_of
from ..single.exact.front import exact_front
from ..single.feasibility import is_free
from ..single.problem import Problem
from .primitives import unwatched_toolbox

_SAMPLED_SCHEDULES, _SAMPLED_PLANS = 200, 30


def exact_schedules(
    problem: Any, goals: tuple[Any, ...], order: str
) -> list[tuple[int, ...]] | None:
    known = ("distance", "completion"), ("completion", "distance")
    if not isinstance(problem, Problem) or goals not in known:
        return None
    return exact_front(problem.tables, is_free(order))


def exact_points(problem: Any, goals: tuple[Any, ...], order: str) -> np.ndarray | None:
    if (schedules := exact_schedules(problem, goals, order)) is None:
        return None
    return np.array(
        sorted([value_of(problem, goal, starts) for goal in goals] for starts in schedules)
    )


def beyond(points: np.ndarray, senses: Sequence[float]) -> tuple[float, ...]:
    """The worst corner of some points, moved out by a tenth of their extent."""
    worst, extent = (points * senses).min(axis=0), np.ptp(points, axis=0)
    return tuple(((worst - np.where(extent > 0, extent / 10, 1)) * senses).tolist())


def reference_of(
    problem: Any, goals: tuple[Any, ...], order: str, given: Sequence[float] | None
) -> tuple[float, ...]:
    if given is not None:
        if not isinstance(given, list | tuple | np.ndarray) or len(given) != len(goals):
            raise InputError(f"reference needs a number for each of the {len(goals)} objectives")
        return tuple(number("reference", value) for value in given)
    if (exact := exact_points(problem, goals, order)) is not None:
        return beyond(exact, senses_of(goals))
    built_in = all(isinstance(goal, str) for goal in goals)
    if isinstance(problem, Problem):
        if built_in:
            return tuple(_worst_of_pass(problem, goal) for goal in goals)
        return _sampled_corner(problem, goals, _SAMPLED_SCHEDULES, order=order, law="uniform")
    memo = problem.instance.memo if built_in else {}
    if ("corner", goals) not in memo:
        corner = zip(goals, _sampled_corner(problem, goals, _SAMPLED_PLANS), strict=True)
        memo["corner", goals] = tuple(
            0.0 if goal in ("weight", "count") else value for goal, value in corner
        )
    return memo["corner", goals]


def _sampled_corner(
    problem: Any, goals: tuple[Any, ...], size: int, **options: Any
) -> tuple[float, ...]:
    """Beyond a fixed random sample. An empty plan has no turnaround, so it is passed over."""
    toolbox = unwatched_toolbox(problem, goals, **options)
    with seeded(0):
        sample = [toolbox.individual() for _ in range(size)]
        if not isinstance(problem, Problem):
            sample = [genes for genes in sample if max(genes) >= 0] or sample
        return beyond(np.array([toolbox.evaluate(genes) for genes in sample]), senses_of(goals))


def _worst_of_pass(problem: Problem, goal: str) -> float:
    """A value that no schedule is worse than."""
    costs = costs_of(problem.tables, goal)
    highest = [float(row.max()) for row in costs.nodes]
    return 1 + (
        max(highest) if costs.worst else sum(highest) + 180 * costs.turns * (len(highest) - 1)
    )
