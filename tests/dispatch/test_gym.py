"""The Gymnasium environment."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import sssp_deap as sssp
from sssp_deap.gym import DispatchEnv
from tests.support.instances import crowded_instance

pytestmark = pytest.mark.xdist_group("fleet")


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


def test_gymnasium_can_make_it_with_no_render_mode():
    gymnasium.register("Dispatch-v0", entry_point="sssp_deap.gym:DispatchEnv")
    day = sssp.Instance([sssp.Window("s", "a", 0, 60, 10)])
    seen, _ = gymnasium.make("Dispatch-v0", problem=day, render_mode=None).reset(seed=1)
    assert seen["action_mask"][0]
    with pytest.raises(sssp.InputError, match="render_mode cannot be 'human'"):
        DispatchEnv(day, render_mode="human")


def test_the_rows_are_the_soonest_candidates_and_the_last_action_waits():
    windows = [sssp.Window("s", f"at {n}", n, 60, 10, n) for n in (6, 2, 4)]
    env = DispatchEnv(sssp.Instance(windows), max_candidates=2)
    seen, _ = env.reset(seed=1)
    assert seen["features"][:, env.feature_names.index("weight")].tolist() == [2, 4]
    assert env.step(1)[1] == 4
    _, reward, _, _, info = env.step(2)
    assert (reward, info["was_masked"], info["now_s"]) == (0, False, 24)
