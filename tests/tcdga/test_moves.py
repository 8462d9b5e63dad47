"""The moves that mutation and local search share."""

import itertools

import pytest

from sssp_deap.single.trimming import trim_windows
from sssp_deap.tcdga.moves import block_around, nearby_positions, reinsert_target, shift_starts
from tests.support.passes import Erratic
from tests.support.simple_passes import pass_with, valid_schedules


def trimmed_of(problem, order=None):
    return trim_windows(problem.tables, order or problem.tables.given_order)


@pytest.mark.parametrize(
    "first, last, shift_s, expected",
    [
        (1, 1, 2, [10, 22, 27, 40]),  # it uses up the idle time
        (1, 1, 3, [10, 23, 28, 40]),  # and then pushes
        (0, 0, 22, [32, 37, 42, 47]),
        (0, 0, 99, [45, 50, 55, 60]),  # until the last target reaches the end of its window
        (2, 2, -2, [10, 20, 25, 40]),
        (2, 2, -3, [10, 19, 24, 40]),
        (1, 1, -6, [9, 14, 27, 40]),
        (3, 3, -99, [0, 5, 10, 15]),
        (1, 2, 9, [10, 29, 36, 41]),
        (0, 2, 9, [19, 29, 36, 41]),
        (1, 2, -6, [9, 14, 21, 40]),
    ],
)
def test_a_shift_pushes_only_what_is_in_its_way(first, last, shift_s, expected):
    starts = [10, 20, 27, 40]
    assert (
        shift_starts(trimmed_of(pass_with(*[(0, 60)] * 4)), starts, first, last, shift_s)
        == expected
    )
    assert starts == [10, 20, 27, 40]


def test_a_shift_goes_by_position_in_the_order():
    trimmed = trimmed_of(pass_with(*[(0, 60)] * 3), (2, 0, 1))
    assert shift_starts(trimmed, [20, 26, 14], 1, 1, 4) == [24, 29, 14]
    assert shift_starts(trimmed, [20, 26, 14], 1, 1, -4) == [16, 26, 11]


def test_every_shift_is_feasible_if_setups_vary():
    problem = pass_with((1090, 1098), (1096, 1106), (1103, 1112), setup=Erratic())
    valid = valid_schedules(problem)
    for starts, k, shift_s in itertools.product(valid, range(3), (-9, -1, 1, 9)):
        assert tuple(shift_starts(trimmed_of(problem), list(starts), k, k, shift_s)) in valid


def test_one_idle_second_ends_a_block():
    trimmed = trimmed_of(pass_with(*[(0, 60)] * 6))
    blocks = [block_around(trimmed, [0, 5, 10, 16, 22, 27], k) for k in range(6)]
    assert blocks == [(0, 2)] * 3 + [(3, 3)] + [(4, 5)] * 2


def test_nearby_positions_stay_within_the_order():
    assert [nearby_positions(k, 9) for k in (0, 4, 8)] == [range(4), range(1, 8), range(5, 9)]


@pytest.mark.parametrize(
    "old, new, order, expected",
    [
        (0, 2, (1, 2, 0, 3), [47, 10, 34, 70]),
        (2, 0, (2, 0, 1, 3), [32, 43, 10, 70]),
        (2, 3, (0, 1, 3, 2), [10, 30, 73, 45]),
        (1, 1, (0, 1, 2, 3), [10, 30, 45, 70]),
    ],
)
def test_reinsertion_keeps_the_idle_times(old, new, order, expected):
    """The times between images are 19, 10 and 22 s, before and after."""
    problem = pass_with(*[(0, 99)] * 4, durations=[1, 5, 3, 6])
    trimmed, starts = reinsert_target(
        problem.tables, trimmed_of(problem), [10, 30, 45, 70], old, new
    )
    assert (trimmed.order, starts) == (order, expected)


def test_reinsertion_obeys_the_windows():
    def swap(problem):
        trimmed, starts = reinsert_target(problem.tables, trimmed_of(problem), [0, 20], 0, 1)
        return trimmed.order, starts

    assert swap(pass_with((0, 15), (10, 20))) == ((1, 0), [15, 10])
    assert swap(pass_with((0, 14), (10, 20))) == ((0, 1), [0, 20])
