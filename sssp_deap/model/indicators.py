"""Quality indicators of a Pareto front, and the non-dominated filter. moocore computes them.

Points have a row each, and a column for each objective. `maximise` says of each objective, or of
all at once, whether more is better.
"""

from collections.abc import Sequence

import moocore
import numpy as np
from numpy.typing import ArrayLike

Maximise = bool | Sequence[bool]


def is_nondominated(points: ArrayLike, maximise: Maximise) -> np.ndarray:
    """For each point, whether no other dominates it. Of equal points, only one is marked."""
    return moocore.is_nondominated(points, maximise=maximise)


def hypervolume(points: ArrayLike, reference: ArrayLike, maximise: Maximise) -> float:
    """The volume that the points dominate, as far as the reference point."""
    return float(moocore.hypervolume(points, reference, maximise=maximise))


def igd(points: np.ndarray, best: np.ndarray, scale: ArrayLike) -> float:
    """Inverted generational distance: the mean, over `best`, of the distance to the nearest point.

    Each objective is first divided by its `scale`.
    """
    return float(moocore.igd(points / scale, best / scale))


def igd_plus(points: np.ndarray, best: np.ndarray, maximise: Maximise, scale: ArrayLike) -> float:
    """IGD+: as `igd`, but a distance counts only the objectives in which the point is worse."""
    return float(moocore.igd_plus(points / scale, best / scale, maximise=maximise))


def ranges_of(points: np.ndarray, if_constant: ArrayLike = 1) -> np.ndarray:
    """Each objective's range, to scale it by. `if_constant` stands in for a range of zero."""
    ranges = np.ptp(points, axis=0)
    return np.where(ranges > 0, ranges, if_constant)
