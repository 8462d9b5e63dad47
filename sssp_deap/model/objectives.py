"""What a schedule is judged by."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError, choice
from .problem import Problem
from .tables import Tables

#: A name from `UNITS`, or a function of the problem and a feasible list of starts.
Objective = str | Callable[[Problem, Sequence[int]], float]

UNITS = {"distance": "km", "completion": "s", "slew": "deg", "off_nadir": "deg"}
FLEET_UNITS = {"weight": "", "count": "", "turnaround": "s", "energy": "Wh"}


@dataclass(frozen=True)
class Costs:
    """A built-in objective as tables.

    Its value is the sum, or if `worst` the largest, of one entry of `nodes` for each target.
    With `turns` the angle of each turn is added.
    """

    nodes: list[np.ndarray]
    worst: bool = False
    turns: bool = False


def costs_of(tables: Tables, name: str) -> Costs:
    if name == "distance":
        return Costs(tables.distance_km)
    if name == "completion":
        return Costs([tables.seconds(n) + float(tables.duration[n]) for n in tables.given], True)
    if name == "off_nadir":
        return Costs([pointing.off_nadir_deg for pointing in tables.at_start], True)
    return Costs([np.zeros(width) for width in tables.widths], turns=True)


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
    """DEAP's weights: a fleet's weight and count are maximised, and all else is minimised."""
    return tuple(1.0 if one in ("weight", "count") else -1.0 for one in objectives)


def own_value(objective: Callable[..., float], *arguments: Any) -> float:
    """The value of a user's objective, which must be finite."""
    value = float(objective(*arguments))
    if not math.isfinite(value):
        raise InputError(f"the objective {name_of(objective)} returned {value}")
    return value


def value_of(problem: Problem, objective: Objective, starts: Sequence[int]) -> float:
    """The objective's value for a feasible schedule: (14), (16), or one of the others."""
    if not isinstance(objective, str):
        return own_value(objective, problem, starts)
    tables = problem.tables
    if objective == "completion":
        return float(max(map(int.__add__, starts, tables.duration)))
    at = [start - first for start, (first, _) in zip(starts, tables.windows, strict=True)]
    if objective == "distance":
        total = 0.0
        for row, k in zip(tables.distance_km, at, strict=True):
            total += row.item(k)
        return total
    if objective == "off_nadir":
        return max(p.off_nadir_deg.item(k) for p, k in zip(tables.at_start, at, strict=True))
    order = tables.sequence(starts, True)
    return math.fsum(
        tables.slew_deg(i, j).item(at[i], at[j]) for i, j in zip(order, order[1:], strict=False)
    )
