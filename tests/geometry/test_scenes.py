"""Cutting areas into scenes."""

import random
from itertools import pairwise

import numpy as np
import pytest
import shapely
from skyfield.api import wgs84

import sssp_deap as sssp
from sssp_deap.geometry.scenes import scenes_of

T = sssp.Target


def ground_km(a, b):
    first, second = (wgs84.latlon(lat, lon).itrs_xyz.km for lon, lat in (a, b))
    return np.linalg.norm(first - second)


def random_area(rng):
    lon, lat = rng.uniform(-180, 180), rng.uniform(-80, 80)
    blobs = [shapely.Point(lon + rng.gauss(0, 1), lat + rng.gauss(0, 1)) for _ in range(4)]
    area = shapely.union_all([one.buffer(rng.uniform(0.01, 0.8), 2) for one in blobs])
    return area - blobs[0].buffer(0.3, 1) | blobs[1].buffer(0.01, 1)


@pytest.mark.parametrize("seed", range(12))
def test_scenes_are_squares_that_cover_an_area_and_know_their_shares(seed):
    rng = random.Random(seed)
    area, side_km = random_area(rng), rng.choice([12, 20, 55])
    scenes = scenes_of(T.covering("a", area).area, side_km)
    boxes = [shapely.box(*one[:4]) for one in scenes]
    assert (area - shapely.union_all(boxes).buffer(1e-8)).area < 1e-6
    assert shapely.area(boxes).sum() == pytest.approx(shapely.union_all(boxes).area)
    for box in boxes[::7]:
        sides_km = [ground_km(*ends) for ends in pairwise(box.exterior.coords)]
        assert 0.93 * side_km < min(sides_km) and max(sides_km) < side_km * (1 + 1e-6)
    equal_area = [
        shapely.transform(box & area, lambda p: np.c_[p[:, 0], np.sin(np.radians(p[:, 1]))]).area
        for box in boxes
    ]
    assert [one.share for one in scenes] == pytest.approx(equal_area / np.sum(equal_area), 0.03)
    assert min(equal_area) > 0
