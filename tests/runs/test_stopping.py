"""Each stopping rule at its boundary, seeds, and Ctrl-C."""

import random
import signal

import pytest

import sssp_deap as sssp
from sssp_deap.runs.stopping import Limits, Progress, ctrl_c_raises, pick_seed, seeded, until_ctrl_c

NOW = Progress(generations=4, evaluations=500, elapsed_s=2.0, stalled=3, best=7.0)


@pytest.mark.parametrize(
    "name, reached, one_short, reason",
    [
        ("max_generations", 4, 5, "generations"),
        ("max_evaluations", 500, 501, "evaluations"),
        ("time_limit_s", 2.0, 2.001, "time"),
        ("stall", 3, 4, "stall"),
    ],
)
def test_a_limit_stops_the_search_exactly_when_it_is_reached(name, reached, one_short, reason):
    assert Limits(**{name: reached}).reason(NOW) == reason
    assert Limits(**{name: one_short}).reason(NOW) is None


def test_a_users_rule_sees_the_progress_and_comes_last():
    assert Limits(stop=lambda now: now.best == 7).reason(NOW) == "rule"
    assert Limits(stop=lambda now: now.best == 8).reason(NOW) is None
    assert Limits(max_evaluations=500, stop=lambda now: True).reason(NOW) == "evaluations"


def test_only_evaluations_time_and_ctrl_c_stop_a_generation_halfway():
    assert Limits(max_generations=0, stall=1, stop=lambda now: True).hard_reason(9, 9.0) is None
    assert Limits(interrupted=lambda: True).hard_reason(0, 0.0) == "interrupted"


def test_the_papers_budget_applies_only_where_there_is_none():
    assert Limits(stall=5).or_papers_budget() == Limits(300, None, 30.0, 5)
    for limits in Limits(max_generations=0), Limits(max_evaluations=9), Limits(time_limit_s=99):
        assert limits.or_papers_budget() == limits


@pytest.mark.parametrize(
    "wrong",
    [
        {"max_generations": -1},
        {"max_evaluations": 0},
        {"stall": 0},
        {"time_limit_s": 0},
        {"stop": 3},
    ],
)
def test_a_limit_that_cannot_be_met_is_refused_by_name(wrong):
    with pytest.raises(sssp.InputError, match=next(iter(wrong))):
        Limits(**wrong)


def test_a_seeded_run_repeats_and_leaves_the_generator_as_it_was():
    before = random.getstate()
    with seeded(5):
        assert random.random() == random.Random(5).random()
    assert random.getstate() == before


def test_a_large_seed_is_kept_to_the_last_digit():
    assert pick_seed(2**63 - 1) == 2**63 - 1


def test_the_first_ctrl_c_is_a_flag_and_the_second_raises(ctrl_c):
    with until_ctrl_c(Limits()) as limits:
        assert limits.reason(NOW) is None
        signal.raise_signal(signal.SIGINT)
        assert limits.reason(NOW) == "interrupted"
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


def test_in_a_sweep_no_search_swallows_ctrl_c(ctrl_c):
    with ctrl_c_raises(), until_ctrl_c(Limits()), pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
