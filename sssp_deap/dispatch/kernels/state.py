"""The state of an episode: what is known of each span, and how far each satellite has come.

The plan has the images that count. An image is there from when it is chosen, until it ends and
proves cloudy. A satellite has two histories: all that it has tried, and its clear images alone.
A new image must fit after both, so that the clear images are a valid plan by themselves.
It must also leave each store its idle reserve: the least level from which the store lasts the
horizon with no more images.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...engine.kernels.levels import run_visit, simulate_stores
from ...engine.kernels.linked_list import append_visit, clear, connect, set_visit
from ...engine.kernels.serving import update_budgets
from ...engine.kernels.state import State
from ...engine.kernels.struct import Struct, record
from ...engine.kernels.tables import Tables
from ...engine.kernels.turns import setup_s
from ...fleet.rules.rounding import PLAN_OVERDRAFT
from ...fleet.rules.spans import NONE
from ...jit import helper, inlined

TRIED, CLEAR = range(2)
HISTORIES = TRIED, CLEAR
IMAGE = record(span=np.int64, start=np.int64)
SATELLITE_STATE = record(
    clock=np.int64,  # when it next looks for something to do
    pending=np.int64,  # its last image, until it is known whether that was clear; or NONE
    first_open=np.int64,  # its spans before this have closed
)
#: The present decision has a time, a satellite, and counts of the candidates and of the attempts.
DECISION = record(now=np.int64, satellite=np.int64, candidate_count=np.int64, attempts=np.int64)
#: A span becomes known at a tick, and has a chance to be clear. `is_clear` is the hidden draw.
SPAN_STATE = record(known=np.int64, chance=np.float64, is_clear=np.bool_, is_tried=np.bool_)


@dataclass(frozen=True, eq=False)
class EpisodeState(Struct):
    """An Episode pickles these arrays by position, so their order and layouts must not change."""

    wait_ticks: int  # how long a satellite waits, when it takes no candidate
    spans: np.ndarray  # [span]
    store_features: np.ndarray  # [store]: the feature that reports it, ENERGY or MEMORY
    satellites: np.ndarray  # [satellite]
    last_images: np.ndarray  # [satellite, history]
    levels: np.ndarray  # [store, history]: its level after that last image
    reserves: np.ndarray  # [flow]: the idle reserve at its end
    decision: np.ndarray  # one record
    candidates: np.ndarray  # IMAGE records
    features: np.ndarray  # [feature, candidate]
    attempts: np.ndarray  # IMAGE records


@inlined
def flow_at(t: Tables, store: int, time_s: float) -> int:
    flow = t.stores[store].flows_at
    while t.flows[flow].until_s <= time_s:
        flow += 1
    return flow


@inlined
def _reserve_at(t: Tables, reserves: np.ndarray, store: int, flow: int, time_s: float) -> float:
    """Return the idle reserve at a time within a flow; inf if even a full store would not last."""
    capacity = t.stores[store].capacity
    if reserves[flow] > capacity:
        return math.inf
    left_s = max(0.0, min(t.flows[flow].until_s, t.horizon_s) - time_s)
    return max(-PLAN_OVERDRAFT * capacity, reserves[flow] - t.flows[flow].rate * left_s)


@helper
def _fill_reserves(t: Tables, reserves: np.ndarray) -> None:
    for store in range(len(t.stores)):
        rules = t.stores[store]
        last = flow_at(t, store, t.horizon_s)
        reserves[last] = rules.final - PLAN_OVERDRAFT * rules.capacity
        for flow in range(last, rules.flows_at, -1):
            reserves[flow - 1] = _reserve_at(t, reserves, store, flow, t.flows[flow - 1].until_s)


@helper
def reset(t: Tables, plan: State, episode: EpisodeState, now: int) -> None:
    clear(t, plan)
    simulate_stores(t, plan, np.zeros(len(t.stores), np.bool_))  # this fills in `plan.levels`
    _fill_reserves(t, episode.reserves)
    for satellite in range(len(t.satellites)):
        sat, sat_state = t.satellites[satellite], episode.satellites[satellite]
        last = sat.last_past
        sat_state.clock = max(now, plan.visits[last].start + t.spans[last].duration)
        sat_state.pending = NONE
        sat_state.first_open = sat.begin
        for history in HISTORIES:
            image = episode.last_images[satellite, history]
            image.span, image.start = last, plan.visits[last].start
            for store in range(sat.stores_begin, sat.stores_end):
                episode.levels[store, history] = plan.levels[last, store - sat.stores_begin].level
    for span in range(t.span_count):
        episode.spans[span].is_tried = False
    episode.decision[0].attempts = 0


@helper
def _level_with(
    t: Tables, episode: EpisodeState, history: int, store: int, span: int, start: int
) -> float:
    """Return a store's level if this image were added to a history, or -inf if it would run out."""
    last = episode.last_images[t.spans[span].satellite, history]
    free_s = (last.start + t.spans[last.span].duration) * t.step_s
    start_s = start * t.step_s
    end_s = start_s + t.spans[span].duration * t.step_s
    turn_s = max(free_s, start_s - setup_s(t, last.span, last.start, span, start))
    times_s = free_s, turn_s, start_s, end_s
    flow, level = flow_at(t, store, free_s), episode.levels[store, history]
    flow, level, lowest_before, lowest_during, _ = run_visit(t, store, flow, level, times_s)
    if min(lowest_before, lowest_during) < -PLAN_OVERDRAFT * t.stores[store].capacity:
        return -math.inf
    return level if level >= _reserve_at(t, episode.reserves, store, flow, end_s) else -math.inf


@inlined
def stores_allow(t: Tables, episode: EpisodeState, span: int, start: int) -> bool:
    satellite = t.spans[span].satellite
    sat = t.satellites[satellite]
    for store in range(sat.stores_begin, sat.stores_end):
        if _level_with(t, episode, TRIED, store, span, start) == -math.inf:
            return False
        histories_differ = (
            episode.last_images[satellite, TRIED].span != episode.last_images[satellite, CLEAR].span
            or episode.levels[store, TRIED] != episode.levels[store, CLEAR]
        )
        if histories_differ and _level_with(t, episode, CLEAR, store, span, start) == -math.inf:
            return False
    return True


@helper
def _extend_history(t: Tables, episode: EpisodeState, history: int, span: int, start: int) -> None:
    satellite = t.spans[span].satellite
    for store in range(t.satellites[satellite].stores_begin, t.satellites[satellite].stores_end):
        episode.levels[store, history] = _level_with(t, episode, history, store, span, start)
    image = episode.last_images[satellite, history]
    image.span, image.start = span, start


@helper
def attempt_image(t: Tables, plan: State, episode: EpisodeState, span: int, start: int) -> None:
    plan.totals[0].journal_size = 0
    append_visit(t, plan, span, start)
    _extend_history(t, episode, TRIED, span, start)
    episode.spans[span].is_tried = True
    sat_state = episode.satellites[t.spans[span].satellite]
    sat_state.pending, sat_state.clock = span, start + t.spans[span].duration
    image = episode.attempts[episode.decision[0].attempts]
    image.span, image.start = span, start
    episode.decision[0].attempts += 1


@helper
def reveal_clouds(t: Tables, plan: State, episode: EpisodeState, satellite: int) -> None:
    """End a satellite's last image. A cloudy one leaves the plan, but its budgets stay spent."""
    span = episode.satellites[satellite].pending
    episode.satellites[satellite].pending = NONE
    if episode.spans[span].is_clear:
        _extend_history(t, episode, CLEAR, span, plan.visits[span].start)
        return
    plan.totals[0].journal_size = 0
    set_visit(t, plan, span, NONE, 0.0)
    connect(plan, plan.visits[span].before, plan.visits[span].after)
    update_budgets(t, plan, span, 1)
