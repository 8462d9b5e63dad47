"""The objectives of one pass, as tables and as values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model.objectives import Objective, own_value
from .problem import Problem
from .tables import Tables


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
