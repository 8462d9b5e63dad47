"""The curves of coverages. A bonus is what a curve adds to the worth that is served, or takes."""

import math

import numpy as np

from ...jit import helper, kernel
from .struct import record
from .tables import Tables

#: What a coverage may take, at a price that it is paid; and the share of that which it does take.
LOT = record(link=np.int64, worth=np.float64, price=np.float64, must=np.bool_, taken=np.float64)


@helper
def bonus_at(t: Tables, corners: np.ndarray, link: int, served: float) -> float:
    """It is level past the curve's ends."""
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
def _best_amount(
    t: Tables, corners: np.ndarray, lots: np.ndarray, begin: int, end: int
) -> tuple[float, float]:
    """The most that a coverage gets for its lots, and the worth that it then takes.

    That is where a lot ends or at a corner, since all is straight in between.
    """
    link, price = lots[begin].link, t.bonus_price[0]
    paid = served = 0.0
    best = price * bonus_at(t, corners, link, 0.0), 0.0
    for n in range(begin, end):
        lot = lots[n]
        if lot.must:
            best = -math.inf, 0.0
        for k in range(t.links[link].curve_begin, t.links[link].curve_end):
            share = (corners[k].served - served) / lot.worth
            if 0 < share < 1 and not lot.must:
                at_corner = paid + share * lot.price + price * corners[k].bonus
                best = (at_corner, corners[k].served) if at_corner > best[0] else best
        paid, served = paid + lot.price, served + lot.worth
        at_end = paid + price * bonus_at(t, corners, link, served)
        best = (at_end, served) if at_end > best[0] else best
    return best


@kernel
def take_best_lots(t: Tables, corners: np.ndarray, lots: np.ndarray) -> float:
    """The most that all coverages get in prices and bonus, if a lot may be taken in part.

    Lots come by link, with those that must be taken first, and then the best paid for their worth.
    """
    total, begin = 0.0, 0
    while begin < len(lots):
        end = begin + 1
        while end < len(lots) and lots[end].link == lots[begin].link:
            end += 1
        most, left = _best_amount(t, corners, lots, begin, end)
        for n in range(begin, end):
            lots[n].taken = min(max(left / lots[n].worth, 0.0), 1.0)
            left -= lots[n].worth
        total, begin = total + most, end
    return total
