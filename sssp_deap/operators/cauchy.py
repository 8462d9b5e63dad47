"""The paper's own parts, for choosing among requests: Cauchy draws, and a cut at one instant.

None hides a search. A window is trimmed by the observations that are already round it, and one
with no room left is passed over. `spread` is the law's scale as a share of a window's length, and
100 is as good as uniform.
"""

import random

import numpy as np

from ..errors import number
from ..fleet.problems.instance import Instance
from ..plans.draft import Draft, editor_of
from .encodings.genes import urgency_of

_RANK_NOISE = 0.6, 1.4


def random_seam(instance: Instance, seam_s: float) -> tuple[float, float]:
    """Round an instant in a random window."""
    windows, seam_s = instance.arrays, number("seam_s", seam_s, 0)
    if not len(windows.request):
        return 0, 0
    window = random.randrange(len(windows.request))
    cut_s = random.uniform(windows.first_s[window], windows.last_s[window])
    return cut_s - random.uniform(0, seam_s), cut_s + random.uniform(0, seam_s)


def joined_at(
    early: Draft, late: Draft, seam: tuple[float, float], spread: float, rng: np.random.Generator
) -> np.ndarray:
    windows, (begin_s, end_s) = early.instance.arrays, seam
    child = early.copy()
    child.splice(late, begin_s, end_s)
    at_seam = (windows.first_s <= end_s) & (windows.last_s >= begin_s)
    was_served = np.isin(windows.request, np.r_[early.visits().request, late.visits().request])
    draw_starts(child, at_seam | was_served, spread, rng)
    return editor_of(child).starts


def draw_starts(
    draft: Draft, is_offered: np.ndarray, spread: float, rng: np.random.Generator
) -> None:
    windows = draft.instance.arrays
    offered = np.flatnonzero(is_offered & np.isin(windows.request, draft.unserved()))
    urgency = urgency_of(windows)[offered]
    draft.draw(offered[np.argsort(-urgency * rng.uniform(*_RANK_NOISE, len(offered)))], spread)
