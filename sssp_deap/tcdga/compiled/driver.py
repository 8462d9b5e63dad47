"""The compiled engine: the paper's four algorithms in Numba, over the same tables."""

import time
from typing import Any

import numpy as np
from deap import tools

from ...jit import random_state
from ...runs.run import new_logbook
from ...runs.stopping import Limits, Progress
from ...single.costs import costs_of
from ...single.feasibility import feasible_windows
from ...single.problem import Problem
from ...single.transitions import TableTransition
from ..individual import Individual
from ..initialization import MAX_REJECTIONS
from . import kernels

_NO_LIMIT = 2**62
_GENES_BETWEEN_CLOCK_READS = 250_000


def _arrays(problem: Problem, objective: str) -> kernels.Arrays:
    tables = problem.tables
    if ("compiled", objective) in tables.memo:
        return tables.memo["compiled", objective]
    corridor, costs = feasible_windows(tables, False), costs_of(tables, objective)
    shape, first = (tables.size, max(tables.widths)), np.array(tables.windows)[:, 0]
    cost, earliest, alive = np.zeros(shape), np.zeros(shape, np.int64), np.zeros(shape, bool)
    allowed = np.zeros((*shape, shape[1] if corridor.has_holes else 0), bool)
    for n, row in enumerate(costs.nodes):
        cost[n, : len(row)] = row
    for n, row in enumerate(corridor.usable):
        alive[n, : len(row)] = row
    for n, link in enumerate(corridor.transitions, 1):
        before = tables.seconds(n - 1).tolist()
        earliest[n, : len(before)] = [link.earliest(start) for start in before] - first[n]
        if isinstance(link, TableTransition):
            allowed[n, : len(before), : tables.widths[n]] = link.allowed
    arrays = tables.memo["compiled", objective] = kernels.Arrays(
        cost,
        costs.worst,
        np.array(tables.widths),
        problem.centres_s - first,
        np.array(problem.gammas),
        earliest,
        allowed,
        alive,
        corridor.low - first,
        corridor.high - first,
        MAX_REJECTIONS,
    )
    return arrays


def run_compiled(
    problem: Problem, objective: str, law: str, genetic: bool, size: int, limits: Limits, seed: int
) -> dict[str, Any]:
    """One run, as fields of a Result."""
    arrays, length = _arrays(problem, objective), len(problem.targets)
    best, counters = np.full(length + 1, np.inf), np.zeros(4, np.int64)
    population = np.empty((2 * size, length), np.int64), np.empty(2 * size)
    state = (arrays, law == "cauchy", genetic, *population, best, counters, random_state(seed))
    ends = limits.max_evaluations or _NO_LIMIT, limits.stall or _NO_LIMIT
    total = _NO_LIMIT if limits.max_generations is None else limits.max_generations + 1
    chunk = max(1, _GENES_BETWEEN_CLOCK_READS // (size * length))
    kernels.evolve(*state, np.empty((0, 5)), *ends)  # loading the kernel is not search time

    logbook, trace, reason = new_logbook("min", "avg"), [], None
    began, elapsed_s, spent = time.perf_counter(), 0.0, 0
    while reason is None:
        log = np.empty((min(chunk, total - len(logbook)), 5))
        rows = log[: kernels.evolve(*state, log, *ends)].tolist()
        since, elapsed_s = elapsed_s, time.perf_counter() - began
        for k, (evaluations, value, least, mean, found) in enumerate(rows, 1):
            before, spent = spent, int(evaluations)
            logbook.append(
                {
                    "gen": len(logbook),
                    "nevals": spent - before,
                    "evaluations": spent,
                    "best": value,
                    "min": least,
                    "avg": mean,
                }
            )
            if found:
                trace.append((int(found), since + (elapsed_s - since) * k / len(rows), value))
        stalled = counters.item(kernels.STALLED)
        reason = limits.reason(Progress(len(logbook) - 1, spent, elapsed_s, stalled, best.item(0)))

    champion = Individual(
        int(at) + w[0] for at, w in zip(best[1:].tolist(), problem.windows, strict=True)
    )
    champion.fitness.values = (best.item(0),)
    halloffame = tools.HallOfFame(1)
    halloffame.items, halloffame.keys = [champion], [champion.fitness]
    return {
        "starts": champion,
        "engine": "compiled",
        "evaluations": spent,
        "elapsed_s": elapsed_s,
        "generations": len(logbook) - 1,
        "stop_reason": reason,
        "trace": tuple(trace),
        "logbook": logbook,
        "halloffame": halloffame,
        "trimmed_both_ends": bool(counters[kernels.BOTH_ENDS]),
    }
