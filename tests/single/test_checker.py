"""The checker of single passes, one second before, at, and one second after each limit."""

import dataclasses
import math

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.single.checker import check_pass, setups_s
from tests.support.passes import with_windows
from tests.support.simple_passes import pass_with


def broken(problem, starts, *order):
    """Each violation as its rule and ids."""
    return [(violation.rule, *violation.ids) for violation in check_pass(problem, starts, *order)]


def message(problem, starts):
    (violation,) = check_pass(problem, starts)
    return violation.message


def one_target(window=(10, 20), **fields):
    problem = pass_with(window)
    return problem.replace(targets=[dataclasses.replace(problem.targets[0], **fields)])


def test_the_checker_names_each_violation(a):
    verdict = sssp.check(a, [570, 880, 1105, 1170, 1800])
    assert not verdict
    found = [(v.rule, v.ids) for v in verdict.violations]
    assert found == [
        ("window", ("K01G18",)),
        ("window", ("K01G10",)),
        ("setup", ("K01G12", "K01G01")),
    ]
    assert "9 s too early" in str(verdict)
    assert sssp.check(a, [718.5, 880, 1105, 1179, float("nan")]).violations[1].rule == "grid"
    assert sssp.check(a, [718]).violations[0].rule == "count"
    assert "off nadir" in str(sssp.check(with_windows(a, [None]), [560]))
    with pytest.raises(sssp.InfeasibleError, match="too early"):
        sssp.make_result(a, [718, 880, 1105, 1170, 1600])


@pytest.mark.parametrize("starts", [[], [10], [10, 20, 30]])
def test_there_is_one_start_for_each_target(starts):
    problem = pass_with((10, 20), (10, 20))
    assert broken(problem, starts) == [("count",)]
    assert message(problem, starts).startswith(f"{len(starts)} start times for 2")


@pytest.mark.parametrize("start", [10.5, 10.000001, math.nan, math.inf, 1e9, -1e9, "10", None])
def test_a_start_off_the_grid_is_all_that_is_reported(start):
    problem = pass_with((10, 20), (10, 20))
    assert broken(problem, [start, 0]) == [("grid", "T0")]
    assert str(start) in message(problem, [start, 0])


@pytest.mark.parametrize("start", [11, 11.0, np.int32(11), np.float32(11)], ids=type)
def test_a_whole_second_may_be_of_any_type(start):
    assert broken(one_target(), [start]) == []


@pytest.mark.parametrize(
    "start, is_valid",
    [(9, False), (10, True), (11, True), (19, True), (20, True), (21, False), (10**9 - 1, False)],
)
def test_a_window_bounds_the_start_and_not_the_end(start, is_valid):
    assert broken(one_target(), [start]) == ([] if is_valid else [("window", "T0")])


@pytest.mark.parametrize("release", [15, 14.5])
def test_the_release_bounds_the_start(release):
    found = [broken(one_target(release=release), [start]) for start in (14, 15, 16)]
    assert found == [[("release", "T0")], [], []]


@pytest.mark.parametrize("due", [18, 18.5])
def test_the_due_time_bounds_the_end(due):
    found = [broken(one_target(due=due), [start]) for start in (14, 15, 16)]
    assert found == [[], [], [("due", "T0")]]


def test_messages_say_by_how_much():
    assert "3 s before" in message(one_target(), [7])
    assert ", 4 s after" in message(one_target(), [24])
    assert ", 2.5 s before" in message(one_target(release=14.5), [12])
    assert " 1.5 s after" in message(one_target(due=18.5), [17])
    assert "13 s, 2 s too early" in message(pass_with((10, 20), (10, 20)), [10, 13])


def test_the_sensor_must_suit():
    assert broken(one_target(sensor="optical"), [10]) == []
    assert broken(one_target(sensor="radar"), [10]) == [("sensor", "T0")]
    assert "radar" in message(one_target(sensor="radar"), [10])


def test_a_computed_window_ends_where_the_target_leaves_the_view():
    problem = one_target(None)
    ((first, last),) = problem.windows
    found = [
        broken(problem, [start])
        for start in (first - 1, first, first + 1, last - 1, last, last + 1)
    ]
    assert found == [[("window", "T0")], [], [], [], [], [("window", "T0")]]
    assert "off nadir" in message(problem, [last + 1])


def test_a_computed_window_ends_with_the_seconds_searched():
    problem = one_target(None).replace(span_s=(1100, 1110))
    found = [broken(problem, [start]) for start in (1099, 1100, 1110, 1111)]
    assert found == [[("window", "T0")], [], [], [("window", "T0")]]


def test_a_given_window_holds_even_out_of_view():
    assert broken(pass_with((10, 20), None), [10, 1100]) == []
    assert broken(pass_with((10, 20), None), [10, 100]) == [("window", "T1")]


def test_a_start_after_the_orbit_has_decayed_is_only_a_violation():
    problem = sssp.load("formosat5-east-asia")
    elements = dataclasses.replace(problem.orbit.elements, bstar=0.05)
    orbit = dataclasses.replace(problem.orbit, elements=elements)
    problem = problem.replace(orbit=orbit, targets=problem.targets[:1])
    assert broken(problem, [30_000_000]) == [("window", "Harbin")]


@pytest.mark.parametrize("setup_s, first_valid", [(0, 13), (2, 15), (2.001, 16), (2 + 1e-7, 15)])
@pytest.mark.parametrize("order", ["given", "free"])
def test_the_setup_follows_the_end_of_the_earlier_image(setup_s, first_valid, order):
    problem = pass_with((0, 30), (0, 30), durations=[3, 9], setup_s=setup_s)
    found = [broken(problem, [10, first_valid + late], order) for late in (-1, 0, 1)]
    assert found == [[("setup", "T0", "T1")], [], []]


def test_the_order_is_given_unless_it_is_free():
    problem = pass_with((0, 30), (0, 30), durations=[3, 9])
    found = [broken(problem, [10, start]) for start in (9, 10, 11)]
    assert found == [[("order", "T0", "T1")], [("setup", "T0", "T1")], [("setup", "T0", "T1")]]
    found = [broken(problem, [start, 0], "free") for start in (10, 11, 12)]
    assert found == [[("setup", "T1", "T0")], [], []]
    with pytest.raises(sssp.InputError, match="unknown order"):
        check_pass(problem, [0, 20], "any")


class Spy:
    """A setup model that takes 2 s, and keeps the attitudes that it was asked about."""

    def seconds(self, before, after):
        self.turns = before, after
        return 2


def test_a_setup_model_is_asked_about_each_end_and_the_next_start():
    spy = Spy()
    problem = pass_with(*[(1090, 1130)] * 3, durations=[3, 4, 6], setup=spy)
    starts = [1110, 1120, 1100]
    assert setups_s(problem, starts, [2, 0, 1]) == [2, 2]
    before, after = spy.turns
    assert (list(before.id), list(before.time_s)) == (["T2", "T0"], [1106, 1113])
    assert (list(after.id), list(after.time_s)) == (["T0", "T1"], [1110, 1120])
    assert before.pitch_deg == pytest.approx(
        problem.pointing(starts, at_end=True).pitch_deg[[2, 0]]
    )
    assert after.pitch_deg == pytest.approx(problem.pointing(starts).pitch_deg[[0, 1]])
    assert broken(problem, [1100, 1105, 1110]) == [("setup", "T1", "T2")]
    assert broken(pass_with((0, 9), setup=spy), [0]) == []


@pytest.mark.parametrize("limit_s, found", [(153, [("thermal",)]), (154, []), (155, [])])
def test_the_thermal_limit(limit_s, found):
    """The load is 120 s of warm-up, 28 s of re-warm and two images of 3 s (6)."""
    problem = pass_with((0, 9), (0, 9), thermal=sssp.Thermal(limit_s))
    assert broken(problem, [0, 9]) == found
    assert not found or "passed by 1 s" in message(problem, [0, 9])
