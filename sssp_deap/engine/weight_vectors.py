"""Directions between objectives.

A heading has a number for each term that is priced: how much it counts, each in its usual size.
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

#: In a random heading, each term is left out with this chance.
_LEFT_OUT = 0.1
#: In veering, a term under this share of the largest is dropped. With some chance, one that was
#: dropped comes back, at a few times that.
_LEAST_SHARE, _RETURN_CHANCE, _RETURN_SHARE = 0.02, 0.2, 0.05


class _Part(NamedTuple):
    """What is priced, with which sign, and the places of the objectives that it serves."""

    objective: Objective
    sign: int
    serves: list[int]


class WeightVectors:
    """An objective that cannot be priced is stood in for by fewer, earlier and sharper images.

    Each individual has its own mix of those, so selection finds the one that serves it.
    """

    def __init__(self, tables: ProblemData, objectives: Sequence[Objective]) -> None:
        require_measurable(tables.instance, objectives)
        self._tables, self._objectives = tables, objectives
        unpriced = [n for n, one in enumerate(objectives) if not has_term(one)]
        self._parts = [_Part(one, 1, [n]) for n, one in enumerate(objectives) if has_term(one)]
        if unpriced:
            names = ["turnaround", *["quality"] * tables.instance.has_angles]
            names += ["weight"] * ("weight" not in objectives)
            self._parts += [_Part("count", -1, unpriced), *(_Part(n, 1, unpriced) for n in names)]

    def __len__(self) -> int:
        """That of a heading."""
        return len(self._parts)

    @cached_property
    def terms(self) -> list[Term]:
        return [term_of(self._tables, part.objective) for part in self._parts]

    def of_direction(self, direction: Sequence[float]) -> WeightVector:
        """From a number for each objective."""
        if not hasattr(direction, "__len__") or len(direction) != len(self._objectives):
            count = len(self._objectives)
            raise InputError(f"direction needs {count} numbers, not {show(direction)}")
        shares = np.array([number("direction", one, 0) for one in direction])
        if not shares.any():
            raise InputError("direction needs a number above 0")
        served = [part.serves for part in self._parts]
        return tuple(shares[own].sum() / served.count(own) for own in served)

    def at_random(self, rng: np.random.Generator) -> WeightVector:
        shares = rng.exponential(size=len(self))
        is_kept = rng.random(len(shares)) >= _LEFT_OUT
        return _normalised(shares * is_kept if is_kept.any() else shares)

    def spread_out(self, count: int, rng: np.random.Generator) -> list[WeightVector]:
        """Each term alone, and then random mixes."""
        alone = [tuple(row) for row in np.eye(len(self)).tolist()]
        return [*alone, *(self.at_random(rng) for _ in range(count - len(alone)))][:count]

    def veered(self, heading: WeightVector, veer: float, rng: np.random.Generator) -> WeightVector:
        """Each share times a log-normal factor, whose logarithm has the deviation `veer`."""
        if not veer:
            return heading
        shares = np.array(heading) * rng.lognormal(0, veer, len(heading))
        shares /= shares.max()
        returns = (shares == 0) & (rng.random(len(shares)) < _RETURN_CHANCE)
        shares[shares < _LEAST_SHARE] = 0
        shares[returns] = _RETURN_SHARE
        return _normalised(shares)

    def is_for_weight(self, heading: WeightVector) -> bool:
        """Whether nothing else counts."""
        pairs = zip(heading, self._parts, strict=True)
        return not any(share for share, part in pairs if part.objective != "weight")

    def workshop(self, heading: WeightVector, about: np.ndarray, seed: int) -> LocalSearch:
        """This thread's, priced for plans near the plan `about`."""
        if self.is_for_weight(heading):
            return thread_search(self._tables, seed)
        memo, key = self._tables.instance.memo, ("priced local search", threading.get_ident())
        if key not in memo or memo[key].tables.terms != self.terms:
            memo[key] = ScalarisedSearch(self._tables, self.terms)
        sizes = [part.sign * term.size for part, term in zip(self._parts, self.terms, strict=True)]
        memo[key].aim(np.divide(heading, sizes), about)
        memo[key].reseed(seed)
        return memo[key]

    def first_plan(self, heading: WeightVector, blur: float, seed: int) -> np.ndarray:
        search = self.workshop(heading, self._tables.spans.empty_plan(), seed)
        return search.greedy(blur)


def _normalised(shares: np.ndarray) -> WeightVector:
    return tuple((shares / shares.sum()).tolist())
