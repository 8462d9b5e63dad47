"""The prices (Lagrange multipliers) for "each request at most once", Togethers and Coverages.

The relaxation splits a plan in two. The satellites' paths pay a price for each unit that they
serve. A separate selection of units is paid the same prices, and the bonus of its coverage curves.
Any real plan is both a set of paths and a selection, and is paid back just what it paid. So the
best paths and the best selection together are worth at least as much as any plan.
"""

from typing import NamedTuple

import numpy as np

from ...engine.kernels.curves import ITEM, solve_knapsacks
from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.links import Coverage
from ...fleet.rules.spans import NONE
from .units import Units

#: Subgradients are cut off here. A path may revisit a long window often, even at a fair price.
_MOST_EXCESS = 6
#: The slope at which a curve falls outside the range that branching has confined it to.
_STEEP = 100
#: At first, paths are paid this many usual worths to serve a request that every plan serves.
_FIRST_SUBSIDY = 1.0


class CurveRange(NamedTuple):
    """What a plan serves of a Coverage lies between these two indices into the corners."""

    link: int
    first: int
    last: int


class Restriction(NamedTuple):
    """The plans that use no `barred` span and every `forced` one, and that serve all `units`."""

    barred: tuple[int, ...] = ()
    forced: tuple[int, ...] = ()
    units: tuple[int, ...] = ()
    curve_ranges: tuple[CurveRange, ...] = ()


def optimistic_corners(tables: ProblemData) -> np.ndarray:
    """The coverage curves, made safe for a model that credits each request with its best worth.

    A real visit may bring less, and so lie further left on its curve. Where that can happen, the
    bonus is replaced by its running maximum.
    """
    links, plain = tables.links, tables.plain
    corners = links.corners.copy()
    varies = plain.for_plans.spans["worth_at"][: len(tables.spans)] != NONE
    may_bring_less = varies | (plain.weight != plain.request_worths[tables.request])
    for row in set(links.coverage[tables.request[may_bring_less]].tolist()) - {NONE}:
        bonus = corners["bonus"][links.curve_of(row)]
        bonus[:] = np.maximum.accumulate(bonus)
    return corners


class RequestPrices:
    """A vector of these prices has one for each unit, and then one for each slot; see `Units`.

    A bundle's requests share its unit's price evenly. Slots only shift that price between them.
    """

    def __init__(self, tables: ProblemData, possible: np.ndarray) -> None:
        self._tables = tables
        self.units = Units(tables)
        self._possible = tables.links.have_partners(possible)
        self._count = len(tables.instance.ids)
        self.size = self._count + self.units.slot_count
        self._share = 1 / self.units.bundle_size[tables.request]
        self.whole_corners = optimistic_corners(tables)
        self._has_curve = (tables.links.coverage != NONE) & (self.units.plain_worths > 0)
        self._bonus_ranges = self._find_bonus_ranges()
        self._certain = self.units.of_request[tables.certain]
        self.restrict(Restriction())

    def restrict(self, restriction: Restriction) -> None:
        """From now on, bound only the plans within this restriction."""
        self.restriction = restriction
        tables, unit, forced = self._tables, self.units.of_span, list(restriction.forced)
        leader = self.units.leader[tables.request]
        is_rival = np.isin(tables.request, tables.request[forced])
        is_rival |= np.isin(unit, unit[forced]) & ~np.isin(leader, leader[forced])
        allowed = self._possible & ~is_rival
        allowed[forced] = True
        allowed[list(restriction.barred)] = False
        #: For each span, whether paths may use it.
        self.allowed = tables.links.have_partners(allowed)
        #: For each unit, whether every plan within the restriction serves it.
        self.is_required = np.bincount(unit[forced], minlength=self._count) > 0
        self.is_required[[*restriction.units, *self._certain]] = True
        offered = self.allowed if len(tables.links) else np.ones(len(unit), bool)
        self._is_available = np.bincount(unit[offered], minlength=self._count) > 0
        self._confine_curves(restriction.curve_ranges)

    def _confine_curves(self, ranges: tuple[CurveRange, ...]) -> None:
        """Make each curve fall steeply outside its range, where the restriction has no plan."""
        links = self._tables.links
        self._corners = self.whole_corners.copy()
        served, bonus = self._corners["served"], self._corners["bonus"]
        for link, first, last in ranges:
            own = links.curve_of(link)
            beyond = served[own] - served[own].clip(served[first], served[last])
            at_ends = np.where(beyond < 0, bonus[first], bonus[last])
            bonus[own] = np.where(beyond, at_ends - _STEEP * abs(beyond), bonus[own])
        is_confined = np.isin(links.coverage, [link for link, _, _ in ranges])
        #: A plan may be obliged to serve these units, so their prices have no floor.
        self._may_be_required = self.is_required | is_confined

    def _find_bonus_ranges(self) -> np.ndarray:
        """For each unit, the least and the most that serving it can add to its curve's bonus."""
        links = self._tables.links
        ranges = np.zeros((2, len(links) + 1))
        for row in links.rows_of(Coverage):
            corners = self.whole_corners[links.curve_of(row)]
            slopes = np.diff(corners["bonus"]) / np.diff(corners["served"])
            ranges[:, row] = min(slopes.min(), 0), max(slopes.max(), 0)
        return ranges[:, links.coverage] * self.units.plain_worths

    def charges(self, prices: np.ndarray) -> np.ndarray:
        """What a visit to each span pays."""
        units = self.units
        charges = prices[units.of_span] * self._share
        if units.slot_count:
            charges[units.slotted_spans] += units.centre(prices[self._count :])[units.slot]
        return charges

    def use_by(self, spans: np.ndarray) -> np.ndarray:
        """What visits to these spans use of each unit and slot. They pay this times the prices."""
        units = self.units
        of_units = np.bincount(units.of_span[spans], self._share[spans], self._count)
        if not units.slot_count:
            return of_units
        visits = np.bincount(spans, minlength=len(self._share))[units.slotted_spans]
        return np.r_[of_units, units.centre(np.bincount(units.slot, visits))]

    def shares_of_units(self, usage: np.ndarray) -> np.ndarray:
        """The share of each unit that is served, if each span is visited `usage` times."""
        return np.bincount(self.units.of_span, self._share * usage, self._count).clip(0, 1)

    def select_units(self, prices: np.ndarray) -> tuple[float, np.ndarray]:
        """The most that a selection is paid at these prices, and the share of each unit in it."""
        prices = prices[: self._count]
        is_item = self._has_curve & (self._is_available | self.is_required)
        chosen = np.zeros(self.size)
        chosen[: self._count] = ~is_item & (self.is_required | self._is_available & (prices >= 0))
        value = float(prices @ chosen[: self._count])
        if is_item.any():
            units, items = self._curve_items(np.flatnonzero(is_item), prices)
            value += solve_knapsacks(self._tables.for_plans, self._corners, items)
            chosen[units] = items["taken"]
        return value, chosen

    def _curve_items(self, units: np.ndarray, prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """These units as knapsack items of their curves: the required first, then the best paid."""
        items = np.zeros(len(units), ITEM)
        items["link"], items["must"] = self._tables.links.coverage[units], self.is_required[units]
        items["worth"], items["price"] = self.units.plain_worths[units], prices[units]
        order = np.lexsort((-items["price"] / items["worth"], ~items["must"], items["link"]))
        return units[order], items[order]

    def clip_prices(self, prices: np.ndarray) -> np.ndarray:
        """Project the units' prices onto the range in which a change of price can still matter."""
        least_bonus, most_bonus = self._bonus_ranges * self._tables.for_plans.bonus_price
        floor = np.where(self._may_be_required, -np.inf, -most_bonus)
        ceiling = np.maximum(self.units.worths(), -least_bonus)
        return np.r_[np.clip(prices[: self._count], floor, ceiling), prices[self._count :]]

    def step_prices(self, prices: np.ndarray, excess: np.ndarray, length: float) -> np.ndarray:
        """Take a subgradient step. `excess` is what the paths used, less what was selected."""
        steps = length * np.minimum(excess, _MOST_EXCESS)
        steps[: self._count] *= self.units.bundle_size
        return self.clip_prices(prices + steps)

    def guess_prices(self, of_requests: np.ndarray) -> np.ndarray:
        """Make a first vector of prices from a price for each request by itself."""
        units = self.units
        prices = np.zeros(self.size)
        of_bundles = np.bincount(units.leader, of_requests)[units.leader]
        np.maximum.at(prices, units.of_request, of_bundles)
        prices[self._certain] = -_FIRST_SUBSIDY * self._tables.scale.usual
        return prices

    def most_worth(self) -> float:
        """An upper bound that keeps the links, and ignores time and resources."""
        return self.select_units(self.units.worths())[0]
