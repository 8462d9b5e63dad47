"""Bounds that need no search."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.rounding import SUM_ERROR
from ...fleet.rules.spans import NONE
from .multipliers import RequestPrices


class Knapsack(NamedTuple):
    """The most worth that fits, with a request taken in part; and what more room would earn."""

    worth: float
    price: float


def knapsack(tables: ProblemData, uses: np.ndarray, room: float) -> Knapsack:
    """If each span takes its `uses` of `room`."""
    least = np.full(len(tables.instance.ids), np.inf)
    np.minimum.at(least, tables.request, np.where(tables.accounts.affordable, uses, np.inf))
    seen = np.isfinite(least)
    worths, least = tables.request_worths[seen], least[seen]
    yields = np.divide(worths, least, out=np.full(len(least), np.inf), where=least > 0)
    order = np.argsort(-yields)
    fitting = int(np.searchsorted(np.cumsum(least[order]), room, "right"))
    price = float(yields[order[fitting]]) if fitting < len(order) else 0.0
    # This is a bound at any price, so rounding in the choice of one cannot make it false.
    worth = price * room + np.maximum(worths - price * least, 0).sum()
    return Knapsack(float(worth * (1 + SUM_ERROR)), price)


def open_time_s(tables: ProblemData) -> float:
    """For how long, over all satellites, there is something to image or to turn from."""
    exact = tables.spans.exact
    free_s = exact.last_s + exact.duration_s + _least_gap_s(tables)
    total_s = 0.0
    for begin, end in pairwise(tables.spans.begin):
        ends_s = np.maximum.accumulate(free_s[begin:end])
        total_s += (ends_s - np.maximum(exact.first_s[begin:end], np.r_[0, ends_s][:-1])).sum()
    return total_s


def _least_gap_s(tables: ProblemData) -> np.ndarray:
    """After each span. Starts lie on the grid, so a turn takes whole ticks."""
    return (
        tables.for_bounds.satellites["least"][tables.spans.exact.satellite] * tables.instance.step_s
    )


def capacity_bound(tables: ProblemData) -> float:
    """The least of what fits in the fleet's time, in its budgets and in its stores."""
    exact, accounts = tables.spans.exact, tables.accounts
    knapsacks = [(exact.duration_s + _least_gap_s(tables), open_time_s(tables))]
    for rows, uses in zip(accounts.rows.T, accounts.uses.T, strict=True):
        knapsacks.append((uses, accounts.bound_caps[np.unique(rows[rows != NONE])].sum()))
    stores, horizon_s = tables.instance.stores(safe=False), tables.instance.duration_s
    for name in {store.name for store in stores}:
        uses, room = np.zeros(len(exact.request)), 0.0
        for store in (store for store in stores if store.name == name):
            own = exact.satellite == store.satellite
            turning = store.turning * tables.least_turn_s[own]
            uses[own] = store.imaging * exact.duration_s[own] + turning
            lengths_s = np.diff(np.minimum(store.until_s, horizon_s), prepend=0)
            room += max(0, store.initial - store.final + store.rates @ lengths_s)
        knapsacks.append((uses, room))
    bound = min(knapsack(tables, uses, room).worth for uses, room in knapsacks) + tables.most_bonus
    if not len(tables.links):
        return bound
    return min(bound, RequestPrices(tables, accounts.affordable).most_worth() * (1 + SUM_ERROR))
