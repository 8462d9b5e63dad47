"""Episodes: what they offer, what they hide, and the yardstick of hindsight."""

import copy
import pickle
import random

import gymnasium
import numpy as np
import pandas as pd
import pytest
from gymnasium.utils.env_checker import check_env

import sssp_deap as sssp
from sssp_deap.gym import DispatchEnv
from tests.support.downlink_rules import random_downlink
from tests.support.instances import SETUPS, brute_force, crowded_instance, random_instance
from tests.support.linked import with_links
from tests.support.small_fleets import small

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window
URGENT = "weight / (wait_s + duration_s)"


def at_random(episode, seed):
    rng = random.Random(seed)
    while not episode.done:
        episode.take(None if rng.random() < 0.1 else rng.randrange(len(episode.candidates)))
    return episode


def without_pairs(instance, seed):
    links = with_links(instance, seed).links
    return instance.replace(links=[one for one in links if not isinstance(one, sssp.Together)])


def uncertain(problem, seed):
    rng = random.Random(seed)
    known_s = {name: rng.randint(0, 25) for name in problem.ids[::2]}
    return sssp.Episode(problem, seed, lambda window: 0.3 + window.weight / 15, known_s)


def assert_valid_in_hindsight(episode):
    for problem in episode.problem, episode.hindsight():
        verdict = sssp.check(problem, episode.observations)
        weight = verdict.scores.get("weight", verdict.scores["WCR"] * problem.weights.sum())
        assert verdict and weight == pytest.approx(episode.weight)


@pytest.mark.parametrize("setup", SETUPS)
def test_whatever_a_policy_does_is_a_valid_plan_in_hindsight(setup):
    cloudy = 0
    for seed in range(12):
        episode = at_random(
            uncertain(without_pairs(random_instance(seed, setup, 7), seed), seed), 0
        )
        assert_valid_in_hindsight(episode)
        cloudy += len(episode.attempts) - len(episode.observations)
    assert cloudy > 5


@pytest.mark.parametrize("seed", range(6))
def test_hindsight_is_the_best_plan_in_the_clear_windows_from_their_arrivals(seed):
    instance = crowded_instance(2 * seed, 6)
    episode = sssp.Episode(
        instance, seed, lambda w: float(w.open_s % 3 > 0), lambda w: w.open_s + 2
    )
    clear = [w._replace(open_s=w.open_s + 2) for w in instance.windows if w.open_s % 3]
    best = brute_force(instance.replace(windows=clear))
    plan = sssp.plan(episode.hindsight(), max_generations=2, workers=1)
    assert episode.follow(URGENT).weight <= plan.weight == plan.bound == best


@pytest.mark.filterwarnings("ignore:the battery's margin")
@pytest.mark.parametrize("seed", range(6))
def test_memory_and_batteries_hold(seed):
    battery = sssp.Battery(9, 9, 10, 450, 300, 120)
    for problem in (
        random_downlink(seed, 10),
        small(seed, sssp.RollPitchSetup(2, 1, 2), None, battery),
    ):
        episode = uncertain(problem, seed).follow(URGENT)
        assert_valid_in_hindsight(episode)
        assert episode.attempts


@pytest.mark.parametrize("seed", range(4))
def test_the_candidates_are_the_earliest_starts_that_the_checker_allows(seed):
    instance = crowded_instance(
        seed, 14, budgets=[sssp.Budget("n", 4)], memory=sssp.Memory(30, 0, 2)
    )
    episode = sssp.Episode(instance)
    while not episode.done:
        done, offered = list(episode.observations), {one.id: one for one in episode.candidates}
        satellite, latest_s = (
            episode.candidates[0].satellite,
            max(one[2] for one in offered.values()),
        )
        for window in (one for one in instance.windows if one.satellite == satellite):
            starts_s = (s for s in window.starts_s if episode.now_s <= s <= latest_s)
            images = ((satellite, window.id, s, s + window.duration_s) for s in starts_s)
            first = next((one for one in images if sssp.check(instance, [*done, one])), None)
            assert offered.get(window.id) == first
        episode.take(len(offered) // 2)


def best_by_search(episode):
    if episode.done:
        return episode.weight
    branches = [(copy.copy(episode), choice) for choice in (*range(len(episode.candidates)), None)]
    for branch, choice in branches:
        branch.take(choice)
    return max(best_by_search(branch) for branch, _ in branches)


@pytest.mark.parametrize("seed", [0, 4, 16])
def test_some_policy_reaches_the_optimum(seed):
    instance = random_instance(seed, "roll-pitch", 4, 12)
    assert best_by_search(sssp.Episode(instance)) == brute_force(instance)


@pytest.fixture
def two():
    windows = [W("A", "a", 10, 40, 5, 3), W("A", "b", 12, 60, 5, 7), W("A", "a", 200, 230, 5, 3)]
    budgets, memory = [sssp.Budget("images", 4)], sssp.Memory(20, 5, 1)
    return sssp.Instance(windows, sssp.ConstantSetup(8), budgets=budgets, memory=memory)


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
            clear.take(0), drawn.take(0)
            compared += 1
    assert compared > 50


def test_clouds_come_by_seed_and_as_often_as_their_chance_says():
    instance = sssp.Instance(
        [W("A", str(n), 2 * n, 2 * n + 1, 1) for n in range(2000)], sssp.ConstantSetup(0)
    )
    weights = [sssp.Episode(instance, seed, 0.3).follow("-wait_s").weight for seed in (1, 1, 2)]
    assert weights[0] == weights[1] != weights[2] and 540 < weights[0] < 660


def test_an_episode_goes_on_from_a_past_and_from_a_pickle():
    instance = crowded_instance(2, 30, memory=sssp.Memory(80, 0, 2))
    first = sssp.plan(instance, "greedy")
    episode = sssp.Episode(instance.after(first, 40), 1, 0.7)
    episode.take(0)
    twin = pickle.loads(pickle.dumps(episode))
    assert episode.follow(URGENT).attempts == twin.follow(URGENT).attempts
    assert_valid_in_hindsight(episode)


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (
            lambda p: sssp.Episode(p.replace(links=[sssp.Together(["a", "b"])])),
            r"keep Together\(a, b",
        ),
        (lambda p: sssp.Episode(p, chance={"c": 1}), "chance: unknown request 'c'"),
        (lambda p: sssp.Episode(p, chance=lambda _: 2), "chance: that of 'a' must be from 0 to 1"),
        (lambda p: sssp.Episode(p, known_s=[1, 2]), "known_s: give one number"),
        (lambda p: sssp.Episode(p).take(2), "the candidate must be from 0 to 1"),
        (lambda p: sssp.Episode(p).follow("1").wait(), "is done"),
    ],
)
def test_what_cannot_be_is_refused(two, make, fault):
    with pytest.raises(sssp.InputError, match=fault):
        make(two)


@pytest.mark.filterwarnings("error", "ignore:.*Not able to test alternative render modes")
def test_the_environment_passes_gymnasiums_check_and_is_the_same_episode():
    instance = crowded_instance(1, 40)
    check_env(DispatchEnv(instance, chance=0.7, max_candidates=4))
    env, total, done = DispatchEnv(instance, chance=0.7), 0, False
    seen, _ = env.reset(seed=3)
    episode = sssp.Episode(instance, 3, 0.7)
    while not done:
        assert seen["action_mask"].sum() == len(episode.candidates) + 1
        episode.take(int(np.argmin(episode.features["wait_s"])))
        seen, reward, done, _, info = env.step(0)
        total += reward
    assert total == episode.weight > 0 and episode.done and not info["was_masked"]
    env.reset()
    assert env.step(63)[4]["was_masked"] and not env.episode.attempts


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


def test_gymnasium_can_make_it_with_no_render_mode():
    gymnasium.register("Dispatch-v0", entry_point="sssp_deap.gym:DispatchEnv")
    day = sssp.Instance([sssp.Window("s", "a", 0, 60, 10)])
    seen, _ = gymnasium.make("Dispatch-v0", problem=day, render_mode=None).reset(seed=1)
    assert seen["action_mask"][0]
    with pytest.raises(sssp.InputError, match="render_mode cannot be 'human'"):
        DispatchEnv(day, render_mode="human")
