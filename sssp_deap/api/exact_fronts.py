"""The exact front of any kind of problem, where it can be had."""

from typing import NamedTuple

import numpy as np

from ..fleet.problems.fleet import FleetProblem
from ..single.costs import value_of
from ..single.exact.front import exact_front
from ..single.feasibility import is_free
from ..single.problem import Problem
from .spec import Objectives, Scenario


class ExactFront(NamedTuple):
    points: np.ndarray
    #: The genes of each schedule.
    schedules: list[tuple[int, ...]]


def exact_front_of(
    problem: Scenario, objectives: Objectives, order: str, is_asked_for: bool = False
) -> ExactFront | None:
    """Unless it `is_asked_for`, a fleet's is tried only briefly, and for built-in objectives."""
    if isinstance(problem, Problem):
        return _of_pass(problem, objectives, order)
    if any(map(callable, objectives)):
        return _of_fleet(problem, objectives, is_asked_for) if is_asked_for else None
    memo, key = problem.instance.memo, ("exact front", objectives, is_asked_for)
    if key not in memo:
        memo[key] = _of_fleet(problem, objectives, is_asked_for)
    return memo[key]


def _of_pass(problem: Problem, objectives: Objectives, order: str) -> ExactFront | None:
    if objectives not in (("distance", "completion"), ("completion", "distance")):
        return None
    if (schedules := exact_front(problem.tables, is_free(order))) is None:
        return None
    points = ([value_of(problem, name, starts) for name in objectives] for starts in schedules)
    return ExactFront(np.array(sorted(points)), schedules)


def _of_fleet(
    problem: FleetProblem, objectives: Objectives, is_asked_for: bool
) -> ExactFront | None:
    from ..planner.fronts import exact

    work = exact.FULL_WORK if is_asked_for else exact.QUICK_WORK
    if (found := exact.exact_front(problem, objectives, work)) is None:
        return None
    encode = problem.instance.spans.encode
    return ExactFront(found.points, [tuple(encode(starts)) for starts in found.plans])
