"""Stores: levels, such as a battery's, that observations use and time restores."""

import math

import numpy as np

from ...fleet.rules.rounding import PLAN_OVERDRAFT
from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .state import State
from .tables import Tables


@helper
def run_flows(
    t: Tables, store: int, flow: int, level: float, now_s: float, until_s: float, load: float
) -> tuple[int, float, float, float]:
    """Follow a level under a load. Returns its flow, its level, its lowest and what it spilled."""
    capacity, lowest, spilled = t.stores[store].capacity, level, 0.0
    while now_s < until_s:
        stop_s = min(until_s, t.flows[flow].until_s)
        level += (t.flows[flow].rate - load) * (stop_s - now_s)
        spilled += max(0.0, level - capacity)
        level = min(level, capacity)
        lowest = min(lowest, level)
        flow += stop_s == t.flows[flow].until_s
        now_s = stop_s
    return flow, level, lowest, spilled


@helper
def _follow(t: Tables, plan: State, satellite: int, store: int) -> bool:
    """Whether a store lasts the horizon. Fills in `levels`."""
    sat, rules = t.satellites[satellite], t.stores[store]
    column = store - sat.stores_begin
    flow, level, now_s, lasts = rules.flows_at, rules.initial, 0.0, True
    span = sat.head
    plan.levels[span, column].level = level
    while span != sat.head + 1:
        span = plan.visits[span].after
        start_s = min(plan.visits[span].start * t.step_s, t.horizon_s)
        turn_s = max(now_s, start_s - plan.visits[span].setup_s)
        end_s = start_s + t.spans[span].duration * t.step_s
        flow, level, idling, spilled = run_flows(t, store, flow, level, now_s, turn_s, 0.0)
        flow, level, turning, more = run_flows(
            t, store, flow, level, turn_s, start_s, rules.turning
        )
        flow, level, imaging, rest = run_flows(t, store, flow, level, start_s, end_s, rules.imaging)
        imaging -= rules.final if span == sat.head + 1 else 0.0
        is_over = end_s <= t.now_s and span != sat.head + 1
        lasts &= is_over or min(idling, turning, imaging) >= -PLAN_OVERDRAFT * rules.capacity
        entry = plan.levels[span, column]
        entry.level, entry.spare, entry.spilled = level, imaging, spilled + more + rest
        now_s = end_s
    later = math.inf
    while span != sat.head:
        entry = plan.levels[span, column]
        entry.spare = later = min(entry.spare, later) + entry.spilled
        span = plan.visits[span].before
    return lasts


@helper
def stores_last(t: Tables, plan: State, satellite: int) -> bool:
    """Whether none of a satellite's stores runs out. One with nothing new is taken on trust."""
    sat, lasts = t.satellites[satellite], True
    if not plan.levels_known[satellite]:
        for store in range(sat.stores_begin, sat.stores_end):
            lasts &= _follow(t, plan, satellite, store)
        lasts |= plan.visits[sat.head + 1].before == sat.last_past
        plan.levels_known[satellite] = lasts
    return lasts


@kernel
def lasting_stores(t: Tables, plan: State, lasts: np.ndarray) -> None:
    """Write whether each store lasts, with nothing taken on trust."""
    for satellite in range(len(t.satellites)):
        for store in range(
            t.satellites[satellite].stores_begin, t.satellites[satellite].stores_end
        ):
            lasts[store] = _follow(t, plan, satellite, store)


@helper
def first_short(t: Tables, plan: State) -> int:
    """The first satellite on which a store runs out, or NONE."""
    for satellite in range(len(t.satellites) if len(t.stores) else 0):
        if not stores_last(t, plan, satellite):
            return satellite
    return NONE


@helper
def might_last(t: Tables, plan: State, before: int, span: int, turning_s: float) -> bool:
    """A quick and hopeful test of an insertion that adds this much turning."""
    row = t.spans[span]
    sat = t.satellites[row.satellite]
    if sat.stores_end == sat.stores_begin or not stores_last(t, plan, row.satellite):
        return True
    waited = row.last + row.duration - plan.visits[before].start - t.spans[before].duration
    for store in range(sat.stores_begin, sat.stores_end):
        rules, column = t.stores[store], store - sat.stores_begin
        imaging = rules.imaging * row.duration * t.step_s
        spare = plan.levels[plan.visits[before].after, column].spare
        at_hand = plan.levels[before, column].level + rules.best_rate * waited * t.step_s
        shortfall = max(imaging + rules.turning * turning_s - spare, imaging - at_hand)
        if shortfall > PLAN_OVERDRAFT * rules.capacity:
            return False
    return True
