"""Instances with given windows: reading them, saving them, and bad input."""

import pickle

import numpy as np
import pytest

import sssp_deap as sssp
from tests.support.instances import SETUPS, random_instance

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def test_reading_windows_angles_and_turns():
    windows = [W("s", "a", 0, 40, 10, 1, 0, [20, -20]), W("s", "b", 0, 90.5, 5, 1, 30, 0)]
    instance = sssp.Instance(windows, sssp.AngleSetup("standard"))
    assert instance.arrays.last_s.tolist() == [30, 85]
    assert instance.pointing(0, [0, 10, 40]).pitch_deg.tolist() == [20, 10, -20]
    assert instance.setup_s(0, [0, 10], 1, 60).tolist() == [30, 25]
    assert instance.earliest_start(0, 10, 1) == 45 and instance.earliest_start(1, 30, 0) is None
    turns = sssp.AngleSetup().turn_s(np.array([0, 10, 20, 60, 90, 180, 210]))
    assert turns == pytest.approx([35 / 3, 35 / 3, 55 / 3, 40, 52, 82, 92])


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: sssp.Instance([]), "at least one window"),
        (lambda: sssp.Instance([W("s", "a", 9, 3, 1)]), "window 1: it closes at 3"),
        (lambda: sssp.Instance([W("s", "a", 0, 9, 1.5)]), "duration_s must be a whole"),
        (lambda: sssp.Instance([W("s", "a", 0, 9, 1)], 8), "needs a setup model"),
        (
            lambda: sssp.plan(sssp.Instance([W("s", "a", 0, 9, 1)], sssp.AngleSetup())),
            "needs angles",
        ),
        (
            lambda: sssp.plan(random_instance(0, "own").replace(worth=lambda *_: [1] * 99)),
            "each start",
        ),
        (lambda: sssp.AngleSetup([(10, 5), (5, 9)]), "must rise"),
        (lambda: sssp.MatrixSetup("ab", [[1, 2]]), "2 rows of 2"),
        (lambda: sssp.Budget("x", 1, per="orbit"), "unknown per"),
    ],
)
def test_bad_input(make, cause):
    with pytest.raises(sssp.InputError, match=cause):
        make()


@pytest.mark.parametrize("setup", sorted(SETUPS.keys() - {"own"}))
def test_saved_and_pickled_instances_keep_their_optimum(setup, tmp_path):
    for seed in 1, 10, 15:
        instance = random_instance(seed, setup)
        weight = sssp.plan(instance, max_generations=2).weight
        sssp.save(instance, tmp_path / "i.toml")
        loaded = sssp.load(tmp_path / "i.toml")
        assert (loaded == instance) == (seed != 10)  # functions are saved as their values
        again = pickle.loads(pickle.dumps(loaded))
        assert sssp.plan(again, max_generations=2).weight == pytest.approx(weight)
