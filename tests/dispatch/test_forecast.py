"""Clouds and arrivals: how they are given, and what an episode hides of them."""

import numpy as np
import pandas as pd
import pytest

import sssp_deap as sssp
from tests.support.instances import crowded_instance

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def test_a_cloudy_image_takes_its_time_and_resources_and_may_be_tried_again(two):
    episode = sssp.Episode(two, 0, chance=lambda window: float(window.open_s > 10))
    episode.take(0)
    assert episode.weight == 0 and episode.candidates == [("A", "b", 23, 28)]
    assert (episode.features["memory"], episode.features["budget"]) == pytest.approx((0.5, 0.75))
    episode.follow("1")
    assert [one.id for one in episode.attempts] == ["a", "b", "a"] and episode.weight == 10
    assert not sssp.check(episode.hindsight(), [("A", "a", 10, 15)])


def test_a_request_is_hidden_until_it_arrives(two):
    episode = sssp.Episode(two, known_s={"b": 50})
    assert [one.id for one in episode.candidates] == ["a"]
    assert "b" in sssp.plan(episode.outlook(), max_generations=1).unserved
    assert ("A", "b", 50, 55) in episode.follow("1").observations
    assert "blackout" in str(sssp.check(episode.hindsight(), [("A", "b", 49, 54)]).violations)


def test_a_policy_sees_no_draw_before_the_image_has_ended():
    instance, compared = crowded_instance(1, 30), 0
    for seed in range(20):
        clear, drawn = (sssp.Episode(instance, n, 0.8) for n in (seed, seed + 100))
        while not clear.done and set(clear.observations) == set(drawn.observations):
            ended = {one for one in clear.attempts if one.end_s <= clear.now_s}
            assert set(clear.attempts) - ended <= set(clear.observations)
            assert repr(clear.features) == repr(drawn.features) and clear.now_s == drawn.now_s
            clear.take(0)
            drawn.take(0)
            compared += 1
    assert compared > 50


def test_clouds_come_by_seed_and_as_often_as_their_chance_says():
    instance = sssp.Instance(
        [W("A", str(n), 2 * n, 2 * n + 1, 1) for n in range(2000)], sssp.ConstantSetup(0)
    )
    weights = [sssp.Episode(instance, seed, 0.3).follow("-wait_s").weight for seed in (1, 1, 2)]
    assert weights[0] == weights[1] != weights[2] and 540 < weights[0] < 660


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("table", [dict, pd.Series])
def test_a_table_by_request_may_be_a_series_of_any_floats(table):
    values = table({"a": np.float32(0.25), "b": np.float32(0.5)})
    windows = [sssp.Window("s", name, 0, 60, 10) for name in "ab"]
    day = sssp.Instance(windows, budgets=[sssp.Budget("data", 1, use=values)])
    assert sssp.Episode(day, 1, chance=values).features["chance"].tolist() == [0.25, 0.5]
    assert day.amounts(day.budgets[0]).tolist() == [0.25, 0.5]
    with pytest.raises(sssp.InputError, match="chance: 'a' stands 2 times"):
        sssp.Episode(day, 1, chance=pd.Series([0.1, 0.2], ["a", "a"]))
