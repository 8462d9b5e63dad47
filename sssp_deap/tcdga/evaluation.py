"""Fitness for any list of numbers, feasible or not."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

from ..errors import InputError
from ..model.objectives import PENALTY, Objective, objective_tuple
from ..single.costs import value_of
from ..single.feasibility import is_free
from ..single.problem import Problem

_FAR_S = 10**9


def whole_seconds(individual: Sequence[float], size: int) -> list[int]:
    """Genes rounded to seconds. NaN and the infinities count as very far away."""
    if len(individual) != size:
        raise InputError(f"the individual has {len(individual)} genes for {size} targets")
    return [int(round(q)) if -_FAR_S < q < _FAR_S else _FAR_S for q in individual]


class Evaluator:
    """`evaluate` bound to a problem. Picklable."""

    def __init__(self, problem: Problem, objectives: tuple[Objective, ...], free: bool) -> None:
        self.problem, self.objectives, self.free = problem, objectives, free

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problem, self.objectives, self.free)

    @cached_property
    def _rows(self) -> list[tuple[int, int, int, memoryview]]:
        """First start, last start, step and distances of each target; none if they don't apply."""
        tables = self.problem.tables
        plain = self.objectives in (("distance",), ("distance", "completion"))
        if not plain or self.free or tables.constant is None or tables.thermal_complaint:
            return []
        rows = zip(tables.windows, tables.duration, tables.distance_km, strict=True)
        return [(*window, p + tables.constant, km.data) for window, p, km in rows]

    def evaluate(self, individual: Sequence[Any]) -> tuple[float, ...]:
        """The objectives' values. The common case takes one pass over the genes."""
        rows = self._rows
        if rows and len(individual) == len(rows):
            total, ready = 0.0, -_FAR_S
            try:
                for start, (first, last, step, km) in zip(individual, rows):  # noqa: B905
                    if start < ready or start < first or start > last:
                        break
                    total += km[start - first]
                    ready = start + step
                else:
                    if len(self.objectives) == 1:
                        return (total,)
                    return total, float(start + self.problem.targets[-1].duration_s)
            except TypeError:  # a float gene
                pass
        starts = whole_seconds(individual, len(self.problem.targets))
        if off_s := self.violation_s(starts):
            return (PENALTY + max(off_s, 1e-3),) * len(self.objectives)
        return tuple([value_of(self.problem, objective, starts) for objective in self.objectives])

    def violation_s(self, starts: list[int]) -> float:
        """Seconds outside windows, plus seconds short of setups, plus the thermal excess."""
        tables = self.problem.tables
        off_s, inside = tables.thermal_excess_s, list(starts)
        for n, (first, last) in enumerate(tables.windows):
            if not first <= starts[n] <= last:
                inside[n] = first if starts[n] < first else last
                off_s += abs(starts[n] - inside[n])
        for i, j in pairwise(tables.sequence(inside, self.free)):
            short = tables.link(i, j).shortfall(inside[i], inside[j])
            if short > 0:
                off_s += short
        return off_s


def evaluate(
    individual: Sequence[float],
    problem: Problem,
    objectives: Sequence[Objective] = ("distance",),
    order: str = "given",
) -> tuple[float, ...]:
    """Fitness values of start times, which are first rounded to whole seconds.

    An infeasible schedule scores `PENALTY` plus the seconds by which it is off, so it ranks
    after every feasible one.
    """
    return Evaluator(problem, objective_tuple(objectives), is_free(order)).evaluate(individual)
