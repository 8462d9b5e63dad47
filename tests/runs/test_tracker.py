"""The best so far, and the archive of a front, against plain Python."""

import math
import random

import pytest

from sssp_deap import PENALTY
from sssp_deap.runs.tracker import BestTracker, FrontTracker


@pytest.mark.parametrize("sense, best", [(-1, [2]), (1, [9])])
def test_the_best_is_kept_as_a_copy_and_each_improvement_is_traced(sense, best):
    tracker = BestTracker(tuple, list, sense)
    population = [[5], [9], [5], [2], [2]]
    for individual in population:
        tracker.evaluate(individual)
        individual[0] = 0
    assert tracker.members == [best] and tracker.evaluations == 5
    improvements = [(evaluations, value) for evaluations, _, value in tracker.trace]
    assert improvements == ([(1, 5), (4, 2)] if sense < 0 else [(1, 5), (2, 9)])


@pytest.mark.parametrize("value", [PENALTY, -PENALTY, math.nan])
def test_a_penalised_individual_is_counted_but_never_kept(value):
    single = BestTracker(tuple, list, 1)
    front = FrontTracker(tuple, list, (1, -1), (0, 10))
    single.evaluate([value])
    front.evaluate([value, -value])
    assert (single.members, single.evaluations) == (front.members, front.evaluations) == ([], 1)


def dominates(first, second):
    """The first objective is maximised, and the second minimised."""
    return first != second and first[0] >= second[0] and first[1] <= second[1]


@pytest.mark.parametrize("seed", range(5))
def test_the_archive_is_the_non_dominated_set_and_its_value_the_area_under_it(seed):
    rng = random.Random(seed)
    points = [(rng.randint(1, 12), rng.randint(0, 11)) for _ in range(35)]
    tracker = FrontTracker(tuple, tuple, (1, -1), (0, 12))
    for point in points:
        tracker.evaluate(point)
    front = {point for point in points if not any(dominates(other, point) for other in points)}
    assert sorted(map(tuple, tracker.points.tolist())) == sorted(tracker.members) == sorted(front)
    cells = [(x, y) for x in range(1, 13) for y in range(12)]
    area = sum(any(px >= x and py <= y for px, py in front) for x, y in cells)
    assert tracker.best == area == tracker.stats("any", seed)["trace"][-1][2]


def test_a_reset_drops_what_was_found_but_not_what_was_spent():
    tracker = BestTracker(tuple, list)
    tracker.evaluate([1])
    tracker.reset()
    tracker.evaluate([4])
    assert (tracker.members, tracker.evaluations) == ([[4]], 2)
