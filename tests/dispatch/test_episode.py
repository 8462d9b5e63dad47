"""Episodes: their candidates, their plans, and the bound from hindsight."""

import copy
import pickle
import random

import pytest

import sssp_deap as sssp
from tests.support.downlink_rules import random_downlink
from tests.support.instances import SETUPS, brute_force, crowded_instance, random_instance
from tests.support.linked import with_links
from tests.support.small_fleets import small

pytestmark = pytest.mark.xdist_group("fleet")
URGENT = "weight / (wait_s + duration_s)"


def finish_at_random(episode, seed):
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
        instance = without_pairs(random_instance(seed, setup, 7), seed)
        episode = finish_at_random(uncertain(instance, seed), 0)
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
        done = list(episode.observations)
        candidates = {image.id: image for image in episode.candidates}
        satellite = episode.candidates[0].satellite
        latest_s = max(image.start_s for image in episode.candidates)
        for window in (one for one in instance.windows if one.satellite == satellite):
            starts_s = (s for s in window.starts_s if episode.now_s <= s <= latest_s)
            images = ((satellite, window.id, s, s + window.duration_s) for s in starts_s)
            first = next((image for image in images if sssp.check(instance, [*done, image])), None)
            assert candidates.get(window.id) == first
        episode.take(len(candidates) // 2)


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
def test_bad_input_is_refused(two, make, fault):
    with pytest.raises(sssp.InputError, match=fault):
        make(two)
