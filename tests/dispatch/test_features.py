"""The features of an episode's candidates."""

import pytest

import sssp_deap as sssp

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def test_features(two):
    episode = sssp.Episode(two, 0, chance={"a": 0.5})
    episode.take(1)
    assert (episode.now_s, episode.candidates) == (17, [("A", "a", 25, 30)])
    expected = {
        "weight": 3,
        "chance": 0.5,
        "duration_s": 5,
        "wait_s": 8,
        "turn_s": 8,
        "slack_s": 10,
    }
    expected |= {"later": 1, "next_rate": 0, "energy": 1, "memory": 0.5, "budget": 0.75}
    assert {name: one.item() for name, one in episode.features.items()} == pytest.approx(expected)
    episode.wait()
    assert (episode.now_s, episode.features["wait_s"].item()) == (22, 3)


def test_next_rate_is_the_best_that_can_follow_straight_after():
    windows = [W("A", "a", 0, 40, 5, 3), W("A", "b", 0, 60, 12, 10), W("A", "c", 0, 4, 2, 50)]
    episode = sssp.Episode(sssp.Instance(windows, sssp.ConstantSetup(8)), 0, chance={"b": 0.5})
    ids = [one.id for one in episode.candidates]
    rates = dict(zip(ids, episode.features["next_rate"], strict=True))
    assert rates == pytest.approx({"a": 5 / 20, "b": 3 / 13, "c": 5 / 20})
    assert episode.follow("1 - next_rate").attempts[0].id == "b"
