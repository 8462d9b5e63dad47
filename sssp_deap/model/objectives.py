"""What a schedule is judged by."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from ..errors import InputError, choice

#: A name from `UNITS`, or a function of the problem and a feasible schedule.
Objective = str | Callable[[Any, Any], float]

#: An infeasible individual scores this, plus how far off it is, in every objective.
PENALTY = 1e12

UNITS = {"distance": "km", "completion": "s", "slew": "deg", "off_nadir": "deg"}
FLEET_UNITS = {"weight": "", "count": "", "turnaround": "s", "energy": "Wh"}
FLEET_UNITS |= {"quality": "", "balance": "s", "slew": "deg", "delay": "s", "changes": ""}
MAXIMISED = "weight", "count", "quality"


def name_of(objective: Any) -> str:
    """The name under which an objective, or any function, is reported."""
    if isinstance(objective, str):
        return objective
    return getattr(getattr(objective, "func", objective), "__name__", type(objective).__name__)


def objective_tuple(objectives: Any, known: Sequence[str] = tuple(UNITS)) -> tuple[Any, ...]:
    """One objective or several, checked."""
    found = tuple(objectives) if isinstance(objectives, list | tuple) else (objectives,)
    if not found:
        raise InputError("there must be at least one objective")
    return tuple(item if callable(item) else choice("objective", item, known) for item in found)


def senses_of(objectives: Sequence[Any]) -> tuple[float, ...]:
    """DEAP's weights: 1 for what is maximised, and -1 for all else."""
    return tuple(1.0 if one in MAXIMISED else -1.0 for one in objectives)


def own_value(objective: Callable[..., float], *arguments: Any) -> float:
    """The value of a user's objective, which must be finite."""
    value = float(objective(*arguments))
    if not math.isfinite(value):
        raise InputError(f"the objective {name_of(objective)} returned {value}")
    return value
