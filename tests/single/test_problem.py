"""A Problem's own behaviour, apart from the paper's numbers."""

import pickle

import numpy as np
import pytest

import sssp_deap as sssp
from tests.support.passes import with_windows
from tests.support.simple_passes import pass_with


def test_problem_is_immutable_and_picklable(b):
    with pytest.raises(AttributeError):
        b.name = "other"
    restored = pickle.loads(pickle.dumps(b))
    assert restored == b and hash(restored) == hash(b)
    assert b.replace(gamma_scale=50).gammas == pytest.approx(np.array(b.gammas) / 2)
    assert b.replace(max_off_nadir_deg=35).windows[0][0] > b.windows[0][0] + 30


def test_roll_and_pitch_setup_is_read_at_the_two_instants(b):
    problem = b.replace(setup=sssp.RollPitchSetup(2, 1, 5))
    rows = sssp.solve(problem, "exact").schedule
    shifted = with_windows(problem, [(row["end_s"],) * 2 for row in rows[:1]])
    before, after = sssp.solve(shifted, "exact").schedule[0], rows[1]
    turn = abs(after["roll_deg"] - before["roll_deg"]) / 2
    turn += abs(after["pitch_deg"] - before["pitch_deg"])
    assert after["setup_s"] == pytest.approx(turn + 5)
    for row in rows:
        cosines = np.cos(np.radians([row["roll_deg"], row["pitch_deg"], row["off_nadir_deg"]]))
        assert cosines[0] * cosines[1] == pytest.approx(cosines[2])
        assert sssp.mask_radius_km(row["off_nadir_deg"], 891) == pytest.approx(row["distance_km"])


def test_windows_are_cut_to_whole_seconds_of_release_and_due():
    def windows(**times):
        return (
            pass_with((0, 1))
            .replace(targets=[sssp.Target("T", 25, 121, 3, (10, 20), **times)])
            .windows
        )

    assert windows(release=11.5, due=19.5) == ((12, 16),)
    assert windows(release=20) == ((20, 20),)
    with pytest.raises(sssp.InfeasibleError, match="outside its release"):
        windows(release=21)


def test_given_and_computed_windows_can_be_mixed():
    computed = pass_with(None, None, None).windows
    assert pass_with(None, (5, 9), None).windows == (computed[0], (5, 9), computed[2])


def test_gamma_is_the_share_of_a_window_that_neighbours_overlap():
    assert pass_with((0, 10), (8, 28), (25, 25), (30, 40)).gammas == pytest.approx((20, 25, 0, 0))
