"""The optimum of a problem or, where a free order is too large to solve, a lower bound."""

from dataclasses import dataclass

import numpy as np

from ...model.target import sites_of
from ..costs import Costs, costs_of
from ..feasibility import feasible_corridor, no_order
from ..problem import Problem
from ..tables import Tables
from .paths import Paths, any_order, in_order

#: Up to this many targets a free order is always solved, however the windows overlap.
ALWAYS_EXACT = 13
#: States times seconds: the table for a larger pass, and for total slew, which costs W times more.
MAX_CELLS = 20_000_000
MAX_SLEW_CELLS = 400_000
_BOUND_GROUP = 9


@dataclass(frozen=True)
class Optimum:
    """The least value, with a schedule that has it. For a bound there is no schedule."""

    value: float
    starts: tuple[int, ...] | None


def all_paths(tables: Tables, costs: Costs, free: bool) -> Paths | None:
    """The finished table, or None past the size limit. Raises InfeasibleError."""
    if not free or tables.thermal_complaint:
        return in_order(tables, costs, feasible_corridor(tables, False).order)
    limit = np.inf if tables.size <= ALWAYS_EXACT else MAX_CELLS
    paths = any_order(tables, costs, MAX_SLEW_CELLS if costs.turns else limit)
    if paths and not paths.layers[-1]:
        raise no_order(tables, proved=True)
    return paths


def optimum_of(problem: Problem, objective: str, free: bool) -> Optimum:
    """Computed once for each problem, objective and order."""
    tables, key = problem.tables, ("optimum", objective, free)
    if key not in tables.memo:
        costs = costs_of(tables, objective)
        if paths := all_paths(tables, costs, free):
            value, j, at = paths.best()
            tables.memo[key] = Optimum(value, paths.starts(j, at))
        else:
            tables.memo[key] = Optimum(_lower_bound(problem, objective, costs), None)
    return tables.memo[key]


def nearest_of_best(problem: Problem, objective: str, free: bool) -> tuple[int, ...] | None:
    """An optimal schedule. Many tie on completion or off-nadir angle; this has least distance."""
    tables, optimum = problem.tables, optimum_of(problem, objective, free)
    costs = costs_of(tables, objective)
    if not costs.worst or optimum.starts is None:
        return optimum.starts
    rows = zip(costs.nodes, tables.distance_km, strict=True)
    nearest = Costs([np.where(cost <= optimum.value, km, np.inf) for cost, km in rows])
    paths = all_paths(tables, nearest, free)
    return paths.starts(*paths.best()[1:]) if paths else optimum.starts


def reordered(tables: Tables, objective: str) -> tuple[int, ...]:
    """A good schedule past the exact size: swap neighbours while the order's optimum improves."""
    costs = costs_of(tables, objective)
    order = list(feasible_corridor(tables, True).order)
    best, tries, improved = in_order(tables, costs, order), 200_000 // tables.size, True
    while improved:
        improved = False
        for k in range(min(tables.size - 1, tries)):
            tries -= 1
            swapped = [*order[:k], order[k + 1], order[k], *order[k + 2 :]]
            paths = in_order(tables, costs, swapped)
            if paths.best()[0] < best.best()[0] - 1e-9:
                best, order, improved = paths, swapped, True
    return best.starts(*best.best()[1:])


def _lower_bound(problem: Problem, objective: str, costs: Costs) -> float:
    """Solve groups of neighbours exactly, ignoring the other groups.

    A setup that depends on pointing is taken as zero, since leaving a target out can lengthen
    such a turn. Nothing better than zero is known for total slew.
    """
    if costs.turns:
        return 0.0
    tables = problem.tables
    order = tables.sequence(problem.centres_s, True)
    satellite = problem.satellite.replace(setup_s=tables.constant or 0)
    values = []
    for begin in range(0, tables.size, _BOUND_GROUP):
        group = order[begin : begin + _BOUND_GROUP]
        targets, windows = [problem.targets[n] for n in group], [tables.windows[n] for n in group]
        part = Tables(problem.orbit, satellite, targets, sites_of(targets, problem.orbit), windows)
        paths = all_paths(part, Costs([costs.nodes[n] for n in group], costs.worst), True)
        assert paths is not None
        values.append(paths.best()[0])
    return max(values) if costs.worst else sum(values)
