"""The most weight that any plan can have, at each level of a second objective."""

import dataclasses
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

#: A level counts as reached by a plan that misses it by this share, which rounding can cause.
_NEARLY = 1e-9
#: The area under the bound is summed over this many strips, each as high as its higher end.
_STRIPS = 4000


class Cut(NamedTuple):
    """No plan has more than `bound` in weight + `price` x total.

    The total is the second objective's score. If that is a mean, it is the sum over the
    observations of their score less `level`.
    """

    price: float
    level: float
    bound: float


@dataclass(frozen=True, eq=False)
class FrontBound:
    """A score is the second objective's value times `sense`, so that more is better."""

    #: No plan has more weight than this.
    plain: float
    sense: float
    #: No plan has a higher score.
    best_score: float = math.inf
    cuts: tuple[Cut, ...] = ()
    #: For a mean: the most weight that 1, 2, ... observations can have. For a sum: None.
    most_weights: np.ndarray | None = None
    #: If all plans are known: rows of weight and score, one of which is as good as any plan.
    corners: np.ndarray | None = None
    #: Every weight is a multiple of `unit`, unless that is 0. Every count is whole.
    unit: float = 0.0
    is_count: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether it knows nothing of what the second objective costs."""
        return not any(cut.price for cut in self.cuts) and self.corners is None

    def joined(self, other: "FrontBound") -> "FrontBound":
        """What the two prove together."""
        corners = other.corners if self.corners is None else self.corners
        plain, cuts = min(self.plain, other.plain), tuple(dict.fromkeys(self.cuts + other.cuts))
        return dataclasses.replace(self, plain=plain, cuts=cuts, corners=corners)

    def at(self, scores: np.ndarray) -> np.ndarray:
        """For each score, a weight that no plan passes if it has that score or more."""
        scores = scores - _NEARLY * abs(scores)
        scores = np.ceil(scores) if self.is_count else scores
        bound = np.full(len(scores), self.plain)
        if self.cuts:
            by_cuts = self._by_cuts(scores) * (1 + _NEARLY)
            if self.unit:
                by_cuts = np.floor(by_cuts / self.unit) * self.unit
            bound = np.minimum(bound, by_cuts)
        if self.corners is not None:
            weights, reached = self.corners.T
            bound = np.minimum(bound, (weights * (reached >= scores[:, None])).max(1, initial=0))
        return np.where(scores > self.best_score, 0, bound.clip(0))

    def _by_cuts(self, scores: np.ndarray) -> np.ndarray:
        """For a mean, the most over every count of observations. It is concave in that count."""
        prices, levels, bounds = np.array(self.cuts).T
        tolls = prices * (scores[:, None] - levels)
        if (most_weights := self.most_weights) is None:
            return (bounds - tolls).min(axis=1)

        def with_count(counts: np.ndarray) -> np.ndarray:
            by_cuts = (bounds - counts[:, None] * tolls).min(axis=1)
            return np.minimum(by_cuts, most_weights[counts - 1])

        low, high = np.ones(len(scores), int), np.full(len(scores), len(most_weights))
        while (low < high).any():
            middle = (low + high) // 2
            rises = with_count(np.minimum(middle + 1, high)) > with_count(middle)
            low, high = np.where(rises, middle + 1, low), np.where(rises, high, middle)
        return with_count(low)

    def steps(self, worst_score: float) -> tuple[np.ndarray, np.ndarray]:
        """Rising scores, and for each a weight that holds from just past the one before up to it.

        There are none if no best score is known.
        """
        if self.corners is not None:
            scores = np.unique(self.corners[:, 1])
            scores = scores[scores > worst_score]
            return scores, self.at(scores)
        if not worst_score < self.best_score < math.inf:
            return np.zeros(0), np.zeros(0)
        if self.is_count:
            scores = np.arange(math.floor(worst_score) + 1.0, self.best_score + 1)
            return scores, self.at(scores)
        edges = np.linspace(worst_score, self.best_score, _STRIPS + 1)
        return edges[1:], self.at(edges[:-1])

    def hypervolume(self, least_weight: float, worst_score: float) -> float | None:
        """No front has more, from this corner. None if that cannot be said."""
        if self.best_score == math.inf and self.corners is None:
            return None
        scores, weights = self.steps(worst_score)
        return float(np.diff(scores, prepend=worst_score) @ (weights - least_weight).clip(0))
