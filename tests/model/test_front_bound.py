"""What cuts and an exact front say of the weight at each score."""

import numpy as np
import pytest

from sssp_deap.model.front_bound import Cut, FrontBound


def at(bound, *scores):
    return bound.at(np.array(scores, float)).tolist()


def test_the_least_of_the_cuts_holds_up_to_the_best_score():
    bound = FrontBound(9, 1.0, best_score=5, cuts=(Cut(1, 0, 10), Cut(3, 0, 16)))
    assert at(bound, 0, 2, 4, 5, 5.1) == pytest.approx([9, 8, 4, 1, 0])


def test_counts_are_rounded_up_and_weights_down():
    bound = FrontBound(99, 1.0, cuts=(Cut(1.5, 0, 10),), unit=2, is_count=True)
    assert at(bound, 1, 1.1, 4) == [8, 6, 4]


def test_a_mean_is_bounded_by_the_best_number_of_observations():
    rng = np.random.default_rng(0)
    most_weights = np.cumsum(np.sort(rng.uniform(1, 9, 30))[::-1])
    cuts = tuple(Cut(*row) for row in rng.uniform([1, 0, 60], [20, 1, 150], (4, 3)))
    bound = FrontBound(np.inf, 1.0, cuts=cuts, most_weights=most_weights)
    for score in np.linspace(0, 2, 9):
        by_count = [
            min(most, *(cut.bound - count * cut.price * (score - cut.level) for cut in cuts))
            for count, most in enumerate(most_weights, 1)
        ]
        assert at(bound, score) == pytest.approx([max(by_count)])


def test_an_exact_front_is_its_own_bound():
    bound = FrontBound(7, 1.0, corners=np.array([[7.0, 1], [4, 3]]))
    assert at(bound, 1, 1.01, 3, 3.01) == [7, 4, 4, 0]
    assert bound.hypervolume(2, 0) == 5 * 1 + 2 * 2


def test_the_hypervolume_under_a_cut_is_never_underrated():
    triangle = FrontBound(10, 1.0, best_score=10, cuts=(Cut(1, 0, 10),))
    assert 50 <= triangle.hypervolume(0, 0) < 50.1
    assert FrontBound(10, 1.0).hypervolume(0, 0) is None
