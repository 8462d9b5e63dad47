"""Our mutations. The paper has none, so its GA only recombines the starts that step A drew."""

import random

from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.tables import Tables
from .evaluation import whole_seconds
from .individual import GenesT, assign
from .moves import block_around, nearby_positions, reinsert_target, shift_starts
from .repair import repair, repair_starts


def mut_window(
    individual: GenesT, problem: Problem, indpb: float | None = None, order: str = "given"
) -> tuple[GenesT]:
    """Our mutation: redraw genes uniformly, within what their neighbours leave of their windows.

    Each gene mutates with probability `indpb`; by default one gene does. A feasible individual
    stays feasible. With a free order a gene is drawn from its whole window, and `repair` follows.
    """
    tables = problem.tables
    free = is_free(order)
    starts = whole_seconds(individual, tables.size)
    if indpb is None:
        chosen = [random.randrange(tables.size)]
    else:
        chosen = [n for n in range(tables.size) if random.random() < indpb]
    for n in chosen:
        start = random.randint(*tables.windows[n]) if free else _draw_between(tables, starts, n)
        if start is not None:
            individual[n] = starts[n] = start
    return repair(individual, problem, order) if free and chosen else (individual,)


def _draw_between(tables: Tables, starts: list[int], n: int) -> int | None:
    """Draw a start for target `n` between its neighbours. Returns None if the draw breaks (8)."""
    low, high = tables.windows[n]
    incoming = outgoing = None
    if n > 0:
        incoming = tables.transition(n - 1, n)
        previous_start = tables.clip(n - 1, starts[n - 1])
        low = incoming.earliest(previous_start)
    if n + 1 < tables.size:
        outgoing = tables.transition(n, n + 1)
        next_start = tables.clip(n + 1, starts[n + 1])
        high = outgoing.latest(next_start)
    if low > high:  # the individual is infeasible wherever this target starts
        return random.randint(*tables.windows[n])
    start = random.randint(low, high)
    # If the setup depends on the pointing, some seconds between `low` and `high` may not fit.
    if incoming and incoming.shortfall(previous_start, start) > 0:
        return None
    if outgoing and outgoing.shortfall(start, next_start) > 0:
        return None
    return start


def mut_shift(individual: GenesT, problem: Problem, order: str = "given") -> tuple[GenesT]:
    """Our mutation for crowded passes: shift a random target, and push the others out of its way.

    Half the time, the whole block of targets with no idle time between them shifts with it. The
    shift is log-uniform from 1 s to the window's length. With a free order, half the mutations move
    the target to a nearby position instead. The result is feasible, whatever went in.
    """
    tables = problem.tables
    free = is_free(order)
    trimmed, starts = repair_starts(individual, problem, free)
    k = random.randrange(tables.size)
    if free and random.random() < 0.5:
        new = random.choice(nearby_positions(k, tables.size))
        _, starts = reinsert_target(tables, trimmed, starts, k, new)
    else:
        first, last = block_around(trimmed, starts, k) if random.random() < 0.5 else (k, k)
        length_s = int(tables.widths[trimmed.order[k]] ** random.random())
        starts = shift_starts(trimmed, starts, first, last, length_s * random.choice((-1, 1)))
    assign(individual, starts)
    return (individual,)
