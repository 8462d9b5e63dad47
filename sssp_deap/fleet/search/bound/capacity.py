"""Bounds that need no search."""

import math
from itertools import pairwise

import numpy as np

from ...kernels.tables import NONE
from ...tabulating.tables import Tabulated


def request_worths(tables: Tabulated) -> np.ndarray:
    """The most that each request can earn."""
    worths = np.zeros(len(tables.instance.ids))
    np.maximum.at(worths, tables.request, tables.weight)
    return worths


def knapsack(tables: Tabulated, uses: np.ndarray, room: float) -> tuple[float, float]:
    """The most worth that fits in `room` if each span takes its `uses`, and the price of room."""
    least = np.full(len(tables.instance.ids), np.inf)
    np.minimum.at(least, tables.request, uses + 1e-12)
    seen = np.isfinite(least)
    worths, least = request_worths(tables)[seen], least[seen]
    if least.sum() <= room:
        return float(worths.sum()), 0.0
    order = np.argsort(-worths / least)
    filled, gained = np.cumsum(np.r_[0, least[order]]), np.cumsum(np.r_[0, worths[order]])
    marginal = order[min(int(np.searchsorted(filled, room, "right")), len(order)) - 1]
    return float(np.interp(room, filled, gained)), worths[marginal] / least[marginal]


def open_time_s(tables: Tabulated) -> float:
    """For how long, over all satellites, there is something to image or to turn from."""
    loose = tables.spans.loose
    free_s = loose.last_s + loose.duration_s + tables.loose.crafts["least_s"][loose.satellite]
    total_s = 0.0
    for begin, end in pairwise(tables.spans.begin):
        ends_s = np.maximum.accumulate(free_s[begin:end])
        total_s += (ends_s - np.maximum(loose.first_s[begin:end], np.r_[0, ends_s][:-1])).sum()
    return total_s


def capacity_bound(tables: Tabulated) -> float:
    """The least of what fits in the fleet's time, in its budgets and in its stores."""
    loose, accounts = tables.spans.loose, tables.accounts
    least_s = tables.loose.crafts["least_s"][loose.satellite]
    knapsacks = [(loose.duration_s + least_s, open_time_s(tables))]
    for rows, uses in zip(accounts.rows.T, accounts.uses.T, strict=True):
        knapsacks.append((uses, accounts.caps[np.unique(rows[rows != NONE])].sum()))
    stores, horizon_s = tables.instance.stores(safe=False), tables.instance.duration_s
    for name in {store.name for store in stores}:
        uses, room = np.zeros(len(loose.request)), 1e-6
        for store in (store for store in stores if store.name == name):
            own = loose.satellite == store.satellite
            uses[own] = store.imaging * loose.duration_s[own] + store.turning * least_s[own]
            lengths_s = np.diff(np.minimum(store.until_s, horizon_s), prepend=0)
            room += max(0, store.initial + store.rates @ lengths_s)
        knapsacks.append((uses, room))
    return min(knapsack(tables, uses, room)[0] for uses, room in knapsacks)


def worth_unit(tables: Tabulated) -> float:
    """What the worth of every plan is a multiple of; 0 if there is no such amount."""
    thousandths = np.unique(np.r_[tables.weight, tables.safe.worths]) * 1000
    if abs(thousandths - np.rint(thousandths)).max(initial=0) > 1e-9:
        return 0.0
    return int(np.gcd.reduce(np.rint(thousandths).astype(np.int64), initial=0)) / 1000


def rounded_down(bound: float, unit: float) -> float:
    return round(math.floor(bound / unit + 1e-6) * unit, 3) if unit else bound
