"""The exact Pareto front of distance and completion time."""

import numpy as np

from ..costs import costs_of
from ..tables import Tables
from .optimum import TOLERANCE, shortest_paths
from .paths import Paths


def exact_front(tables: Tables, free: bool) -> list[tuple[int, ...]] | None:
    """A schedule for each point, earliest completion first. None if a free order is too large."""
    if ("front", free) not in tables.memo:
        paths = shortest_paths(tables, costs_of(tables, "distance"), free)
        tables.memo["front", free] = _non_dominated(tables, paths) if paths else None
    return tables.memo["front", free]


def _non_dominated(tables: Tables, paths: Paths) -> list[tuple[int, ...]]:
    """Read the front off the last layer, which has the least distance for each completion time."""
    by_completion = sorted(
        (tables.windows[j][0] + offset + tables.duration_s[j], km, j, offset)
        for j, totals in paths.ends()
        for offset, km in enumerate(totals.tolist())
    )
    front = []
    least_km = np.inf
    for _, km, j, offset in by_completion:
        if km < least_km - TOLERANCE:
            least_km = km
            front.append(paths.starts(j, offset))
    return front
