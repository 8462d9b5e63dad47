"""Fractional knapsack bounds (Dantzig's), which need no search."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.rounding import SUM_ERROR
from ...fleet.rules.spans import NONE
from .multipliers import RequestPrices


class Knapsack(NamedTuple):
    """The most worth that fits, and the Lagrange multiplier: what a unit more of room earns."""

    worth: float
    price: float


def solve_knapsack(tables: ProblemData, uses: np.ndarray, room: float) -> Knapsack:
    """Each request is an item, whose size is the least of `uses` among its spans."""
    least = np.full(len(tables.instance.ids), np.inf)
    np.minimum.at(least, tables.request, np.where(tables.accounts.affordable, uses, np.inf))
    seen = np.isfinite(least)
    worths, least = tables.request_worths[seen], least[seen]
    ratios = np.divide(worths, least, out=np.full(len(least), np.inf), where=least > 0)
    order = np.argsort(-ratios)
    fitting = int(np.searchsorted(np.cumsum(least[order]), room, "right"))
    price = float(ratios[order[fitting]]) if fitting < len(order) else 0.0
    # This is a bound at any price, so rounding in the choice of one cannot make it false.
    worth = price * room + np.maximum(worths - price * least, 0).sum()
    return Knapsack(float(worth * (1 + SUM_ERROR)), price)


def open_time_s(tables: ProblemData) -> float:
    """The time, over all satellites, that could go to an image or to the turn after it."""
    exact = tables.spans.exact
    free_s = exact.last_s + exact.duration_s + _least_gap_s(tables)
    total_s = 0.0
    for begin, end in pairwise(tables.spans.begin):
        ends_s = np.maximum.accumulate(free_s[begin:end])
        total_s += (ends_s - np.maximum(exact.first_s[begin:end], np.r_[0, ends_s][:-1])).sum()
    return total_s


def _least_gap_s(tables: ProblemData) -> np.ndarray:
    """The least turn after each span. Starts lie on the grid, so a turn takes whole ticks."""
    least_ticks = tables.for_bounds.satellites["least"][tables.spans.exact.satellite]
    return least_ticks * tables.instance.step_s


def capacity_bound(tables: ProblemData) -> float:
    """The lowest of the knapsack bounds on the fleet's time, its budgets and its stores."""
    exact, accounts = tables.spans.exact, tables.accounts
    knapsacks = [(exact.duration_s + _least_gap_s(tables), open_time_s(tables))]
    for rows, uses in zip(accounts.rows.T, accounts.uses.T, strict=True):
        knapsacks.append((uses, accounts.bound_caps[np.unique(rows[rows != NONE])].sum()))
    stores = tables.instance.stores(safe=False)
    for name in {store.name for store in stores}:
        uses, room = np.zeros(len(exact.request)), 0.0
        for store in (store for store in stores if store.name == name):
            own = exact.satellite == store.satellite
            turning = store.turning * tables.least_turn_s[own]
            uses[own] = store.imaging * exact.duration_s[own] + turning
            lengths_s = np.diff(np.minimum(store.until_s, tables.instance.duration_s), prepend=0)
            room += max(0, store.initial - store.final + store.rates @ lengths_s)
        knapsacks.append((uses, room))
    bound = min(solve_knapsack(tables, uses, room).worth for uses, room in knapsacks)
    bound += tables.most_bonus
    if not len(tables.links):
        return bound
    return min(bound, RequestPrices(tables, accounts.affordable).most_worth() * (1 + SUM_ERROR))
