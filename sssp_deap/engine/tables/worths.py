"""The worth of each start, and the scale of worths, which frees searches from their unit."""

import math
from fractions import Fraction

import numpy as np

from ...errors import InputError
from ...fleet.problems.instance import Instance
from ...fleet.rules.rounding import NO_GAP, SUM_ERROR
from ...limits import MAX_TABLE_CELLS

#: In `usual`, no value counts for more than this many times the median.
_OUTLIER = 20
#: A worth may be off by this share of the largest, from the arithmetic that made it.
_NOISE = 4e-15
#: The search for a common unit ends where the smallest worth would have more units than this.
_MOST_UNITS = 10**7


def require_few_starts(instance: Instance, rule: str) -> None:
    """Refuse an instance with too many starts for a user's rule to be evaluated at each."""
    if (starts := instance.spans.exact_ticks.counts.sum()) > MAX_TABLE_CELLS:
        advice = "; take a longer step_s" if instance.grid.is_fine else ""
        raise InputError(
            f"{rule} over {starts:,} starts is past the limit of {MAX_TABLE_CELLS:,}{advice}"
        )


def tabulate_worth(instance: Instance, spans: np.ndarray) -> np.ndarray:
    """Returns the kernels' `worths`, and fills in the fields of `spans` that are about worth."""
    require_few_starts(instance, "a worth rule")
    varying = [np.zeros(0)]
    size = 0
    for n, (span, window) in enumerate(zip(spans, instance.spans.window.tolist(), strict=True)):
        worth = instance.worth_of(window, instance.spans.starts_s(n))
        span["weight"], span["peak"] = worth.max(), span["opens"] + worth.argmax()
        if worth.min() < worth.max():
            span["worth_at"] = size
            span["rises_until"] += 1 + np.flatnonzero(np.diff(worth) > 0).max(initial=-1)
            varying.append(worth)
            size += len(worth)
    return np.concatenate(varying)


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
        if (abs(sizes - refitted * np.rint(sizes / refitted)) <= _NOISE * largest).all():
            return float(refitted)
        ratios = sizes / unit
        worst = ratios[abs(ratios - np.rint(ratios)).argmax()]
        unit /= max(2, Fraction(worst).limit_denominator(_MOST_UNITS // 10).denominator)
    return 0.0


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
