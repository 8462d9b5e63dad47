"""The paper's Cauchy draw and splice, for `init_cauchy`, `cx_instant` and `mut_cauchy`."""

import random

import numpy as np

from ..errors import number
from ..fleet.problems.instance import Instance
from ..plans.draft import Draft, editor_of
from .common import weight_per_second

_RANK_NOISE = 0.6, 1.4


def draw_seam(instance: Instance, seam_s: float) -> tuple[float, float]:
    """An interval that reaches up to `seam_s` to each side of an instant in a random window."""
    seam_s = number("seam_s", seam_s, 0)
    windows = instance.arrays
    if not len(windows.request):
        return 0, 0
    window = random.randrange(len(windows.request))
    cut_s = random.uniform(windows.first_s[window], windows.last_s[window])
    return cut_s - random.uniform(0, seam_s), cut_s + random.uniform(0, seam_s)


def splice(
    early: Draft, late: Draft, seam: tuple[float, float], spread: float, rng: np.random.Generator
) -> np.ndarray:
    """Join what `early` does before the seam to what `late` does after it, and fill the gaps."""
    windows = early.instance.arrays
    begin_s, end_s = seam
    child = early.copy()
    child.splice(late, begin_s, end_s)
    at_seam = (windows.first_s <= end_s) & (windows.last_s >= begin_s)
    was_served = np.isin(windows.request, np.r_[early.visits().request, late.visits().request])
    return draw_starts(child, at_seam | was_served, spread, rng)


def draw_starts(
    draft: Draft, is_offered: np.ndarray, spread: float, rng: np.random.Generator
) -> np.ndarray:
    """Draw starts in the offered windows, by noisy weight per second. Returns the draft's plan."""
    windows = draft.instance.arrays
    offered = np.flatnonzero(is_offered & np.isin(windows.request, draft.unserved()))
    priority = weight_per_second(windows)[offered] * rng.uniform(*_RANK_NOISE, len(offered))
    draft.draw(offered[np.argsort(-priority)], spread)
    return editor_of(draft).starts
