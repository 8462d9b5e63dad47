"""The weight vectors of MOEA/D, and its scalarising function."""

import numpy as np
import pytest

from sssp_deap.algorithms import moead


@pytest.mark.parametrize("objectives, most, size", [(2, 5, 5), (3, 9, 6), (3, 10, 10), (3, 1, 3)])
def test_the_lattice_is_the_finest_that_fits(objectives, most, size):
    vectors = moead.weight_lattice(objectives, most)
    assert vectors.shape == (size, objectives) and vectors.min() > 0
    assert vectors.sum(axis=1) == pytest.approx(1, abs=1e-3)


def test_tchebycheff_distance_is_the_largest_weighted_share_of_a_range():
    scores = np.array([[10, 0, 7], [0, 100, 7], [8, 50, 7]])
    distances = moead.tchebycheff(scores, np.array([0.6, 0.3, 0.1]), scores.max(axis=0), scores)
    assert distances == pytest.approx([0.3, 0.6, 0.15])
