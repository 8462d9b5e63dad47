"""The piecewise linear curves of Coverages, and the knapsack problem that a bound solves on them.

A bonus is what a curve adds to the worth that is served; it may be negative. An item's price is
its Lagrange multiplier.
"""

import math

import numpy as np

from ...jit import helper, kernel
from .struct import record
from .tables import Tables

#: A knapsack item, for which its Coverage is paid the price. `taken` is the share that is chosen.
ITEM = record(link=np.int64, worth=np.float64, price=np.float64, must=np.bool_, taken=np.float64)


@helper
def bonus_at(t: Tables, corners: np.ndarray, link: int, served: float) -> float:
    """Interpolate a Coverage's bonus, which is constant past the ends of its curve."""
    first, last = t.links[link].curve_begin, t.links[link].curve_end - 1
    if served <= corners[first].served:
        return corners[first].bonus
    for k in range(first, last):
        left, right = corners[k], corners[k + 1]
        if served < right.served:
            share = (served - left.served) / (right.served - left.served)
            return left.bonus + share * (right.bonus - left.bonus)
    return corners[last].bonus


@helper
def _best_amount(t: Tables, corners: np.ndarray, items: np.ndarray) -> tuple[float, float]:
    """Return the most that one Coverage can earn from its items, and the worth that it takes.

    The optimum is at the end of an item or at a corner, since earnings are linear in between.
    """
    link = items[0].link
    bonus_price = t.bonus_price[0]
    paid = served = 0.0
    best, best_served = bonus_price * bonus_at(t, corners, link, 0.0), 0.0
    for item in items:
        if item.must:
            best, best_served = -math.inf, 0.0
        for k in range(t.links[link].curve_begin, t.links[link].curve_end):
            share = (corners[k].served - served) / item.worth
            if 0 < share < 1 and not item.must:
                at_corner = paid + share * item.price + bonus_price * corners[k].bonus
                if at_corner > best:
                    best, best_served = at_corner, corners[k].served
        paid += item.price
        served += item.worth
        at_end = paid + bonus_price * bonus_at(t, corners, link, served)
        if at_end > best:
            best, best_served = at_end, served
    return best, best_served


@kernel
def solve_knapsacks(t: Tables, corners: np.ndarray, items: np.ndarray) -> float:
    """Solve each Coverage's fractional knapsack. Returns the sum of their prices and bonuses.

    The items must be sorted by link, then with `must` first, then by falling price per worth.
    """
    total = 0.0
    begin = 0
    while begin < len(items):
        end = begin + 1
        while end < len(items) and items[end].link == items[begin].link:
            end += 1
        earned, to_take = _best_amount(t, corners, items[begin:end])
        for n in range(begin, end):
            items[n].taken = min(max(to_take / items[n].worth, 0.0), 1.0)
            to_take -= items[n].worth
        total += earned
        begin = end
    return total
