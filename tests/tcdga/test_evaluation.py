"""The fitness of feasible and infeasible schedules."""

import itertools
import math
import pickle

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.tcdga.evaluation import Evaluator, whole_seconds
from tests.support.simple_passes import pass_with, valid_schedules


def test_evaluate_takes_anything(a):
    evaluate, best = sssp.make_toolbox(a).evaluate, [718, 880, 1105, 1179, 1600]
    assert evaluate(np.array(best) + 0.3) == evaluate(best) == sssp.evaluate(best, a)
    assert evaluate([570.6, *best[1:]]) == evaluate([571, *best[1:]]) < (sssp.PENALTY,)
    worse = [[*best[:3], start, 1600] for start in (1178, 1170, 1105, -5000.5, float("nan"))]
    scores = [evaluate(starts)[0] for starts in worse]
    assert scores[0] > sssp.PENALTY and scores == sorted(set(scores))
    with pytest.raises(sssp.InputError, match="2 genes for 5 targets"):
        evaluate([1, 2])


@pytest.mark.parametrize("objectives", [("distance",), ("distance", "completion"), ("completion",)])
@pytest.mark.parametrize("order", ["given", "free"])
@pytest.mark.parametrize("kind", [int, float])
def test_every_schedule_in_and_around_the_windows(objectives, order, kind):
    problem = pass_with((1100, 1108), (1102, 1107), durations=[3, 1])
    valid = valid_schedules(problem, order)
    for starts in itertools.product(range(1099, 1110), range(1101, 1109)):
        values = sssp.evaluate([kind(start) for start in starts], problem, objectives, order)
        if starts in valid:
            completion = max(starts[0] + 3, starts[1] + 1)
            true = {"distance": problem.distances_km(starts).sum(), "completion": completion}
            assert values == pytest.approx([true[name] for name in objectives])
        else:
            assert len(values) == len(objectives) and min(values) >= sssp.PENALTY + 1


@pytest.mark.parametrize(
    "starts, seconds",
    [
        ([9, 20, 30], 1),
        ([10, 20, 43], 3),
        ([16, 20, 30], 1),
        ([17, 20, 21], 2 + 4),
        ([7, 20, 42], 3 + 2),
        ([25, 21, 30], 5 + 4),  # the setup is counted from the end of the window
    ],
)
def test_the_penalty_grows_by_the_seconds_that_are_wrong(starts, seconds):
    assert sssp.evaluate(starts, pass_with((10, 20), (10, 30), (10, 40))) == (
        sssp.PENALTY + seconds,
    )


def test_completion_is_the_end_of_the_last_image():
    problem = pass_with(*[(0, 99)] * 3, durations=[1, 2, 7])
    assert sssp.evaluate([0, 20, 40], problem, ("distance", "completion"))[1] == 47


def test_a_thermal_excess_is_penalised_however_small():
    def penalty(limit_s, start=0):
        return (
            sssp.evaluate([start], pass_with((0, 9), thermal=sssp.Thermal(limit_s)))[0]
            - sssp.PENALTY
        )

    assert penalty(123) < 0 < penalty(123 - 1e-6) < penalty(122.5) == 0.5
    assert penalty(121, start=10) == 2 + 1


def test_genes_are_rounded_and_wild_ones_are_put_far_away():
    assert whole_seconds([1.4, 1.6, -2.6, np.float32(7)], 4) == [1, 2, -3, 7]
    assert whole_seconds([math.nan, math.inf, -math.inf, 1e300], 4) == [10**9] * 4


def test_too_many_genes_are_refused():
    with pytest.raises(sssp.InputError, match="2 genes for 1"):
        sssp.evaluate([0, 9], pass_with((0, 9)))


def test_an_evaluator_can_be_pickled_after_use():
    evaluator = Evaluator(pass_with((0, 9)), ("distance",), free=False)
    values = evaluator.evaluate([4])
    assert pickle.loads(pickle.dumps(evaluator)).evaluate([4]) == values
