"""A user's sums and means over the observations."""

import pytest

import sssp_deap as sssp
from sssp_deap.fleet.objectives.custom import is_mean

pytestmark = pytest.mark.xdist_group("fleet")
INSTANCE = sssp.Instance([("s", "a", 0, 20, 10, 2), ("s", "b", 50, 70, 10, 3)])
PLAN = [sssp.Observation("s", "a", 4, 14), sssp.Observation("s", "b", 52, 62)]


def weighted_start(window, at):
    return window.weight * at.time_s


@pytest.mark.parametrize(
    ("kind", "of_plan", "of_nothing"), [(sssp.SumOf, 8 + 156, 0), (sssp.MeanOf, 82, 3 * 60)]
)
def test_the_value_is_the_same_by_the_checker_and_by_the_term(kind, of_plan, of_nothing):
    evaluate = sssp.make_toolbox(INSTANCE, [kind(weighted_start)]).evaluate
    assert evaluate(PLAN) == evaluate(sssp.Draft(INSTANCE, PLAN, early=False)) == (of_plan,)
    assert evaluate(sssp.Draft(INSTANCE)) == (of_nothing,)


def test_an_observation_outside_every_window_is_refused():
    with pytest.raises(sssp.InputError, match="in no window"):
        sssp.SumOf(weighted_start)(INSTANCE, [sssp.Observation("s", "a", 11, 21)])


def test_which_objectives_are_means():
    means = ["turnaround", "quality", "delay", sssp.MeanOf(weighted_start)]
    others = ["weight", "slew", sssp.SumOf(weighted_start), weighted_start]
    assert list(filter(is_mean, means + others)) == means
