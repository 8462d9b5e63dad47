"""The exact distance/completion front."""

import numpy as np

from ..costs import costs_of
from ..tables import Tables
from .optimum import all_paths


def exact_front(tables: Tables, free: bool) -> list[tuple[int, ...]] | None:
    """A schedule for each point, earliest completion first. None past the free-order limit.

    The distance table already holds the least distance for each completion time.
    """
    if ("front", free) not in tables.memo:
        paths = all_paths(tables, costs_of(tables, "distance"), free)
        front = None
        if paths:
            ends = sorted(
                (tables.windows[j][0] + at + tables.duration[j], km, j, at)
                for j, values in paths.ends()
                for at, km in enumerate(values.tolist())
            )
            front, least = [], np.inf
            for _, km, j, at in ends:
                if km < least - 1e-9:
                    least = km
                    front.append(paths.starts(j, at))
        tables.memo["front", free] = front
    return tables.memo["front", free]
