"""The fitness of any list of start times, feasible or not."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import pairwise

from ..errors import InputError
from ..model.objectives import PENALTY, Objective, objective_tuple
from ..single.costs import value_of
from ..single.feasibility import is_free
from ..single.problem import Problem
from .individual import Genes

_FAR_S = 10**9
#: A float as large as PENALTY would lose a much smaller violation in rounding.
_LEAST_VIOLATION_S = 1e-3


def evaluate(
    individual: Collection[float],
    problem: Problem,
    objectives: Sequence[Objective] = ("distance",),
    order: str = "given",
) -> tuple[float, ...]:
    """The fitness values of start times, which are first rounded to whole seconds.

    The paper's objectives are "distance" (14) and "completion" (16). It does not say how an
    infeasible child ranks. We score one as `PENALTY` plus the seconds by which it breaks the
    rules, so it ranks after every feasible one.
    """
    evaluator = Evaluator(problem, objective_tuple(objectives), is_free(order))
    return evaluator.evaluate(list(individual))


def whole_seconds(individual: Collection[float], size: int) -> list[int]:
    """Round `size` genes to seconds. NaN and the infinities become a time far past any window."""
    if len(individual) != size:
        raise InputError(f"the individual has {len(individual)} genes for {size} targets")
    return [int(round(gene)) if -_FAR_S < gene < _FAR_S else _FAR_S for gene in individual]


class Evaluator:
    """`evaluate` for one problem, as a toolbox holds it. It can be pickled."""

    def __init__(self, problem: Problem, objectives: tuple[Objective, ...], free: bool) -> None:
        self.problem = problem
        self.objectives = objectives
        self.free = free

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.problem, self.objectives, self.free)

    @cached_property
    def _fast_rows(self) -> list[tuple[int, int, int, memoryview]]:
        """Each target's first and last start, duration plus setup, and distance at each start.

        The list is empty unless the objectives, the order and the setup are the paper's.
        """
        tables = self.problem.tables
        setup_s = tables.constant_setup_s
        if self.objectives not in (("distance",), ("distance", "completion")):
            return []
        if self.free or setup_s is None or tables.thermal_complaint:
            return []
        rows = zip(tables.windows, tables.duration_s, tables.distance_km, strict=True)
        return [(*window, duration_s + setup_s, km.data) for window, duration_s, km in rows]

    def evaluate(self, individual: Genes) -> tuple[float, ...]:
        """The fitness values. A feasible schedule of the paper's problem takes one quick loop."""
        rows = self._fast_rows
        if rows and len(individual) == len(rows):
            total_km = 0.0
            ready = -_FAR_S
            try:
                for start, (first, last, step, km) in zip(individual, rows):  # noqa: B905
                    if start < ready or start < first or start > last:
                        break
                    total_km += km[start - first]
                    ready = start + step
                else:
                    if len(self.objectives) == 1:
                        return (total_km,)
                    return total_km, float(start + self.problem.targets[-1].duration_s)
            except TypeError:  # a gene is a float, and must be rounded first
                pass
        starts = whole_seconds(individual, len(self.problem.targets))
        if violation_s := self._violation_s(starts):
            return (PENALTY + max(violation_s, _LEAST_VIOLATION_S),) * len(self.objectives)
        return tuple([value_of(self.problem, objective, starts) for objective in self.objectives])

    def _violation_s(self, starts: list[int]) -> float:
        """The seconds outside windows (5), past the thermal limit (6) and short of setups (8)."""
        tables = self.problem.tables
        violation_s = tables.thermal_excess_s
        clipped = list(starts)
        for n, (first, last) in enumerate(tables.windows):
            if not first <= starts[n] <= last:
                clipped[n] = first if starts[n] < first else last
                violation_s += abs(starts[n] - clipped[n])
        for i, j in pairwise(tables.sequence(clipped, self.free)):
            shortfall = tables.transition(i, j).shortfall(clipped[i], clipped[j])
            if shortfall > 0:
                violation_s += shortfall
        return violation_s
