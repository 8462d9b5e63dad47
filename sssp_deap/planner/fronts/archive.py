"""The non-dominated plans found so far, for weight against a second objective.

A price is a Lagrange multiplier: the weight that one unit of the second objective is worth.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from ...engine.editor import thread_editor
from ...engine.tables.problem_data import problem_data
from ...engine.weight_vectors import WeightVector, WeightVectors
from ...fleet.objectives.builtin import senses_of
from ...fleet.objectives.custom import is_mean
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.spans import NONE
from ...model.objectives import Objective
from ...plans.evaluation import Scorer

#: The noise on the order in which a greedy plan inserts requests.
_BLUR = 0.3


class Point(NamedTuple):
    """A plan. `score` is its second objective, with the sign for which more is better."""

    weight: float
    score: float
    served: int
    starts: np.ndarray
    #: The weight vector of the search that found it.
    vector: WeightVector


class Archive:
    """No point dominates another. Along `points`, the weights fall and the scores rise."""

    def __init__(self, problem: FleetProblem, second: Objective) -> None:
        objectives = "weight", second
        self.tables = problem_data(problem.instance)
        self.vectors = WeightVectors(self.tables, objectives)
        self.points: list[Point] = []
        self.is_mean = is_mean(second)
        self.sense = senses_of(objectives)[1]
        self._scorer = Scorer(problem, objectives)

    def evaluate(self, starts: np.ndarray, vector: WeightVector) -> Point:
        """The point of a plan, less what an individual cannot hold. Any thread may call this."""
        editor = thread_editor(self.tables, left_shifted=False)
        editor.reseed(0)
        starts = editor.load(starts)
        weight, value = self._scorer.values(editor)
        served = int(np.count_nonzero(starts != NONE))
        return Point(weight, self.sense * value, served, starts, vector)

    def greedy_point(self, vector: WeightVector, seed: int) -> Point:
        return self.evaluate(self.vectors.search_for(vector, seed).build_greedy(_BLUR), vector)

    def add(self, point: Point) -> None:
        """Keep a point unless another dominates it, and drop those that it dominates or equals."""
        if self.is_mean:  # an empty plan has no mean, and is kept only while there is no other
            if self.points and not point.served:
                return
            self.points = [other for other in self.points if other.served]
        place = self.place_of(point.score)
        lower, higher = self.points[:place], self.points[place:]
        if higher:
            rival = higher[0]
            is_equal = rival.weight == point.weight and rival.score == point.score
            if rival.weight >= point.weight and not is_equal:
                return
            if rival.score == point.score:
                del higher[0]
        self.points = [*(other for other in lower if other.weight > point.weight), point, *higher]

    def place_of(self, score: float) -> int:
        """The place of the heaviest point that has this score or more."""
        return bisect_left(self.points, score, key=lambda point: point.score)

    def columns(self) -> np.ndarray:
        """The points' weights, their scores, and their numbers of observations."""
        return np.array([(point.weight, point.score, point.served) for point in self.points]).T

    def weights_at(self, scores: np.ndarray) -> np.ndarray:
        """For each score, the most weight of a point that reaches it, or 0 if none does."""
        weights, reached, _ = self.columns()
        return np.r_[weights, 0][np.searchsorted(reached, scores)]

    def _lagrangian(self, score: float, price: float | np.ndarray) -> np.ndarray:
        """Each point's weight, plus the price of the total by which it exceeds this score."""
        weights, scores, counts = self.columns()
        excess = (scores - score) * counts if self.is_mean else scores - score
        return weights + price * excess

    def price_at(self, score: float, prices: np.ndarray) -> float:
        """Which of these prices would give the least bound at a score, if no other plan existed."""
        bounds = self._lagrangian(score, prices[:, None]).max(axis=1)
        return float(prices[bounds.argmin()])

    def best_at(self, score: float, price: float) -> Point:
        return self.points[int(self._lagrangian(score, price).argmax())]
