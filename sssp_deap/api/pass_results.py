"""From start times to a Result. Every schedule passes the checker here, before a user sees it."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, Unpack

from ..errors import InfeasibleError
from ..model.objectives import Objective, name_of
from ..model.outcome import RunStats
from ..single.checker import check_pass
from ..single.costs import value_of
from ..single.exact.optimum import optimum_of
from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.result import Result
from ..tcdga.evaluation import whole_seconds


def checked_starts(problem: Problem, genes: Sequence[float], order: str) -> tuple[int, ...]:
    starts = tuple(whole_seconds(genes, len(problem.targets)))
    if violations := check_pass(problem, starts, order):
        raise InfeasibleError("the schedule is not valid: " + "; ".join(map(str, violations)))
    return starts


def warm_starts(problem: Problem, given: Any, order: str) -> list[tuple[int, ...]]:
    """A Front, a Result, start times, or a list of the last two, as checked start times."""
    schedules = getattr(given, "schedules", given)
    if schedules is None:
        return []
    if hasattr(schedules, "starts") or len(schedules) and isinstance(schedules[0], Real):
        schedules = [schedules]
    try:
        return [checked_starts(problem, getattr(one, "starts", one), order) for one in schedules]
    except InfeasibleError as error:
        raise InfeasibleError(f"warm start: {error}") from None


def pass_result(
    problem: Problem,
    objective: Objective,
    order: str,
    starts: Sequence[float],
    trimmed_both_ends: bool = False,
    **stats: Unpack[RunStats],
) -> Result:
    seconds = checked_starts(problem, starts, order)
    best = optimum_of(problem, objective, is_free(order)) if isinstance(objective, str) else None
    distance_km = value_of(problem, "distance", seconds)
    return Result(
        problem=problem,
        objective=name_of(objective),
        order=order,
        starts=seconds,
        value=distance_km if objective == "distance" else value_of(problem, objective, seconds),
        distance_km=distance_km,
        completion_s=int(value_of(problem, "completion", seconds)),
        optimum=best.value if best else None,
        optimum_is_bound=bool(best and best.starts is None),
        trimmed_both_ends=trimmed_both_ends,
        **stats,
    )
