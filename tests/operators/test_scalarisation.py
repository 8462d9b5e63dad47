"""Weight vectors: how they are made, perturbed and kept on individuals."""

from collections import Counter

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.operators.scalarisation import keep_extreme_point, weight_vectors_for
from tests.operators.problems import TWO_OBJECTIVES, early_or_heavy, scored

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def own_objective(problem, observations):
    return len(observations)


@pytest.mark.parametrize(
    "objectives, angle_deg, direction, vector",
    [
        (TWO_OBJECTIVES, None, (3, 1), (3, 1)),
        (("weight", own_objective), None, (1, 6), (1, 3, 3)),
        (("weight", own_objective), 0, (1, 6), (1, 2, 2, 2)),
        ((own_objective, "count"), None, (6, 1), (1, 2, 2, 2)),
    ],
)
def test_the_proxies_of_a_plain_function_share_its_weight(objectives, angle_deg, direction, vector):
    """They are count and turnaround; quality if there are angles; and weight if it is not there."""
    problem = sssp.Instance([W("s", "a", 0, 10, 10, 1, angle_deg, angle_deg)])
    assert sssp.init_greedy(problem, objectives=objectives, direction=direction).heading == vector


def test_perturbing_drops_a_tiny_weight_and_sometimes_brings_back_a_zero():
    vectors = weight_vectors_for(early_or_heavy(), TWO_OBJECTIVES)
    rng = np.random.default_rng(0)
    assert {vectors.perturb((1, 0.01), 0.01, rng) for _ in range(50)} == {(1, 0)}
    seconds = Counter(round(vectors.perturb((1, 0), 0.3, rng)[1], 3) for _ in range(500))
    assert seconds.keys() == {0, 0.048} and 70 < seconds[0.048] < 130


def test_a_heading_for_other_objectives_is_replaced():
    individual = scored([0], 0, 0)
    individual.heading = 0.2, 0.3, 0.5
    sssp.mut_ruin(individual, early_or_heavy(), objectives=TWO_OBJECTIVES, veer=0)
    assert len(individual.heading) == 2


def test_a_plain_list_is_searched_without_a_heading():
    assert sssp.mut_ruin([1], early_or_heavy(), objectives=TWO_OBJECTIVES, direction=(0, 1)) == (
        [0],
    )


def test_only_the_heaviest_plan_is_given_the_vector_for_weight():
    population = [scored([1], 9, 1), scored([0], 5, 9), scored([-1], 0, 0)]
    keep_extreme_point(population, early_or_heavy(), ("turnaround", "count"))
    assert not any(hasattr(one, "heading") for one in population)
    keep_extreme_point(population, early_or_heavy(), ("turnaround", "weight"))
    assert [getattr(one, "heading", None) for one in population] == [None, (0, 1), None]
