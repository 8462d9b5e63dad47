"""What a plan is judged by, worked out from the rules."""

import math
from collections.abc import Sequence
from typing import Any

from ..errors import InfeasibleError, InputError
from ..model.objectives import own_value
from .checking.plans import check_plan, timelines
from .orbital import origin
from .window import Observation


def checked_scores(problem: Any, observations: Sequence[Observation]) -> dict[str, Any]:
    verdict = check_plan(origin(problem), observations)
    if not verdict:
        faults = "; ".join(map(str, verdict.violations[:5]))
        raise InfeasibleError(f"the plan is not valid: {faults}")
    return verdict.scores


def batteries_of(problem: Any) -> list[Any]:
    return [one.battery for one in getattr(origin(problem), "spacecraft", ()) if one.battery]


def require_measurable(problem: Any, objectives: Sequence[Any]) -> None:
    if "energy" in objectives and not batteries_of(problem):
        raise InputError("the energy objective needs a battery, which states the loads")


def checked_values(
    problem: Any, objectives: Sequence[Any], observations: Sequence[Observation]
) -> list[float]:
    """The objectives' values, of a plan that must be valid."""
    scores = checked_scores(problem, observations)
    lines = timelines(origin(problem), observations)
    values = {
        "weight": lambda: math.fsum(worth for line in lines for worth in line.worth),
        "count": lambda: len(observations),
        "turnaround": lambda: problem.longest_wait_s if scores["TAT"] is None else scores["TAT"],
        "energy": lambda: scores["PC"],
    }
    return [
        values[one]() if isinstance(one, str) else own_value(one, problem, list(observations))
        for one in objectives
    ]


def worst_value(problem: Any, objective: str) -> float:
    """A value that no plan is worse than."""
    hours = problem.duration_s / 3600
    energy_wh = sum(one.initial_wh + one.charge_w * hours for one in batteries_of(problem))
    return {"turnaround": problem.longest_wait_s, "energy": energy_wh}.get(objective, 0.0)
