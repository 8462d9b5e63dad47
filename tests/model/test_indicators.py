"""The indicators, against values that were worked out by hand."""

import numpy as np
import pytest

from sssp_deap.model import indicators

POINTS = np.array([[1.0, 4], [2, 2], [4, 1]])


@pytest.mark.parametrize(
    ("reference", "maximise", "volume"),
    [
        ((5, 6), False, 1 * 2 + 2 * 4 + 1 * 5),
        ((0, 0), True, 1 * 4 + 1 * 2 + 2 * 1),
        ((0, 6), (True, False), 4 * 5),
        ((3, 3), False, 1),  # only the middle point is inside
        ((1, 1), False, 0),
    ],
)
def test_hypervolume(reference, maximise, volume):
    assert indicators.hypervolume(POINTS, reference, maximise) == volume


def test_the_hypervolume_of_two_boxes_counts_their_overlap_once():
    assert indicators.hypervolume([[2, 1, 3], [1, 2, 1]], (0, 0, 0), True) == 6 + 2 - 1


@pytest.mark.parametrize(
    ("maximise", "kept"),
    [
        (False, [[1, 4], [2, 2], [4, 1]]),
        (True, [[1, 4], [2, 3], [4, 1]]),
        ((True, False), [[4, 1]]),
    ],
)
def test_the_filter_follows_each_sense_and_keeps_one_of_equal_points(maximise, kept):
    points = np.array([[1, 4], [2, 3], [2, 2], [4, 1], [4, 1]])
    assert points[indicators.is_nondominated(points, maximise)].tolist() == kept


def test_igd_is_a_mean_over_the_best_front_and_not_over_the_points():
    best = np.array([[0.0, 0], [6, 8]])
    assert indicators.igd(np.array([[0.0, 0]]), best, 1) == 5
    assert indicators.igd(best, np.array([[0.0, 0]]), 1) == 0


@pytest.mark.parametrize(
    ("maximise", "distance"), [(False, 3), (True, 4), ((False, True), 5), ((True, False), 0)]
)
def test_igd_plus_counts_only_where_the_point_is_worse(maximise, distance):
    """Once scaled, the point lies 3 above the best in one objective and 4 below in the other."""
    point, best, scale = np.array([[8.0, 20]]), np.array([[2.0, 60]]), np.array([2, 10])
    assert indicators.igd_plus(point, best, maximise, scale) == pytest.approx(distance)
    assert indicators.igd(point, best, scale) == pytest.approx(5)


def test_a_constant_objective_is_given_a_range():
    points = np.array([[1, 7, 0], [4, 7, 0.5]])
    assert indicators.ranges_of(points).tolist() == [3, 1, 0.5]
    assert indicators.ranges_of(points, if_constant=[9, 8, 7]).tolist() == [3, 8, 0.5]
