"""The archive holds just the non-dominated plans among those that it was given."""

import random

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.planner.fronts.archive import Archive, Point

pytestmark = pytest.mark.xdist_group("fronts")
INSTANCE = sssp.Instance([("s", "a", 0, 20, 10)])


def point(weight, score, served=1):
    return Point(weight, score, served, np.zeros(1), (1, 0))


def pairs_of(archive):
    return [(one.weight, one.score) for one in archive.points]


def test_after_every_addition_it_is_the_front_of_all_so_far():
    rng = random.Random(0)
    archive, given = Archive(INSTANCE, "count"), set()
    for _ in range(60):
        weight = rng.randint(0, 9)
        pair = weight, rng.randint(0, 3) - weight
        archive.add(point(*pair))
        given.add(pair)
        front = [p for p in given if not any(q[0] >= p[0] and q[1] >= p[1] for q in given - {p})]
        assert pairs_of(archive) == sorted(front, reverse=True)


def test_under_a_mean_the_empty_plan_stays_only_while_it_is_alone():
    archive = Archive(INSTANCE, "turnaround")
    archive.add(point(0, 0, served=0))
    assert pairs_of(archive) == [(0, 0)]
    archive.add(point(1, -10))
    archive.add(point(0, 0, served=0))
    assert pairs_of(archive) == [(1, -10)]


def test_the_best_price_at_a_score_is_the_slope_of_the_front_there():
    archive = Archive(INSTANCE, "count")
    for weight, score in (10, 0), (8, 2), (2, 4):
        archive.add(point(weight, score))
    assert [archive.price_at(score, np.arange(6.0)) for score in (1, 3)] == [1, 3]
    assert archive.best_at(1, 2).weight == 8
    assert archive.weights_at(np.array([0, 0.5, 4, 5])).tolist() == [10, 8, 2, 0]
