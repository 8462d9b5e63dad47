"""The idle reserve: the least level from which a store lasts the horizon with no more images."""

import math

import numpy as np

from ...engine.kernels.levels import VisitTimes, run_flows, run_visit
from ...engine.kernels.tables import Tables
from ...fleet.rules.rounding import PLAN_OVERDRAFT
from ...jit import helper, inlined


@inlined
def _flow_at(t: Tables, store: int, time_s: float) -> int:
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
def fill_reserves(t: Tables, reserves: np.ndarray) -> None:
    """Write the idle reserve at the end of each flow, working back from the horizon."""
    for store in range(len(t.stores)):
        rules = t.stores[store]
        last = _flow_at(t, store, t.horizon_s)
        reserves[last] = rules.final - PLAN_OVERDRAFT * rules.capacity
        for flow in range(last, rules.flows_at, -1):
            reserves[flow - 1] = _reserve_at(t, reserves, store, flow, t.flows[flow - 1].until_s)


@inlined
def level_after_image(
    t: Tables, reserves: np.ndarray, store: int, level: float, times_s: VisitTimes
) -> float:
    """Return the level after an image, or -inf if it runs out or ends below the idle reserve."""
    now_s, _, _, end_s = times_s
    flow = _flow_at(t, store, now_s)
    flow, level, lowest_before, lowest_during, _ = run_visit(t, store, flow, level, times_s)
    lasts = min(lowest_before, lowest_during) >= -PLAN_OVERDRAFT * t.stores[store].capacity
    return level if lasts and level >= _reserve_at(t, reserves, store, flow, end_s) else -math.inf


@helper
def level_after_idling(t: Tables, store: int, level: float, now_s: float, until_s: float) -> float:
    _, level, _, _ = run_flows(t, store, _flow_at(t, store, now_s), level, now_s, until_s, 0.0)
    return level
