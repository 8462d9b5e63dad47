"""The best plans known for weight against a second objective, and what they say of prices."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from ...engine.editor import thread_editor
from ...engine.tables.problem_data import problem_data
from ...engine.weight_vectors import WeightVector, WeightVectors
from ...fleet.objectives.custom import is_mean
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.spans import NONE
from ...model.objectives import Objective, senses_of
from ...plans.evaluation import Scorer

_BLUR = 0.3


class Point(NamedTuple):
    """`score` is the second objective, turned so that more is better."""

    weight: float
    score: float
    served: int
    starts: np.ndarray
    heading: WeightVector


class Archive:
    """`points` dominate each other nowhere. Their weights fall, and their scores rise."""

    def __init__(self, problem: FleetProblem, second: Objective) -> None:
        self.tables, goals = problem_data(problem.instance), ("weight", second)
        self.vectors = WeightVectors(self.tables, goals)
        self.points: list[Point] = []
        self.is_mean, self.sense = is_mean(second), senses_of(goals)[1]
        self._scorer = Scorer(problem, goals)

    def point_of(self, starts: np.ndarray, heading: WeightVector) -> Point:
        """Of as much of a plan as an individual can hold. Any thread may ask."""
        editor = thread_editor(self.tables, left_shifted=False)
        editor.reseed(0)
        starts = editor.load(starts)
        weight, value = self._scorer.values(editor)
        served = int(np.count_nonzero(starts != NONE))
        return Point(weight, self.sense * value, served, starts, heading)

    def first_point(self, heading: WeightVector, seed: int) -> Point:
        return self.point_of(self.vectors.search_for(heading, seed).build_greedy(_BLUR), heading)

    def add(self, point: Point) -> bool:
        """Returns whether it betters the front. It also takes the place of an equal."""
        points = self.points
        if self.is_mean and not point.served and points:
            return False
        points[:] = [one for one in points if one.served or not self.is_mean]
        place = self.place_of(point.score)
        rival = points[place][:2] if place < len(points) else (-np.inf, np.inf)
        if rival[0] >= point.weight and rival != point[:2]:
            return False
        heavier = [one for one in points[:place] if one.weight > point.weight]
        points[:] = [*heavier, point, *points[place + (rival[1] == point.score) :]]
        return rival != point[:2]

    def place_of(self, score: float) -> int:
        """Of the heaviest point that has this score or more."""
        return bisect_left(self.points, score, key=lambda one: one.score)

    def columns(self) -> np.ndarray:
        """Weights, scores and counts."""
        return np.array([one[:3] for one in self.points]).T

    def weights_at(self, scores: np.ndarray) -> np.ndarray:
        weights, reached, _ = self.columns()
        return np.r_[weights, 0][np.searchsorted(reached, scores)]

    def totals(self, score: float) -> np.ndarray:
        """For each point, by how much it passes this score in all."""
        _, scores, counts = self.columns()
        return (scores - score) * (counts if self.is_mean else 1)

    def price_at(self, score: float, prices: np.ndarray) -> float:
        """Of these, the one that would prove the least weight there, if all plans were known."""
        worths = self.columns()[0] + prices[:, None] * self.totals(score)
        return float(prices[worths.max(axis=1).argmin()])

    def best_at(self, score: float, price: float) -> Point:
        return self.points[int(np.argmax(self.columns()[0] + price * self.totals(score)))]
