"""The most weight that any plan can have, at each level of a second objective.

The bound comes from Lagrangian relaxation of the constraint that a plan reach the level. A price
is the Lagrange multiplier of that constraint.
"""

import dataclasses
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

#: A level counts as reached by a plan that misses it by this share, which rounding can cause.
_TOLERANCE = 1e-9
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
    """A bound on weight by score, which is the second objective times `sense`: more is better."""

    #: No plan has more weight than this.
    plain: float
    sense: float
    #: No plan has a higher score.
    best_score: float = math.inf
    cuts: tuple[Cut, ...] = ()
    #: The most weight that 1, 2, ... observations can have. It is None unless the score is a mean.
    most_weights: np.ndarray | None = None
    #: The exact front as rows of weight and score, if it is known.
    corners: np.ndarray | None = None
    #: Every weight is a multiple of `unit`, unless that is 0.
    unit: float = 0.0
    #: Whether every score is a whole number.
    is_count: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether the bound knows nothing of what the second objective costs in weight."""
        return not any(cut.price for cut in self.cuts) and self.corners is None

    def combine(self, other: "FrontBound") -> "FrontBound":
        """The bound that the two prove together."""
        corners = other.corners if self.corners is None else self.corners
        cuts = tuple(dict.fromkeys(self.cuts + other.cuts))
        plain = min(self.plain, other.plain)
        return dataclasses.replace(self, plain=plain, cuts=cuts, corners=corners)

    def at(self, scores: np.ndarray) -> np.ndarray:
        """For each score, a weight that no plan exceeds if it has that score or more."""
        scores = scores - _TOLERANCE * abs(scores)
        scores = np.ceil(scores) if self.is_count else scores
        bound = np.full(len(scores), self.plain)
        if self.cuts:
            by_cuts = self._by_cuts(scores) * (1 + _TOLERANCE)
            if self.unit:
                by_cuts = np.floor(by_cuts / self.unit) * self.unit
            bound = np.minimum(bound, by_cuts)
        if self.corners is not None:
            exact_weights, exact_scores = self.corners.T
            good_enough = np.where(exact_scores >= scores[:, None], exact_weights, 0)
            bound = np.minimum(bound, good_enough.max(axis=1, initial=0))
        return np.where(scores > self.best_score, 0, bound.clip(0))

    def _by_cuts(self, scores: np.ndarray) -> np.ndarray:
        """The least weight that any cut allows at each score.

        For a mean, that depends on the number of observations. It is concave in that number, so
        bisection finds its maximum.
        """
        prices, levels, bounds = np.array(self.cuts).T
        penalties = prices * (scores[:, None] - levels)
        if (most_weights := self.most_weights) is None:
            return (bounds - penalties).min(axis=1)

        def with_count(counts: np.ndarray) -> np.ndarray:
            by_cuts = (bounds - counts[:, None] * penalties).min(axis=1)
            return np.minimum(by_cuts, most_weights[counts - 1])

        low = np.ones(len(scores), int)
        high = np.full(len(scores), len(most_weights))
        while (low < high).any():
            middle = (low + high) // 2
            rises = with_count(np.minimum(middle + 1, high)) > with_count(middle)
            low = np.where(rises, middle + 1, low)
            high = np.where(rises, high, middle)
        return with_count(low)

    def steps(self, worst_score: float) -> tuple[np.ndarray, np.ndarray]:
        """The bound as a staircase: rising scores, and the weight on the step that ends at each.

        There are no steps if no best score is known.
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
        """The most hypervolume that a front can have from this reference point, if known."""
        if self.best_score == math.inf and self.corners is None:
            return None
        scores, weights = self.steps(worst_score)
        return float(np.diff(scores, prepend=worst_score) @ (weights - least_weight).clip(0))
