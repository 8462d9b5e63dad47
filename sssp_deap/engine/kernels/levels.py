"""The levels of stores, such as a battery, which observations use and time restores."""

import math

import numpy as np

from ...fleet.rules.rounding import PLAN_OVERDRAFT
from ...fleet.rules.spans import NONE
from ...jit import helper, inlined, kernel
from .state import State
from .tables import Tables

#: These are the times, in seconds, at which idling, a turn and an image begin, and the image ends.
VisitTimes = tuple[float, float, float, float]


@helper
def run_flows(
    t: Tables, store: int, flow: int, level: float, now_s: float, until_s: float, load: float
) -> tuple[int, float, float, float]:
    """Follow a level under a load. Returns the new flow and level, the lowest, and the overflow."""
    capacity = t.stores[store].capacity
    lowest, spilled = level, 0.0
    while now_s < until_s:
        stop_s = min(until_s, t.flows[flow].until_s)
        level += (t.flows[flow].rate - load) * (stop_s - now_s)
        spilled += max(0.0, level - capacity)
        level = min(level, capacity)
        lowest = min(lowest, level)
        if stop_s == t.flows[flow].until_s:
            flow += 1
        now_s = stop_s
    return flow, level, lowest, spilled


@inlined
def run_visit(
    t: Tables, store: int, flow: int, level: float, times_s: VisitTimes
) -> tuple[int, float, float, float, float]:
    """Return the new flow and level, the lowest before and during the image, and the overflow."""
    now_s, turn_s, start_s, end_s = times_s
    rules = t.stores[store]
    flow, level, idling, spilled = run_flows(t, store, flow, level, now_s, turn_s, 0.0)
    flow, level, turning, more = run_flows(t, store, flow, level, turn_s, start_s, rules.turning)
    flow, level, imaging, rest = run_flows(t, store, flow, level, start_s, end_s, rules.imaging)
    return flow, level, min(idling, turning), imaging, spilled + more + rest


@helper
def _simulate_store(t: Tables, plan: State, satellite: int, store: int) -> bool:
    """Fill in a store's `levels`. Returns whether it lasts the horizon."""
    sat, rules = t.satellites[satellite], t.stores[store]
    column = store - sat.stores_begin
    flow, level, now_s = rules.flows_at, rules.initial, 0.0
    span, tail = sat.head, sat.head + 1
    plan.levels[span, column].level = level
    lasts = True
    while span != tail:
        span = plan.visits[span].after
        start_s = min(plan.visits[span].start * t.step_s, t.horizon_s)
        end_s = start_s + t.spans[span].duration * t.step_s
        times_s = now_s, max(now_s, start_s - plan.visits[span].setup_s), start_s, end_s
        flow, level, lowest_before, spare, spilled = run_visit(t, store, flow, level, times_s)
        if span == tail:
            spare -= rules.final
        is_past = end_s <= t.now_s and span != tail
        lasts &= is_past or min(lowest_before, spare) >= -PLAN_OVERDRAFT * rules.capacity
        entry = plan.levels[span, column]
        entry.level, entry.spare, entry.spilled = level, spare, spilled
        now_s = end_s
    later = math.inf
    while span != sat.head:  # what a visit can spare is limited by all that follow it
        entry = plan.levels[span, column]
        entry.spare = later = min(entry.spare, later) + entry.spilled
        span = plan.visits[span].before
    return lasts


@helper
def stores_suffice(t: Tables, plan: State, satellite: int) -> bool:
    """Return whether no store runs out. A satellite with nothing after its past always passes."""
    sat = t.satellites[satellite]
    lasts = True
    if not plan.levels_known[satellite]:
        for store in range(sat.stores_begin, sat.stores_end):
            lasts &= _simulate_store(t, plan, satellite, store)
        lasts |= plan.visits[sat.head + 1].before == sat.last_past
        plan.levels_known[satellite] = lasts
    return lasts


@kernel
def simulate_stores(t: Tables, plan: State, lasts: np.ndarray) -> None:
    """Write whether each store lasts, even on a satellite with nothing after its past."""
    for satellite in range(len(t.satellites)):
        sat = t.satellites[satellite]
        for store in range(sat.stores_begin, sat.stores_end):
            lasts[store] = _simulate_store(t, plan, satellite, store)


@helper
def first_depleted(t: Tables, plan: State) -> int:
    """Return the first satellite on which a store runs out, or NONE."""
    if len(t.stores) > 0:
        for satellite in range(len(t.satellites)):
            if not stores_suffice(t, plan, satellite):
                return satellite
    return NONE


@helper
def stores_might_suffice(t: Tables, plan: State, before: int, span: int, turning_s: float) -> bool:
    """This is a quick, optimistic test of an insertion that adds so much turning."""
    row = t.spans[span]
    sat = t.satellites[row.satellite]
    if sat.stores_end == sat.stores_begin or not stores_suffice(t, plan, row.satellite):
        return True
    waited = row.last + row.duration - plan.visits[before].start - t.spans[before].duration
    for store in range(sat.stores_begin, sat.stores_end):
        rules = t.stores[store]
        column = store - sat.stores_begin
        imaging = rules.imaging * row.duration * t.step_s
        spare = plan.levels[plan.visits[before].after, column].spare
        at_hand = plan.levels[before, column].level + rules.best_rate * waited * t.step_s
        shortfall = max(imaging + rules.turning * turning_s - spare, imaging - at_hand)
        if shortfall > PLAN_OVERDRAFT * rules.capacity:
            return False
    return True
