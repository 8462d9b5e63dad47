"""What all objectives share, and the built-in objectives of a single pass.

A fleet's built-in objectives are in fleet/objectives/builtin.py.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

from ..errors import InputError, choice

#: A user's own objective is a function of the problem and a feasible schedule.
OwnObjective = Callable[[Any, Any], float]
#: A built-in objective is given by its name.
Objective = str | OwnObjective

#: An infeasible individual scores this, plus how far off it is, in every objective.
PENALTY = 1e12

#: The built-in objectives of a single pass, with their units. All are minimised.
UNITS = {"distance": "km", "completion": "s", "slew": "deg", "off_nadir": "deg"}


def name_of(objective: object) -> str:
    """The name under which an objective, or any function, is reported."""
    if isinstance(objective, str):
        return objective
    function = getattr(objective, "func", objective)  # a `partial` goes by the function in it
    return getattr(function, "__name__", type(objective).__name__)


def objective_tuple(
    objectives: Objective | Sequence[Objective], known: Sequence[str] = tuple(UNITS)
) -> tuple[Objective, ...]:
    """One objective or several, as a tuple. Each must be a function or a `known` name."""
    given = objectives if isinstance(objectives, list | tuple) else [objectives]
    if not given:
        raise InputError("there must be at least one objective")
    return tuple(item if callable(item) else choice("objective", item, known) for item in given)


def own_value(objective: OwnObjective, problem: object, schedule: object) -> float:
    """The value of a user's objective, which must be finite."""
    value = float(objective(problem, schedule))
    if not math.isfinite(value):
        raise InputError(f"the objective {name_of(objective)} returned {value}")
    return value
