"""A first-improvement local search over feasible schedules. The paper has none."""

import random
from collections.abc import Callable, Sequence
from operator import mul, sub

from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.tables import Tables
from ..single.trimming import TrimmedWindows
from .evaluation import Evaluator
from .individual import IndividualT, assign, clone
from .moves import nearby_positions, reinsert_target, shift_starts
from .repair import repair_starts


def local_search(
    individual: IndividualT,
    problem: Problem,
    evaluate: Callable[[IndividualT], Sequence[float]] | None = None,
    order: str = "given",
    max_evaluations: int = 2000,
) -> tuple[IndividualT]:
    """Repair an individual, improve it in place until no move helps, and set its fitness.

    The moves shift a start and, with a free order, move a target to a nearby position. Every
    schedule tried goes through `evaluate` (by default, distance) as a copy of the individual,
    at most `max_evaluations` times in all. This operator is ours, and not the paper's.
    """
    tables = problem.tables
    free = is_free(order)
    if max_evaluations < 1:
        return (individual,)
    fitness_of = evaluate or Evaluator(problem, ("distance",), free).evaluate

    def values_of(starts: list[int]) -> Sequence[float]:
        trial = clone(individual)
        assign(trial, starts)
        del trial.fitness.values
        return fitness_of(trial)

    trimmed, starts = repair_starts(individual, problem, free)
    descent = _Descent(trimmed, starts, values_of, individual.fitness.weights, max_evaluations)
    while descent.improved and descent.budget > 0:
        descent.improved = False
        for k in random.sample(range(tables.size), tables.size):
            if not descent.try_shifts(k, 1):
                descent.try_shifts(k, -1)
        if free:
            descent.try_reinsertions(tables)
    assign(individual, descent.starts)
    individual.fitness.values = descent.values
    return (individual,)


class _Descent:
    """The current schedule of a local search, and the evaluations that it has left."""

    def __init__(
        self,
        trimmed: TrimmedWindows,
        starts: list[int],
        evaluate: Callable[[list[int]], Sequence[float]],
        weights: Sequence[float],
        budget: int,
    ) -> None:
        self.trimmed, self.starts, self.values = trimmed, starts, evaluate(starts)
        self.budget = budget - 1
        self.improved = True
        self._evaluate = evaluate
        self._weights = weights

    def try_move(self, trimmed: TrimmedWindows, starts: list[int]) -> bool:
        """Move to `starts` if that is no worse in any objective and better in one."""
        if self.budget <= 0 or starts == self.starts:
            return False
        self.budget -= 1
        values = self._evaluate(starts)
        gains = list(map(mul, self._weights, map(sub, values, self.values)))
        if min(gains) < 0 or max(gains) <= 0:
            return False
        self.trimmed, self.starts, self.values = trimmed, starts, values
        self.improved = True
        return True

    def try_shifts(self, k: int, step: int) -> bool:
        """Shift position `k` in doubling steps for as long as that helps. True if it moved."""
        moved = False
        while self.try_move(self.trimmed, shift_starts(self.trimmed, self.starts, k, k, step)):
            moved = True
            step *= 2
        return moved

    def try_reinsertions(self, tables: Tables) -> None:
        """Try each target at each position near its own."""
        for old in range(tables.size):
            for new in nearby_positions(old, tables.size):
                # One place back is the same swap as one place on for the target before.
                if new not in (old, old - 1) and self.budget > 0:
                    self.try_move(*reinsert_target(tables, self.trimmed, self.starts, old, new))
