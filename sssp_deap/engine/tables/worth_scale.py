"""The scale of an instance's worths, so that no search or bound depends on their unit."""

import math
from fractions import Fraction

import numpy as np

from ...fleet.rules.rounding import NO_GAP, SUM_ERROR

#: In `usual`, no value counts for more than this many times the median.
_OUTLIER = 20
#: A worth may be off by this share of the largest, from the arithmetic that made it.
_NOISE = 4e-15
#: The search for a common unit ends where the smallest worth would have more units than this.
_MOST_UNITS = 10**7


def usual(values: np.ndarray) -> float:
    """The mean of non-negative values, after capping outliers such as a mandatory request."""
    positive = values[values > 0]
    if not len(positive):
        return 0.0
    return float(np.minimum(values, _OUTLIER * np.median(positive)).mean())


def common_unit(worths: np.ndarray) -> float:
    """The greatest common divisor of the worths, up to rounding errors; 0 if there is none."""
    sizes = np.unique(abs(worths))
    largest = sizes.max(initial=0)
    sizes = sizes[sizes > _NOISE * largest]
    if not len(sizes):
        return 0.0
    unit = sizes[0]
    while sizes[0] / unit <= _MOST_UNITS:
        refitted = largest / round(largest / unit)
        if _are_multiples(sizes, refitted).all():
            return float(refitted)
        ratios = sizes / unit
        worst = ratios[abs(ratios - np.rint(ratios)).argmax()]
        unit /= max(2, Fraction(worst).limit_denominator(_MOST_UNITS // 10).denominator)
    return 0.0


def _are_multiples(sizes: np.ndarray, unit: float) -> np.ndarray:
    return abs(sizes - unit * np.rint(sizes / unit)) <= _NOISE * sizes[-1]


class WorthScale:
    """Rounds and compares worths, with tolerances that suit their size."""

    def __init__(self, of_requests: np.ndarray, of_starts: np.ndarray) -> None:
        #: The worth of a typical request, which is always above 0.
        self.usual = usual(of_requests[of_requests > 0]) or 1.0
        unit = common_unit(of_starts)
        #: Every plan is worth a multiple of this, unless it is 0.
        self.unit = unit if unit > SUM_ERROR * of_requests.sum() else 0.0
        #: Sums of worths that should be 0 may be off by this much.
        self.noise = NO_GAP * self.usual
        self._digits = 9 - min(0, math.floor(math.log10(self.usual)) + 1)

    def round_off(self, worth: float) -> float:
        """Round off the errors that additions and subtractions leave in a running total."""
        return round(worth, self._digits)

    def rounded_down(self, bound: float) -> float:
        """The most that a plan can be worth under this bound."""
        raised = bound + SUM_ERROR * abs(bound)
        if not self.unit:
            return raised if abs(raised) > self.noise else 0.0
        return float(f"{math.floor(raised / self.unit) * self.unit:.15g}")

    def exceeds(self, first: float, second: float) -> bool:
        """Whether one total is more than another, by more than rounding."""
        tolerance = self.unit / 2 if self.unit else max(NO_GAP * abs(second), self.noise)
        return first - second > tolerance
