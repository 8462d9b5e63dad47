"""Mutations. The paper has none, but DEAP's algorithms need one."""

import random
from typing import Any

from ..single.feasibility import is_free
from ..single.problem import Problem
from .evaluation import whole_seconds
from .individual import assign
from .moves import REORDER_REACH, reinserted, shifted, tight_run
from .repair import repair, repaired_starts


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


def mut_shift(individual: Any, problem: Problem, order: str = "given") -> tuple[Any]:
    """Shift a random target, or the tightly packed run it is in, pushing others along.

    The shift is log-uniform from 1 s to the window's length. With a free order, half the
    mutations move the target to another place in the order instead.
    """
    tables, free = problem.tables, is_free(order)
    corridor, starts = repaired_starts(individual, problem, free)
    k = random.randrange(tables.size)
    if free and random.random() < 0.5:
        target = random.randint(max(0, k - REORDER_REACH), min(tables.size - 1, k + REORDER_REACH))
        assign(individual, reinserted(tables, corridor, starts, k, target)[1])
    else:
        begin, end = tight_run(corridor, starts, k) if random.random() < 0.5 else (k, k)
        delta = int(tables.widths[corridor.order[k]] ** random.random()) * random.choice((-1, 1))
        assign(individual, shifted(corridor, starts, begin, end, delta))
    return (individual,)
