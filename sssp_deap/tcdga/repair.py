"""Repair: the nearest feasible schedule to any list of start times."""

from typing import Any

from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.trimming import Corridor
from .evaluation import whole_seconds
from .individual import assign
from .moves import corridor_near


def repaired_starts(individual: Any, problem: Problem, free: bool) -> tuple[Corridor, list[int]]:
    starts = whole_seconds(individual, len(problem.targets))
    corridor = corridor_near(problem.tables, starts, free)
    return corridor, corridor.fit(starts)


def repair(individual: Any, problem: Problem, order: str = "given") -> tuple[Any]:
    """Move each start, in turn, to the nearest second that fits. Feasible input is unchanged."""
    starts = repaired_starts(individual, problem, is_free(order))[1]
    if starts != list(individual) and hasattr(individual, "fitness"):
        del individual.fitness.values
    assign(individual, starts)
    return (individual,)
