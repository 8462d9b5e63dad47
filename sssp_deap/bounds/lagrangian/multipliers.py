"""The prices that stand for "each request once", for Togethers and for the curves of coverages.

Paths pay for what they serve. The same prices are paid out for whatever choice of units earns most,
with the bonus of its curves. Any plan is one such choice, and gets back just what it paid.
"""

from typing import NamedTuple

import numpy as np

from ...engine.kernels.curves import LOT, take_best_lots
from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.links import Coverage
from ...fleet.rules.spans import NONE
from .units import Units

#: In a long window a path may come back very often, which says little of how wrong its price is.
_MOST_EXCESS = 6
_STEEP = 100
#: Paths are first paid so many usual worths to serve what they must.
_FIRST_SUBSIDY = 1.0


class Income(NamedTuple):
    value: float
    #: How much of each unit is chosen.
    chosen: np.ndarray


class Stretch(NamedTuple):
    """What is served of a Coverage lies between two corners, which go by their places in all."""

    link: int
    first: int
    last: int


class Restriction(NamedTuple):
    """The plans that use no span of `barred`, and all of `forced`, and that serve all `units`."""

    barred: tuple[int, ...] = ()
    forced: tuple[int, ...] = ()
    units: tuple[int, ...] = ()
    stretches: tuple[Stretch, ...] = ()


def hopeful_corners(tables: ProblemData) -> np.ndarray:
    """The curves, for visits that are each taken to bring the most that their request could.

    Where some would bring less, a curve's bonus is at each point the most that it has been so far.
    """
    links, plain = tables.links, tables.plain
    corners = links.corners.copy()
    varies = plain.for_plans.spans["worth_at"][: len(tables.spans)] != NONE
    is_uneven = varies | (plain.weight != plain.request_worths[tables.request])
    for row in set(links.coverage[tables.request[is_uneven]].tolist()) - {NONE}:
        bonus = corners["bonus"][links.curve_of(row)]
        bonus[:] = np.maximum.accumulate(bonus)
    return corners


class RequestPrices:
    """A vector has a price for each unit, which a bundle's requests share evenly.

    Then it has one for each slot, which only shifts that between them.
    """

    def __init__(self, tables: ProblemData, possible: np.ndarray) -> None:
        self._tables, self.units = tables, Units(tables)
        self._possible = tables.links.have_partners(possible)
        self._count = len(tables.instance.ids)
        self.size = self._count + self.units.slots
        self._share = 1 / self.units.size[tables.request]
        self.whole_corners = hopeful_corners(tables)
        self._is_covered = (tables.links.coverage != NONE) & (self.units.plain_worths > 0)
        self._slopes = self._slope_ranges()
        self._certain = self.units.of_request[tables.certain]
        self.restrict(Restriction())

    def restrict(self, to: Restriction) -> None:
        self.restriction = to
        tables, unit, chosen = self._tables, self.units.of_span, list(to.forced)
        is_rival = np.isin(tables.request, tables.request[chosen])
        leader = self.units.leader[tables.request]
        is_rival |= np.isin(unit, unit[chosen]) & ~np.isin(leader, leader[chosen])
        allowed = self._possible & ~is_rival
        allowed[chosen], allowed[list(to.barred)] = True, False
        #: The spans that paths may use.
        self.allowed = tables.links.have_partners(allowed)
        #: The units that are served in every plan in question.
        self.must = np.bincount(unit[chosen], minlength=self._count) > 0
        self.must[[*to.units, *self._certain]] = True
        offered = self.allowed if len(tables.links) else np.ones(len(unit), bool)
        self._can = np.bincount(unit[offered], minlength=self._count) > 0
        self._confine(to.stretches)

    def _confine(self, stretches: tuple[Stretch, ...]) -> None:
        """Outside its stretch, a curve is made to fall steeply. No plan in question lies there."""
        links, self._corners = self._tables.links, self.whole_corners.copy()
        for link, first, last in stretches:
            own = links.curve_of(link)
            served, bonus = self._corners["served"], self._corners["bonus"]
            beyond = served[own] - served[own].clip(served[first], served[last])
            at_ends = np.where(beyond < 0, bonus[first], bonus[last])
            bonus[own] = np.where(beyond, at_ends - _STEEP * abs(beyond), bonus[own])
        is_confined = np.isin(links.coverage, [one.link for one in stretches])
        #: Units that may be paid for without limit, since a plan in question may have to have them.
        self._is_needed = self.must | is_confined

    def _slope_ranges(self) -> np.ndarray:
        """For each unit, the least and the most by which its curve's bonus rises for its worth."""
        links, ranges = self._tables.links, np.zeros((2, len(self._tables.links) + 1))
        for row in links.rows_of(Coverage):
            corners = self.whole_corners[links.curve_of(row)]
            slopes = np.diff(corners["bonus"]) / np.diff(corners["served"])
            ranges[:, row] = min(slopes.min(), 0), max(slopes.max(), 0)
        return ranges[:, links.coverage] * self.units.plain_worths

    def of_spans(self, prices: np.ndarray) -> np.ndarray:
        units = self.units
        of_spans = prices[units.of_span] * self._share
        if units.slots:
            of_spans[units.slotted] += units.centred(prices[self._count :])[units.slot]
        return of_spans

    def used(self, spans: np.ndarray) -> np.ndarray:
        """By visits to these spans. What they pay is this times the prices."""
        units = self.units
        of_units = np.bincount(units.of_span[spans], self._share[spans], self._count)
        if not units.slots:
            return of_units
        visits = np.bincount(spans, minlength=len(self._share))[units.slotted]
        return np.r_[of_units, units.centred(np.bincount(units.slot, visits))]

    def shares_of_units(self, usage: np.ndarray) -> np.ndarray:
        """How much of each is served, if each span is visited so often."""
        return np.bincount(self.units.of_span, self._share * usage, self._count).clip(0, 1)

    def income(self, prices: np.ndarray) -> Income:
        prices, chosen = prices[: self._count], np.zeros(self.size)
        is_lot = self._is_covered & (self._can | self.must)
        chosen[: self._count] = ~is_lot & (self.must | self._can & (prices >= 0))
        value = float(prices @ chosen[: self._count])
        if is_lot.any():
            units, lots = self._lots(np.flatnonzero(is_lot), prices)
            value += take_best_lots(self._tables.for_plans, self._corners, lots)
            chosen[units] = lots["taken"]
        return Income(value, chosen)

    def _lots(self, units: np.ndarray, prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        lots = np.zeros(len(units), LOT)
        lots["link"], lots["must"] = self._tables.links.coverage[units], self.must[units]
        lots["worth"], lots["price"] = self.units.plain_worths[units], prices[units]
        order = np.lexsort((-lots["price"] / lots["worth"], ~lots["must"], lots["link"]))
        return units[order], lots[order]

    def clipped(self, prices: np.ndarray) -> np.ndarray:
        """To where a change of price can still matter."""
        least_bonus, most_bonus = self._slopes * self._tables.for_plans.bonus_price
        floor = np.where(self._is_needed, -np.inf, -most_bonus)
        ceiling = np.maximum(self.units.worths(), -least_bonus)
        return np.r_[np.clip(prices[: self._count], floor, ceiling), prices[self._count :]]

    def stepped(self, prices: np.ndarray, excess: np.ndarray, length: float) -> np.ndarray:
        """`excess` is what paths used, less what was chosen."""
        steps = length * np.minimum(excess, _MOST_EXCESS)
        steps[: self._count] *= self.units.size
        return self.clipped(prices + steps)

    def guessed(self, of_requests: np.ndarray) -> np.ndarray:
        """From a price for each request by itself."""
        prices, units = np.zeros(self.size), self.units
        of_bundles = np.bincount(units.leader, of_requests)[units.leader]
        np.maximum.at(prices, units.of_request, of_bundles)
        prices[self._certain] = -_FIRST_SUBSIDY * self._tables.scale.usual
        return prices

    def most_worth(self) -> float:
        """A bound that takes no account of time."""
        return self.income(self.units.worths()).value
