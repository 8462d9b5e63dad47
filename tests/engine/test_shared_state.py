"""The clock of a run, and the cycles of its tasks."""

import math
import time

import pytest

from sssp_deap.engine.pausing import never
from sssp_deap.engine.shared_state import Clock, Cycle, SharedState
from sssp_deap.runs.stopping import Limits


def test_the_search_halts_when_only_the_reserve_is_left():
    clock = Clock(Limits(time_limit_s=1000), time.perf_counter() - 400, never)
    assert not clock.halt() and 500 < clock.planned_s <= 600
    clock.reserve_s = 600
    assert clock.halt()


@pytest.mark.parametrize("count", ["max_generations", "max_evaluations"])
def test_under_a_count_the_time_limit_halts_but_sizes_no_work(count):
    clock = Clock(Limits(time_limit_s=1, **{count: 5}), time.perf_counter() - 2, never)
    assert clock.halt() and clock.planned_s == math.inf


def test_a_cycle_takes_its_steps():
    shared, cycle, phases = SharedState(None, None), Cycle(), []
    assert cycle.is_over
    cycle.restart(4, shared)
    while not cycle.is_over:
        phases.append(cycle.phase)
        cycle.advance(shared)
    assert phases == [0, 0.25, 0.5, 0.75]


def test_a_long_cycle_ends_with_the_run():
    shared, cycle = SharedState(None, None, share_left=0.5), Cycle()
    cycle.restart(10**6, shared)
    for share_left, phase in (0.25, 0.5), (0, 1):
        shared.share_left = share_left
        cycle.advance(shared)
        assert cycle.phase == phase
