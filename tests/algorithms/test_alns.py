"""The removal rules of ALNS, and its adaptive choice among operators."""

import random

import pytest

import sssp_deap as sssp
from sssp_deap.algorithms import alns
from tests.operators.problems import fixed


def test_overlaps_equal_a_count_over_all_pairs():
    rng = random.Random(0)
    windows = [
        fixed(f"t{n}", 2 * rng.randrange(40), 2 * rng.randrange(9) + 1, 1, rng.choice("AB"))
        for n in range(30)
    ]
    instance = sssp.Instance(windows)

    def overlap(a, b):
        return a.satellite == b.satellite and a.open_s < b.close_s and b.open_s < a.close_s

    counts = [sum(overlap(a, b) for b in instance.windows) for a in instance.windows]
    assert alns.count_overlaps(instance).tolist() == counts


@pytest.mark.parametrize(
    "gain, is_accepted, weight",
    [(1, True, 2.8), (-1, True, 1.4), (0, True, 0.81), (-1, False, 0.81)],
)
def test_only_the_chosen_operators_weight_moves_towards_its_score(gain, is_accepted, weight):
    wheel = alns.Roulette(2)
    chosen = wheel.spin()
    wheel.reward(gain, is_accepted)
    wheel.adapt()
    wheel.adapt()  # The scores have been used, so this changes nothing.
    assert wheel.weights[chosen] == pytest.approx(weight) and wheel.weights[1 - chosen] == 1
