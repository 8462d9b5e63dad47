"""Operators beyond the paper. Whatever goes in, what comes out is feasible."""

import random
from collections.abc import Callable, Sequence
from operator import mul, sub
from typing import Any

from ..single.corridor import Corridor
from ..single.feasibility import is_free
from ..single.problem import Problem
from .evaluation import Evaluator, whole_seconds
from .individual import assign, swap, with_genes
from .moves import corridor_near, reinserted, shifted, tight_run

_REORDER_REACH = 3


def _repaired(individual: Any, problem: Problem, free: bool) -> tuple[Corridor, list[int]]:
    starts = whole_seconds(individual, len(problem.targets))
    corridor = corridor_near(problem.tables, starts, free)
    return corridor, corridor.fit(starts)


def repair(individual: Any, problem: Problem, order: str = "given") -> tuple[Any]:
    """Move each start, in turn, to the nearest second that fits. Feasible input is unchanged."""
    starts = _repaired(individual, problem, is_free(order))[1]
    if starts != list(individual) and hasattr(individual, "fitness"):
        del individual.fitness.values
    assign(individual, starts)
    return (individual,)


def cx_feasible(ind1: Any, ind2: Any, problem: Problem, order: str = "given") -> tuple[Any, Any]:
    """Swap a random stretch of genes, then make room where the pieces meet."""
    begin = int(random.random() * len(ind1))
    end = begin + 1 + int(random.random() * (len(ind1) - begin))
    swap(ind1, ind2, begin, end)
    return repair(ind1, problem, order)[0], repair(ind2, problem, order)[0]


def mut_shift(individual: Any, problem: Problem, order: str = "given") -> tuple[Any]:
    """Shift a random target, or the tightly packed run it is in, pushing others along.

    The shift is log-uniform from 1 s to the window's length. With a free order, half the
    mutations move the target to another place in the order instead.
    """
    tables, free = problem.tables, is_free(order)
    corridor, starts = _repaired(individual, problem, free)
    k = random.randrange(tables.size)
    if free and random.random() < 0.5:
        target = random.randint(
            max(0, k - _REORDER_REACH), min(tables.size - 1, k + _REORDER_REACH)
        )
        assign(individual, reinserted(tables, corridor, starts, k, target)[1])
    else:
        begin, end = tight_run(corridor, starts, k) if random.random() < 0.5 else (k, k)
        delta = int(tables.widths[corridor.order[k]] ** random.random()) * random.choice((-1, 1))
        assign(individual, shifted(corridor, starts, begin, end, delta))
    return (individual,)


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

    corridor, starts = _repaired(individual, problem, free)
    at = _Descent(corridor, starts, values_of, individual.fitness.weights, max_evaluations)
    before = None
    while at.starts is not before and at.budget > 0:
        before = at.starts
        for k in random.sample(tables.given, tables.size):
            at.slide(k, 1) or at.slide(k, -1)
        for k in tables.given if free else ():
            for target in range(
                max(0, k - _REORDER_REACH), min(tables.size, k + _REORDER_REACH + 1)
            ):
                if target not in (k, k - 1) and at.budget > 0:
                    at.take(*reinserted(tables, at.corridor, at.starts, k, target))
    assign(individual, at.starts)
    individual.fitness.values = at.values
    return (individual,)
