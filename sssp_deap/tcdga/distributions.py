"""Start-time laws: the truncated Cauchy law (19-25) and the uniform one."""

import math
import random
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..errors import choice, number, positive
from ..single.problem import Problem

#: law(problem, n, low, high) draws a whole second from low to high for target n, using `random`.
Law = Callable[[Problem, int, int, int], int]


def _angles(t0: float, gamma: float, low: float, high: float) -> tuple[float, float]:
    positive("gamma", gamma)
    positive("high - low", number("high", high) - number("low", low))
    return math.atan((low - t0) / gamma), math.atan((high - t0) / gamma)


def cauchy_pdf(t: ArrayLike, t0: float, gamma: float, low: float, high: float) -> np.ndarray:
    """Density of the Cauchy law truncated to `low`..`high` (22)."""
    (a, b), t = _angles(t0, gamma, low, high), np.asarray(t, float)
    return np.where((t >= low) & (t <= high), gamma / (gamma**2 + (t - t0) ** 2) / (b - a), 0.0)


def cauchy_cdf(t: ArrayLike, t0: float, gamma: float, low: float, high: float) -> np.ndarray:
    """Distribution function of the same law, from (21)."""
    a, b = _angles(t0, gamma, low, high)
    return np.clip((np.arctan((np.asarray(t) - t0) / gamma) - a) / (b - a), 0, 1)


def cauchy_draw(t0: float, gamma: float, low: int, high: int) -> int:
    """A whole second from `low` to `high`, by inverting the distribution function.

    Each second gets the mass within half a second of it. With gamma = 0 the draw is the
    second nearest `t0` (25).
    """
    if gamma > 0:
        a, b = math.atan((low - 0.5 - t0) / gamma), math.atan((high + 0.5 - t0) / gamma)
        t0 += gamma * math.tan(a + (b - a) * random.random())
    start = math.floor(t0 + 0.5)
    return low if start < low else high if start > high else start


def cauchy_law(problem: Problem, n: int, low: int, high: int) -> int:
    return cauchy_draw(problem.centres_s[n], problem.gammas[n], low, high)


def uniform_law(problem: Problem, n: int, low: int, high: int) -> int:
    return low + int(random.random() * (high - low + 1))


def mixed_law(problem: Problem, n: int, low: int, high: int) -> int:
    """Either law at even odds. The Cauchy law alone never strays far from closest approach."""
    return (cauchy_law if random.random() < 0.5 else uniform_law)(problem, n, low, high)


LAWS = {"cauchy": cauchy_law, "uniform": uniform_law, "mixed": mixed_law}


def law_of(law: str | Law) -> Law:
    return law if callable(law) else LAWS[choice("law", law, LAWS)]
