"""Weight vectors for the weighted-sum scalarisation of several objectives.

A vector has a coefficient for each term, which is an objective written as a sum or a mean over
observations. Each term is divided by its usual size, so equal coefficients count about equally.
"""

import threading
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import InputError, number, show
from ..fleet.objectives.builtin import require_measurable
from ..model.objectives import Objective
from .local_search import LocalSearch, ScalarisedSearch, thread_search
from .tables.problem_data import ProblemData
from .tables.terms import Term, has_term, term_of

WeightVector = tuple[float, ...]

#: Each coefficient of a random vector is zero with this probability.
_ZERO_CHANCE = 0.1
#: A perturbed coefficient under this share of the largest becomes zero.
_LEAST_SHARE = 0.02
#: A zero comes back with this probability, at this share of the largest.
_RETURN_CHANCE, _RETURN_SHARE = 0.2, 0.05


class _Axis(NamedTuple):
    """What one coefficient multiplies, and the indices of the objectives that it stands for."""

    objective: Objective
    sign: int
    stands_for: tuple[int, ...]


class WeightVectors:
    """Makes the weight vectors for some objectives, and gives the search for each vector.

    A plain function of the user's has no term, so proxies stand for it: fewer, earlier and sharper
    images. Each individual has its own mix of those, and selection finds the mix that helps.
    """

    def __init__(self, tables: ProblemData, objectives: Sequence[Objective]) -> None:
        require_measurable(tables.instance, objectives)
        self._tables = tables
        self.objectives = objectives
        self._axes = [_Axis(one, 1, (n,)) for n, one in enumerate(objectives) if has_term(one)]
        if termless := tuple(n for n, one in enumerate(objectives) if not has_term(one)):
            self._axes += [_Axis("count", -1, termless), _Axis("turnaround", 1, termless)]
            if tables.instance.has_angles:
                self._axes.append(_Axis("quality", 1, termless))
            if "weight" not in objectives:
                self._axes.append(_Axis("weight", 1, termless))

    def __len__(self) -> int:
        """The number of coefficients in a vector."""
        return len(self._axes)

    @cached_property
    def terms(self) -> list[Term]:
        return [term_of(self._tables, axis.objective) for axis in self._axes]

    def from_direction(self, direction: Sequence[float]) -> WeightVector:
        """`direction` has a number for each objective, which its proxies share equally."""
        count = len(self.objectives)
        if not hasattr(direction, "__len__") or len(direction) != count:
            raise InputError(f"direction needs {count} numbers, not {show(direction)}")
        shares = np.array([number("direction", one, 0) for one in direction])
        if not shares.any():
            raise InputError("direction needs a number above 0")
        groups = [axis.stands_for for axis in self._axes]
        return tuple(shares[list(group)].sum() / groups.count(group) for group in groups)

    def draw_random(self, rng: np.random.Generator) -> WeightVector:
        shares = rng.exponential(size=len(self))
        is_kept = rng.random(len(shares)) >= _ZERO_CHANCE
        return _normalise(np.where(is_kept, shares, 0) if is_kept.any() else shares)

    def extremes_then_random(self, count: int, rng: np.random.Generator) -> list[WeightVector]:
        """`count` vectors: one for each term alone, and then random ones."""
        extremes = [tuple(row) for row in np.eye(len(self)).tolist()][:count]
        return extremes + [self.draw_random(rng) for _ in range(count - len(extremes))]

    def perturb(self, vector: WeightVector, sigma: float, rng: np.random.Generator) -> WeightVector:
        if not sigma:
            return vector
        shares = np.array(vector) * rng.lognormal(0, sigma, len(vector))
        shares /= shares.max()
        comes_back = (shares == 0) & (rng.random(len(shares)) < _RETURN_CHANCE)
        shares[shares < _LEAST_SHARE] = 0
        shares[comes_back] = _RETURN_SHARE
        return _normalise(shares)

    def is_weight_only(self, vector: WeightVector) -> bool:
        pairs = zip(vector, self._axes, strict=True)
        return not any(share for share, axis in pairs if axis.objective != "weight")

    def search_for(
        self, vector: WeightVector, seed: int, near: np.ndarray | None = None
    ) -> LocalSearch:
        """This thread's search for this vector. Means are linearised about the plan `near`."""
        if self.is_weight_only(vector):
            return thread_search(self._tables, seed)
        memo = self._tables.instance.memo
        key = "scalarised search", threading.get_ident()
        if key not in memo or memo[key].tables.terms != self.terms:
            memo[key] = ScalarisedSearch(self._tables, self.terms)
        if near is None:
            near = self._tables.spans.empty_plan()
        sizes = [axis.sign * term.size for axis, term in zip(self._axes, self.terms, strict=True)]
        memo[key].scalarise(np.divide(vector, sizes), near)
        memo[key].reseed(seed)
        return memo[key]


def _normalise(shares: np.ndarray) -> WeightVector:
    return tuple((shares / shares.sum()).tolist())
