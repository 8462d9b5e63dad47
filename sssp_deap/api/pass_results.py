"""From start times to a Result. No schedule gets past here without passing the checker."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

from ..errors import InfeasibleError, InputError
from ..model.objectives import Objective, name_of
from ..single.checker import check_pass
from ..single.costs import value_of
from ..single.exact.optimum import optimum_of
from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.result import Result
from ..tcdga.evaluation import whole_seconds


def require_pass(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a single-pass Problem, not a {type(problem).__name__}: "
            "load() opens a scenario, and plan() takes a fleet"
        )


def checked_starts(problem: Problem, genes: Sequence[float], order: str) -> tuple[int, ...]:
    starts = tuple(whole_seconds(genes, len(problem.targets)))
    if violations := check_pass(problem, starts, order):
        raise InfeasibleError("the schedule is not valid: " + "; ".join(map(str, violations)))
    return starts


def warm_starts(problem: Problem, given: Any, order: str) -> list[tuple[int, ...]]:
    """A Front, a Result, start times, or a list of the last two, as checked start times."""
    several: Any = () if given is None else getattr(given, "schedules", given)
    if hasattr(several, "starts") or len(several) and isinstance(several[0], Real):
        several = [several]
    try:
        return [checked_starts(problem, getattr(one, "starts", one), order) for one in several]
    except InfeasibleError as error:
        raise InfeasibleError(f"warm start: {error}") from None


def pass_result(
    problem: Problem, objective: Objective, order: str, starts: Sequence[float], **fields: Any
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
        **fields,
    )
