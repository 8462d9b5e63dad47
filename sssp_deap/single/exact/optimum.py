"""The optimum of a problem or, where a free order is too large to solve, a lower bound."""

from typing import NamedTuple

import numpy as np

from ...model.target import sites_of
from ..costs import Costs, costs_of
from ..feasibility import feasible_windows, no_order_error
from ..problem import Problem
from ..tables import Tables
from .paths import Paths, paths_in_any_order, paths_in_order

#: Up to this many targets a free order is always solved, however the windows overlap.
ALWAYS_EXACT = 13
#: A larger pass is solved if its table has at most so many cells (states times seconds).
MAX_CELLS = 20_000_000
#: Total slew has a lower limit at any size, since each of its cells takes a loop over a window.
MAX_SLEW_CELLS = 400_000
#: A value must fall by more than this to count as better.
TOLERANCE = 1e-9
_BOUND_GROUP_SIZE = 9


class Optimum(NamedTuple):
    """The least value, with a schedule that has it. For a bound there is no schedule."""

    value: float
    starts: tuple[int, ...] | None


def optimum_of(problem: Problem, objective: str, free: bool) -> Optimum:
    """The optimum or a bound on it. It is computed once for each objective and order."""
    tables = problem.tables
    key = "optimum", objective, free
    if key not in tables.memo:
        costs = costs_of(tables, objective)
        if paths := shortest_paths(tables, costs, free):
            tables.memo[key] = Optimum(paths.best_value(), paths.best_starts())
        else:
            tables.memo[key] = Optimum(_lower_bound(problem, costs), None)
    return tables.memo[key]


def shortest_paths(tables: Tables, costs: Costs, free: bool) -> Paths | None:
    """The finished table, or None past the size limit. Raises InfeasibleError."""
    if not free or tables.thermal_complaint:
        return paths_in_order(tables, costs, feasible_windows(tables, free=False).order)
    limit = np.inf if tables.size <= ALWAYS_EXACT else MAX_CELLS
    paths = paths_in_any_order(tables, costs, MAX_SLEW_CELLS if costs.turns else limit)
    if paths and not paths.layers[-1]:
        raise no_order_error(tables, proved=True)
    return paths


def optimal_starts(problem: Problem, objective: str, free: bool) -> tuple[int, ...] | None:
    """An optimal schedule. Ties on completion or off-nadir angle go to the least distance."""
    tables = problem.tables
    optimum = optimum_of(problem, objective, free)
    costs = costs_of(tables, objective)
    if not costs.worst or optimum.starts is None:
        return optimum.starts
    rows = zip(costs.nodes, tables.distance_km, strict=True)
    km_if_optimal = Costs([np.where(cost <= optimum.value, km, np.inf) for cost, km in rows])
    paths = shortest_paths(tables, km_if_optimal, free)
    return paths.best_starts() if paths else optimum.starts


def improve_order_by_swaps(tables: Tables, objective: str) -> tuple[int, ...]:
    """A good schedule for a free order that is too large to solve, by swaps of neighbours."""
    costs = costs_of(tables, objective)
    order = list(feasible_windows(tables, free=True).order)
    best = paths_in_order(tables, costs, order)
    swaps_left = 200_000 // tables.size
    improved = True
    while improved:
        improved = False
        for k in range(min(tables.size - 1, swaps_left)):
            swaps_left -= 1
            swapped = [*order[:k], order[k + 1], order[k], *order[k + 2 :]]
            paths = paths_in_order(tables, costs, swapped)
            if paths.best_value() < best.best_value() - TOLERANCE:
                best, order = paths, swapped
                improved = True
    return best.best_starts()


def _lower_bound(problem: Problem, costs: Costs) -> float:
    """Solve groups of neighbours exactly, ignoring the other groups.

    A setup that depends on pointing is taken as zero, since leaving a target out can lengthen
    such a turn. Nothing better than zero is known for total slew.
    """
    if costs.turns:
        return 0.0
    tables = problem.tables
    order = tables.sequence(problem.centres_s, free=True)
    satellite = problem.satellite.replace(setup_s=tables.constant_setup_s or 0)
    values = []
    for begin in range(0, tables.size, _BOUND_GROUP_SIZE):
        group = order[begin : begin + _BOUND_GROUP_SIZE]
        targets = [problem.targets[n] for n in group]
        windows = [tables.windows[n] for n in group]
        part = Tables(problem.orbit, satellite, targets, sites_of(targets, problem.orbit), windows)
        paths = shortest_paths(part, Costs([costs.nodes[n] for n in group], costs.worst), free=True)
        assert paths is not None
        values.append(paths.best_value())
    return max(values) if costs.worst else sum(values)
