"""The objectives of one pass, as tables and as values."""

import math
from collections.abc import Sequence
from itertools import pairwise
from operator import add
from typing import NamedTuple

import numpy as np

from ..model.objectives import Objective, own_value
from .problem import Problem
from .tables import Tables


class Costs(NamedTuple):
    """A built-in objective as tables: `nodes` has each target's cost at each of its starts.

    The value is the sum of the targets' costs or, if `worst`, the largest. With `turns`, the angle
    of each turn is added.
    """

    nodes: list[np.ndarray]
    worst: bool = False
    turns: bool = False


def costs_of(tables: Tables, name: str) -> Costs:
    if name == "distance":
        return Costs(tables.distance_km)
    if name == "completion":
        ends_s = [tables.seconds(n) + float(tables.duration_s[n]) for n in range(tables.size)]
        return Costs(ends_s, worst=True)
    if name == "off_nadir":
        return Costs([pointing.off_nadir_deg for pointing in tables.at_start], worst=True)
    return Costs([np.zeros(width) for width in tables.widths], turns=True)


def value_of(problem: Problem, objective: Objective, starts: Sequence[int]) -> float:
    """A feasible schedule's distance (14), completion time (16) or other objective."""
    if not isinstance(objective, str):
        return own_value(objective, problem, starts)
    tables = problem.tables
    if objective == "completion":
        return float(max(map(add, starts, tables.duration_s)))
    offsets = [start - first for start, (first, _) in zip(starts, tables.windows, strict=True)]
    if objective == "distance":
        total_km = 0.0  # `sum` rounds differently from one version of Python to another
        for km, offset in zip(tables.distance_km, offsets, strict=True):
            total_km += km.item(offset)
        return total_km
    if objective == "off_nadir":
        rows = zip(tables.at_start, offsets, strict=True)
        return max(pointing.off_nadir_deg.item(offset) for pointing, offset in rows)
    turns = pairwise(tables.sequence(starts, free=True))
    return math.fsum(tables.slew_deg(i, j).item(offsets[i], offsets[j]) for i, j in turns)
