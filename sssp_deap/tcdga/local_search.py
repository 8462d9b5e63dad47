"""Operators beyond the paper. Whatever goes in, what comes out is feasible."""

import random
from collections.abc import Callable, Sequence
from operator import mul, sub
from typing import Any

from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.trimming import Corridor
from .evaluation import Evaluator
from .individual import assign, with_genes
from .moves import REORDER_REACH, reinserted, shifted
from .repair import repaired_starts


class _Descent:
    """A schedule that takes a move only if it is no worse in any objective and better in one."""

    def __init__(
        self,
        corridor: Corridor,
        starts: list[int],
        evaluate: Callable[[Any], Sequence[float]],
        weights: Sequence[float],
        budget: int,
    ) -> None:
        self.corridor, self.starts, self.evaluate, self.weights = (
            corridor,
            starts,
            evaluate,
            weights,
        )
        self.values, self.budget = evaluate(starts), budget - 1

    def take(self, corridor: Corridor, starts: list[int]) -> bool:
        if self.budget <= 0 or starts == self.starts:
            return False
        self.budget -= 1
        values = self.evaluate(starts)
        gains = list(map(mul, self.weights, map(sub, values, self.values)))
        if min(gains) < 0 or max(gains) <= 0:
            return False
        self.corridor, self.starts, self.values = corridor, starts, values
        return True

    def slide(self, k: int, delta: int) -> bool:
        """Push position `k` one way, in doubling steps, while that helps."""
        before = self.starts
        while self.take(self.corridor, shifted(self.corridor, self.starts, k, k, delta)):
            delta *= 2
        return self.starts is not before


def local_search(
    individual: Any,
    problem: Problem,
    evaluate: Callable[[Any], Sequence[float]] | None = None,
    order: str = "given",
    max_evaluations: int = 2000,
) -> tuple[Any]:
    """Descend by shifts and, with a free order, by moving targets in the order. Sets the fitness.

    Every schedule tried goes through `evaluate` (by default, distance) as a copy of the individual,
    at most `max_evaluations` times in all.
    """
    tables, free = problem.tables, is_free(order)
    if max_evaluations < 1:
        return (individual,)
    judge = evaluate or Evaluator(problem, ("distance",), free).evaluate

    def values_of(starts: list[int]) -> Sequence[float]:
        return judge(with_genes(individual, starts))

    corridor, starts = repaired_starts(individual, problem, free)
    at = _Descent(corridor, starts, values_of, individual.fitness.weights, max_evaluations)
    before = None
    while at.starts is not before and at.budget > 0:
        before = at.starts
        for k in random.sample(tables.given, tables.size):
            at.slide(k, 1) or at.slide(k, -1)
        for k in tables.given if free else ():
            for target in range(max(0, k - REORDER_REACH), min(tables.size, k + REORDER_REACH + 1)):
                if target not in (k, k - 1) and at.budget > 0:
                    at.take(*reinserted(tables, at.corridor, at.starts, k, target))
    assign(individual, at.starts)
    individual.fitness.values = at.values
    return (individual,)
