"""An observation of an instance, just inside and just outside its window, duration and grid."""

import pytest

import sssp_deap as sssp
from tests.fleet.checking.verdicts import broken, message, scores

W = sssp.Window
INSTANCE = sssp.Instance([W("S", "a", 10, 30, 5), W("S", "a", 100, 130, 8), W("R", "b", 0, 9, 5)])
FINE = sssp.Instance([W("S", "a", 0.1 + 0.2, 0.7 + 0.1, 0.2)], step_s=0.1)


@pytest.mark.parametrize(
    ("start_s", "end_s", "rule"),
    [
        (9, 14, "window"),
        (10, 15, None),
        (25, 30, None),
        (26, 31, "window"),
        (99, 107, "window"),
        (100, 108, None),
        (122, 130, None),
        (123, 131, "window"),
        (10, 14, "duration"),
        (10, 16, "duration"),
        (10, 18, "duration"),
        (100, 105, "duration"),
        (15, 10, "duration"),
        (10.5, 15, "grid"),
        (10, 15.5, "grid"),
        (10.5, 15.5, "grid"),
    ],
)
def test_an_observation_lies_whole_in_a_window_and_lasts_as_that_says(start_s, end_s, rule):
    expected = [(rule, "S", "a")] if rule else []
    assert broken(INSTANCE, [("S", "a", start_s, end_s)]) == expected


@pytest.mark.parametrize(
    ("start_s", "is_valid"), [(10, False), (11, True), (25, True), (26, False)]
)
def test_a_window_need_not_open_or_close_on_the_grid(start_s, is_valid):
    instance = sssp.Instance([W("S", "a", 10.2, 30.8, 5)])
    assert sssp.check(instance, [("S", "a", start_s, start_s + 5)]).valid == is_valid


@pytest.mark.parametrize(
    ("start_s", "rule"),
    [(0.2, "window"), (0.3, None), (0.6, None), (0.7, "window"), (0.35, "grid")],
)
def test_rounding_errors_do_not_move_the_ends_of_a_window_on_a_fine_grid(start_s, rule):
    expected = [(rule, "S", "a")] if rule else []
    assert broken(FINE, [("S", "a", start_s, start_s + 0.2)]) == expected


@pytest.mark.parametrize(
    ("satellite", "name", "rule"), [("Z", "a", "id"), ("S", "z", "id"), ("R", "a", "window")]
)
def test_the_satellite_must_have_a_window_for_the_request(satellite, name, rule):
    assert broken(INSTANCE, [(satellite, name, 10, 15)]) == [(rule, satellite, name)]


def test_a_refusal_names_the_row_and_the_nearest_window():
    early = message(INSTANCE, [("R", "b", 0, 5), ("S", "a", 60, 65)])
    assert "(observation 2)" in early and "from 10 to 30 s" in early
    assert "from 100 to 130 s" in message(INSTANCE, [("S", "a", 62, 70)])
    assert "lasts 4 s, not 5 s" in message(INSTANCE, [("S", "a", 10, 14)])


@pytest.mark.parametrize(("start_s", "weight"), [(9, 1), (10, 7), (15, 7), (16, 2)])
def test_an_observation_in_several_windows_earns_the_heaviest(start_s, weight):
    windows = [W("S", "a", 0, 40, 5, 1), W("S", "a", 10, 20, 5, 7), W("S", "a", 12, 40, 5, 2)]
    assert scores(sssp.Instance(windows), [("S", "a", start_s, start_s + 5)])["weight"] == weight
