"""The distributions that step A draws start times from. The keyword `law` chooses one."""

import math
import random
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..errors import choice, number, positive
from ..single.problem import Problem

#: law(problem, n, low, high) draws a whole second from low to high for target n, using `random`.
Law = Callable[[Problem, int, int, int], int]


def cauchy_draw(t0: float, gamma: float, low: int, high: int) -> int:
    """Draw a whole second from the Cauchy distribution truncated to `low`..`high` (22).

    It inverts the distribution function (21). The paper's density is continuous, and we give each
    second the mass within half a second of it. With gamma = 0 the draw is the second nearest
    to `t0` (25).
    """
    drawn = t0
    if gamma > 0:
        low_angle = math.atan((low - 0.5 - t0) / gamma)
        high_angle = math.atan((high + 0.5 - t0) / gamma)
        drawn = t0 + gamma * math.tan(low_angle + (high_angle - low_angle) * random.random())
    start = math.floor(drawn + 0.5)
    if start < low:
        return low
    return high if start > high else start


def cauchy_pdf(t: ArrayLike, t0: float, gamma: float, low: float, high: float) -> np.ndarray:
    """The density of the Cauchy distribution truncated to `low`..`high` (22)."""
    low_angle, high_angle = _angles(t0, gamma, low, high)
    t = np.asarray(t, float)
    density = gamma / (gamma**2 + (t - t0) ** 2) / (high_angle - low_angle)
    return np.where((t >= low) & (t <= high), density, 0.0)


def cauchy_cdf(t: ArrayLike, t0: float, gamma: float, low: float, high: float) -> np.ndarray:
    """The distribution function that goes with `cauchy_pdf`, from (21)."""
    low_angle, high_angle = _angles(t0, gamma, low, high)
    angle = np.arctan((np.asarray(t) - t0) / gamma)
    return np.clip((angle - low_angle) / (high_angle - low_angle), 0, 1)


def _angles(t0: float, gamma: float, low: float, high: float) -> tuple[float, float]:
    """Check the parameters, and return the two arctangents of (22)."""
    positive("gamma", gamma)
    positive("high - low", number("high", high) - number("low", low))
    return math.atan((low - t0) / gamma), math.atan((high - t0) / gamma)


def cauchy_law(problem: Problem, n: int, low: int, high: int) -> int:
    """The draw of TCDA and TCDGA, with target `n`'s centre (23) and scale (24)."""
    return cauchy_draw(problem.centres_s[n], problem.gammas[n], low, high)


def uniform_law(problem: Problem, n: int, low: int, high: int) -> int:
    """The draw of the paper's baselines, UDA and UDGA."""
    return low + int(random.random() * (high - low + 1))


def mixed_law(problem: Problem, n: int, low: int, high: int) -> int:
    """Our even mixture of the two, for objectives whose optimum is far from closest approach."""
    law = cauchy_law if random.random() < 0.5 else uniform_law
    return law(problem, n, low, high)


LAWS = {"cauchy": cauchy_law, "uniform": uniform_law, "mixed": mixed_law}


def law_of(law: str | Law) -> Law:
    """The function that a `law` argument stands for."""
    return law if callable(law) else LAWS[choice("law", law, LAWS)]
