"""Run the compiled kernels, and report the run as the DEAP engine does."""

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
from .kernels import BOTH_ENDS, LOG_COLUMNS, STALLED, Arrays, State, evolve

_NO_LIMIT = 2**62
_GENES_BETWEEN_CLOCK_READS = 250_000


def run_compiled(
    problem: Problem, objective: str, law: str, genetic: bool, size: int, limits: Limits, seed: int
) -> dict[str, Any]:
    """Run one of the paper's four algorithms. Returns fields of a Result."""
    memo = problem.tables.memo
    if ("compiled", objective) not in memo:
        memo["compiled", objective] = _arrays_of(problem, objective)
    length = len(problem.targets)
    state = State(
        genes=np.empty((2 * size, length), np.int64),
        values=np.empty(2 * size),
        best=np.full(length + 1, np.inf),
        counters=np.zeros(4, np.int64),
        rng=random_state(seed),
    )
    fields = _search(memo["compiled", objective], state, law == "cauchy", genetic, limits)
    value, *offsets = state.best.tolist()
    best = Individual(problem.windows[n][0] + int(offset) for n, offset in enumerate(offsets))
    best.fitness.values = (value,)
    halloffame = tools.HallOfFame(1)
    halloffame.items, halloffame.keys = [best], [best.fitness]
    return fields | {
        "starts": best,
        "engine": "compiled",
        "halloffame": halloffame,
        "trimmed_both_ends": bool(state.counters[BOTH_ENDS]),
    }


def _search(
    arrays: Arrays, state: State, cauchy: bool, genetic: bool, limits: Limits
) -> dict[str, object]:
    """Evolve in batches of generations, since a kernel cannot see the clock or Ctrl-C."""
    max_evaluations = limits.max_evaluations or _NO_LIMIT
    stall = limits.stall or _NO_LIMIT
    max_rows = _NO_LIMIT if limits.max_generations is None else limits.max_generations + 1
    batch = max(1, _GENES_BETWEEN_CLOCK_READS // (state.genes.size // 2))

    def run_generations(count: int) -> list[list[float]]:
        log = np.empty((count, LOG_COLUMNS))
        return log[: evolve(arrays, state, cauchy, genetic, log, max_evaluations, stall)].tolist()

    run_generations(0)  # loading the kernel is not search time
    logbook = new_logbook("min", "avg")
    trace = []
    reason = None
    spent = 0
    elapsed_s = 0.0
    began = time.perf_counter()
    while reason is None:
        rows = run_generations(min(batch, max_rows - len(logbook)))
        batch_began_s, elapsed_s = elapsed_s, time.perf_counter() - began
        for k, (evaluations, best, least, mean, found_at) in enumerate(rows, 1):
            spent_before, spent = spent, int(evaluations)
            logbook.append(
                {
                    "gen": len(logbook),
                    "nevals": spent - spent_before,
                    "evaluations": spent,
                    "best": best,
                    "min": least,
                    "avg": mean,
                }
            )
            if found_at:  # its time is interpolated within the batch
                found_s = batch_began_s + (elapsed_s - batch_began_s) * k / len(rows)
                trace.append((int(found_at), found_s, best))
        stalled = state.counters.item(STALLED)
        progress = Progress(len(logbook) - 1, spent, elapsed_s, stalled, state.best.item(0))
        reason = limits.reason(progress)
    effort = {"evaluations": spent, "generations": len(logbook) - 1, "elapsed_s": elapsed_s}
    return {**effort, "stop_reason": reason, "trace": tuple(trace), "logbook": logbook}


def _arrays_of(problem: Problem, objective: str) -> Arrays:
    """The problem's tables as rectangular arrays, with every time as an offset."""
    tables = problem.tables
    trimmed = feasible_windows(tables, free=False)
    costs = costs_of(tables, objective)
    opens = np.array(tables.windows)[:, 0]
    widest = max(tables.widths)
    cost = np.zeros((tables.size, widest))
    for n, row in enumerate(costs.nodes):
        cost[n, : len(row)] = row
    usable = np.zeros(cost.shape, bool)
    for n, row in enumerate(trimmed.usable):
        usable[n, : len(row)] = row
    earliest = np.zeros(cost.shape, np.int64)
    allowed = np.zeros((*cost.shape, widest if trimmed.has_holes else 0), bool)
    for n, transition in enumerate(trimmed.transitions, 1):
        before = tables.seconds(n - 1).tolist()
        earliest[n, : len(before)] = [transition.earliest(start) for start in before] - opens[n]
        if isinstance(transition, TableTransition):
            allowed[n, : len(before), : tables.widths[n]] = transition.allowed
    return Arrays(
        cost=cost,
        worst=costs.worst,
        width=np.array(tables.widths),
        centre=problem.centres_s - opens,
        gamma=np.array(problem.gammas),
        earliest=earliest,
        allowed=allowed,
        usable=usable,
        low=trimmed.low - opens,
        high=trimmed.high - opens,
        max_rejections=MAX_REJECTIONS,
    )
