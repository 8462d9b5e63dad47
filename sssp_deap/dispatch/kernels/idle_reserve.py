"""A store past its satellite's last image, where nothing more is planned."""

import math

import numpy as np

from ...engine.kernels.levels import run_flows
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
def _need_at(t: Tables, reserves: np.ndarray, store: int, flow: int, time_s: float) -> float:
    """The least level at this time of a flow, from which a store lasts the horizon at rest."""
    capacity = t.stores[store].capacity
    if reserves[flow] > capacity:
        return math.inf
    left_s = max(0.0, min(t.flows[flow].until_s, t.horizon_s) - time_s)
    return max(-PLAN_OVERDRAFT * capacity, reserves[flow] - t.flows[flow].rate * left_s)


@helper
def fill_reserves(t: Tables, reserves: np.ndarray) -> None:
    """For each flow, the least level at its end from which its store lasts the horizon at rest."""
    for store in range(len(t.stores)):
        rules, last = t.stores[store], _flow_at(t, store, t.horizon_s)
        reserves[last] = rules.final - PLAN_OVERDRAFT * rules.capacity
        for flow in range(last, rules.flows_at, -1):
            reserves[flow - 1] = _need_at(t, reserves, store, flow, t.flows[flow - 1].until_s)


@inlined
def level_after(
    t: Tables,
    reserves: np.ndarray,
    store: int,
    level: float,
    now_s: float,
    turn_s: float,
    start_s: float,
    end_s: float,
) -> float:
    """After a satellite's last image. Minus infinity if it runs out, then or by the horizon."""
    rules, flow = t.stores[store], _flow_at(t, store, now_s)
    flow, level, idling, _ = run_flows(t, store, flow, level, now_s, turn_s, 0.0)
    flow, level, turning, _ = run_flows(t, store, flow, level, turn_s, start_s, rules.turning)
    flow, level, imaging, _ = run_flows(t, store, flow, level, start_s, end_s, rules.imaging)
    lasts_the_image = min(idling, turning, imaging) >= -PLAN_OVERDRAFT * rules.capacity
    lasts_the_rest = level >= _need_at(t, reserves, store, flow, end_s)
    return level if lasts_the_image and lasts_the_rest else -math.inf


@helper
def level_at_rest(t: Tables, store: int, level: float, now_s: float, until_s: float) -> float:
    flow = _flow_at(t, store, now_s)
    return run_flows(t, store, flow, level, now_s, until_s, 0.0)[1]
