"""Blocks, against their definitions."""

import dataclasses
import itertools

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.blocks import Blocks, turns_use_a_store
from sssp_deap.engine.tables.problem_data import problem_data
from tests.support.instances import Rules, random_instance
from tests.support.planner_days import SLEW, four_satellites

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def blocks_of(windows, setup_s):
    return Blocks(problem_data(sssp.Instance(windows, sssp.ConstantSetup(setup_s))).for_plans)


@pytest.mark.parametrize("open_s, sizes", [(12, [2]), (13, [2]), (14, [1, 1])])
def test_a_block_ends_once_the_longest_turn_has_passed(open_s, sizes):
    blocks = blocks_of([W("s", "a", 0, 10, 5), W("s", "b", open_s, 30, 5)], setup_s=3)
    assert blocks.sizes.tolist() == sizes


def test_a_long_window_holds_together_all_that_it_overlaps():
    short = [W("s", "a", 10, 15, 5), W("s", "b", 50, 55, 5), W("s", "c", 200, 205, 5)]
    assert blocks_of(short, 3).sizes.tolist() == [1, 1, 1]
    assert blocks_of([W("s", "long", 0, 100, 5), *short], 3).sizes.tolist() == [3, 1]


def test_each_block_is_of_one_satellite():
    windows = [W("A", "a", 0, 9, 5), W("A", "b", 1, 9, 5), W("C", "c", 0, 9, 5)]
    blocks = blocks_of([*windows[:2], W("B", "too short", 0, 2, 5), windows[2]], 3)
    assert blocks.satellite.tolist() == [0, 2]
    assert blocks.rows[:, :2].tolist() == [[0, 2], [2, 3]]
    assert blocks.of_span.tolist() == [0, 0, 1]
    assert blocks.sums(np.array([1, 10, 100])).tolist() == [11, 100]


@pytest.mark.parametrize("setup", ["constant", "roll-pitch", "slew", "angle"])
def test_any_observation_can_follow_any_of_an_earlier_block(setup):
    instance = random_instance(0, setup, requests=10, horizon_s=200)
    blocks, rules = Blocks(problem_data(instance).for_plans), Rules(instance)
    block_of = {
        option: blocks.of_span[instance.spans.span_of(sssp.Observation(*rules.observation(option)))]
        for option in rules.options
    }
    apart = [
        (before, after)
        for (before, earlier), (after, later) in itertools.permutations(block_of.items(), 2)
        if earlier < later and blocks.satellite[earlier] == blocks.satellite[later]
    ]
    assert apart and all(rules.follows(*pair) for pair in apart)


def test_open_from_and_near_mark_the_spans_within_reach():
    windows = [
        W("s", "a", 0, 9, 5),  # its last start is at 4
        W("s", "b", 4, 9, 5),
        W("s", "c", 5, 10, 5),
        W("s", "d", 12, 17, 5),  # the longest turn from a or b has ended by now, but not from c
    ]
    blocks = blocks_of(windows, setup_s=3)
    assert blocks.open_from.tolist() == [0, 0, 2, 3]
    assert blocks.near.tolist() == [3, 3, 2, 1]


@pytest.mark.parametrize("setup_s, are_long", [(19, False), (20, True)])
def test_turns_are_long_from_four_times_an_observation(setup_s, are_long):
    assert blocks_of([W("s", "a", 0, 100, 5)], setup_s).long_turns == are_long


def test_wide_windows_or_many_at_once_are_crowded():
    assert not blocks_of([W("s", f"t{n}", 0, 6, 5) for n in range(20)], 1).crowded
    assert blocks_of([W("s", f"t{n}", 0, 6, 5) for n in range(21)], 1).crowded
    assert blocks_of([W("s", "wide", 0, 100, 5)], 1).crowded


@pytest.mark.parametrize("slew_w", [0, 300])
def test_turns_that_draw_on_a_battery_join_a_satellites_blocks(slew_w):
    battery = sssp.Battery(300, 250, 10, 450, slew_w, 40)
    members = [dataclasses.replace(one, battery=battery) for one in four_satellites().spacecraft]
    t = problem_data(four_satellites().replace(spacecraft=members, setup=SLEW).instance).for_bounds
    assert turns_use_a_store(t).tolist() == [slew_w > 0] * 4
    usual = len(Blocks(t).rows)
    assert usual > 4
    assert len(Blocks(t, priced_turns=True).rows) == (4 if slew_w else usual)
