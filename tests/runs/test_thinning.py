"""Thinning a large front loses little of it."""

import moocore
import numpy as np
import pytest

from sssp_deap.runs.thinning import thin_front


@pytest.mark.parametrize("objectives", [2, 3])
def test_thinning_keeps_the_extremes_and_most_of_the_volume(objectives):
    points = abs(np.random.default_rng(0).normal(size=(400, objectives)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    kept = thin_front(points, [1] * objectives, 40)
    assert len(kept) == 40 and set(points.argmax(axis=0)) <= set(kept)
    volumes = [
        moocore.hypervolume(one, [0] * objectives, maximise=True) for one in (points[kept], points)
    ]
    assert volumes[0] > (0.98 if objectives == 2 else 0.85) * volumes[1]
