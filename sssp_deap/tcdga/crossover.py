"""The paper's crossover, and a mutation for DEAP's algorithms."""

import random
from typing import Any

from ..single.feasibility import is_free
from ..single.problem import Problem
from .evaluation import whole_seconds
from .individual import swap
from .local_search import repair


def cx_single_point(ind1: Any, ind2: Any) -> tuple[Any, Any]:
    """Swap the genes after a random cut, in place (steps B and D). One gene has no cut."""
    size = len(ind1)
    if size > 1:
        cut = 1 + int(random.random() * (size - 1))
        swap(ind1, ind2, cut, size)
    return ind1, ind2


def mut_window(
    individual: Any, problem: Problem, indpb: float | None = None, order: str = "given"
) -> tuple[Any]:
    """Draw genes again, each uniformly in the part of its window that its neighbours leave.

    Each gene mutates with probability `indpb`; by default one gene does. A feasible individual
    stays feasible. With a free order the whole window is open, and the others make room.
    """
    tables, free = problem.tables, is_free(order)
    starts = whole_seconds(individual, tables.size)
    if indpb is None:
        chosen = [random.randrange(tables.size)]
    else:
        chosen = [n for n in tables.given if random.random() < indpb]

    def inside(n: int) -> int:
        return min(max(starts[n], tables.windows[n][0]), tables.windows[n][1])

    for n in chosen:
        low, high = tables.windows[n]
        before = tables.link(n - 1, n) if n > 0 and not free else None
        after = tables.link(n, n + 1) if n + 1 < tables.size and not free else None
        low = before.earliest(inside(n - 1)) if before else low
        high = after.latest(inside(n + 1)) if after else high
        if low > high:
            low, high, before, after = *tables.windows[n], None, None
        start = random.randint(low, high)
        if before and before.shortfall(inside(n - 1), start) > 0:
            continue
        if after and after.shortfall(start, inside(n + 1)) > 0:
            continue
        individual[n] = starts[n] = start
    return repair(individual, problem, order) if free and chosen else (individual,)
