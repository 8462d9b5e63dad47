"""Setups and overlaps between the observations of one satellite."""

import pytest

import sssp_deap as sssp
from tests.fleet.checking.verdicts import broken, message, violations

W = sssp.Window
WINDOWS = [W(satellite, name, 0, 200, 10) for satellite in "SR" for name in "abc"]


def a_then_b(start_s, satellite="S"):
    return [("S", "a", 0, 10), (satellite, "b", start_s, start_s + 10)]


@pytest.mark.parametrize(
    ("setup_s", "start_s", "rule"),
    [
        (8, 18, None),
        (8, 17, "setup"),
        (8, 10, "setup"),
        (8, 9, "overlap"),
        (0, 10, None),
        (0, 9, "overlap"),
        (8 + 5e-7, 18, None),
        (8 + 2e-6, 18, "setup"),
    ],
)
def test_the_next_observation_waits_for_the_setup(setup_s, start_s, rule):
    instance = sssp.Instance(WINDOWS, sssp.ConstantSetup(setup_s))
    expected = [(rule, "S", "b")] if rule else []
    assert broken(instance, a_then_b(start_s)) == expected
    assert broken(instance, a_then_b(start_s)[::-1]) == expected
    assert broken(instance, a_then_b(start_s, "R")) == []


def test_each_satellite_has_its_own_setup():
    instance = sssp.Instance(WINDOWS, {"S": sssp.ConstantSetup(1), "R": sssp.ConstantSetup(2)})
    assert broken(instance, a_then_b(11)) == []
    assert broken(instance, [("R", "a", 0, 10), ("R", "b", 11, 21)]) == [("setup", "R", "b")]


def test_a_long_observation_overlaps_each_that_it_spans():
    instance = sssp.Instance([W("S", "long", 0, 99, 60), *WINDOWS], sssp.ConstantSetup(0))
    plan = [("S", "long", 0, 60), ("S", "a", 10, 20), ("S", "b", 30, 40), ("S", "c", 60, 70)]
    assert broken(instance, plan) == [("overlap", "S", "a"), ("overlap", "S", "b")]


@pytest.mark.parametrize(
    ("start_s", "words"), [(45, "on the same satellite with long"), (77, "2 s after long, and")]
)
def test_a_message_names_the_earlier_observation_that_ends_last(start_s, words):
    instance = sssp.Instance([W("S", "long", 0, 99, 60), *WINDOWS], sssp.ConstantSetup(5))
    plan = [("S", "c", 0, 10), ("S", "long", 15, 75), ("S", "a", 20, 30)]
    plan.append(("S", "b", start_s, start_s + 10))
    of_a, of_b = violations(instance, plan)
    assert of_a.message.endswith("with long")
    assert words in of_b.message


def test_a_slew_runs_from_the_end_of_one_image_to_the_start_of_the_next():
    """Both pitches fall by half a degree a second, so the slew is 20 s of roll and half the gap."""
    windows = [W("S", "a", 0, 100, 10, 1, 0, [25, -25]), W("S", "b", 0, 100, 10, 1, 20, [25, -25])]
    instance = sssp.Instance(windows, sssp.RollPitchSetup(1, 1))
    assert broken(instance, a_then_b(50)) == []
    assert "39 s after a, and 39.500 s are needed" in message(instance, a_then_b(49))


@pytest.mark.parametrize(
    ("starts_s", "late"),
    [((7, 20, 34), None), ((6, 20, 34), "a"), ((7, 19, 34), "b"), ((7, 20, 33), "c")],
)
def test_a_matrix_gives_each_pair_a_setup_and_the_first_observation_too(starts_s, late):
    matrix = sssp.MatrixSetup("abc", [[0, 3, 50], [50, 0, 4], [50, 50, 0]], first_s=[7, 50, 50])
    plan = [("S", name, at_s, at_s + 10) for name, at_s in zip("abc", starts_s, strict=True)]
    assert broken(sssp.Instance(WINDOWS, matrix), plan) == ([("setup", "S", late)] if late else [])


def test_a_setup_model_is_told_the_ids_and_times():
    class Recorder:
        def seconds(self, before, after):
            self.told = [(*one.id, *one.time_s) for one in (before, after)]
            return 0

    setup = Recorder()
    assert broken(sssp.Instance(WINDOWS, setup), [*a_then_b(20), ("S", "c", 50, 60)]) == []
    assert setup.told == [("a", "b", 10, 30), ("b", "c", 20, 50)]


def test_messages_give_utc_if_the_instance_has_a_start():
    assert "b on S at 9 s: overlap" in message(sssp.Instance(WINDOWS), a_then_b(9))
    dated = sssp.Instance(WINDOWS, start="2026-04-14T00:00Z")
    assert "b on S at 2026-04-14T00:00:09" in message(dated, a_then_b(9))
    assert message(dated, a_then_b(9)).endswith("with a")


def test_a_first_setup_that_is_too_short_is_counted_from_the_horizons_start():
    setup = sssp.MatrixSetup(["a"], [[0]], first_s=[5])
    instance = sssp.Instance([sssp.Window("S", "a", 0, 20, 2)], setup)
    assert sssp.check(instance, [("S", "a", 5, 7)])
    (violation,) = sssp.check(instance, [("S", "a", 4, 6)]).violations
    assert violation.rule == "setup" and "4 s after the horizon's start" in violation.message
