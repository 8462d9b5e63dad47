"""The Lagrangian bound.

Prices replace "each request once" and the limits on resources. What is left is a longest path
for each satellite, and its value under any prices is an upper bound on every plan.
"""

import math
from typing import NamedTuple

import numpy as np

from ...rules.rounding import SUM_ERROR
from ...tabulating.tables import Tabulated
from ..blocks import Blocks
from ..board import Prices
from ..pathfinder import Pathfinder
from ..pausing import Pausing
from ..resolution import finest_resolution
from .capacity import knapsack, open_time_s
from .linear_limits import LinearLimits, Tolls

#: The mean of the prices is of about the last one in this many steps.
_MEAN_OF_LAST = 8
#: In a long window a path may come back very often, which says little of how wrong its price is.
_MOST_EXCESS = 6
_GUESS_ROUNDS, _GUESS_WORK = 150, 2_000_000


class Solution(NamedTuple):
    """The best paths under some prices."""

    value: float
    #: How much they take of each request and limit.
    used: np.ndarray
    visits: np.ndarray


def _deliverable(tables: Tabulated) -> np.ndarray:
    """Whether each span could score: where only deliveries do, a contact must outlast it."""
    instance, loose = tables.instance, tables.spans.loose
    must_send = np.array([instance.delivered_only and bool(one) for one in instance.memories])
    last_sent_s = np.where(must_send, 0, np.inf)
    ends_s = [window.end_s for window in instance.sharing.windows]
    np.maximum.at(last_sent_s, np.array(instance.sharing.satellite, int), ends_s)
    return loose.first_s + loose.duration_s <= last_sent_s[loose.satellite]


class Relaxation:
    """A vector of prices has one for each request, and then one for each linear limit."""

    def __init__(self, tables: Tabulated) -> None:
        self.tables, self.blocks = tables, Blocks(tables.loose, priced_turns=True)
        self.limits = LinearLimits(tables, self.blocks)
        self.finest = finest_resolution(tables.loose, self.blocks)
        self.pathfinder = Pathfinder(tables.loose, self.blocks, self.finest, relaxed=True)
        self.requests = len(self.worths)
        self._once = tables.spans.visible.astype(float)
        #: Spans that can be in a plan, and those of them that paths may use.
        self.possible = (
            self.pathfinder.has_starts & tables.accounts.affordable & _deliverable(tables)
        )
        self.allowed = self.possible.copy()
        craft = tables.loose.crafts[tables.spans.loose.satellite]
        opens = tables.loose.spans["opens"][: len(tables.spans)]
        self._spared_s = np.where(opens < craft["reach"], -np.inf, tables.spared_s)

    @property
    def worths(self) -> np.ndarray:
        """Read afresh, since priced tables change."""
        return self.tables.request_worths

    @property
    def _usual_worth(self) -> float:
        return self.tables.scale.usual

    def stepped(
        self, prices: np.ndarray, used: np.ndarray, length: float, floor: np.ndarray | float
    ) -> np.ndarray:
        """Prices after a step of this length, as a share of a request's usual worth."""
        length *= self._usual_worth
        own, limits = slice(self.requests), slice(self.requests, None)
        excess = np.minimum(used[own] - self._once, _MOST_EXCESS)
        moved = np.clip(prices[own] + length * excess, floor, self.worths)
        lengths = length / self.limits.stiffness
        return np.r_[moved, self.limits.stepped(prices[limits], used[limits], lengths)]

    def first_prices(self, usual_busy_s: np.ndarray) -> np.ndarray:
        """A guess, from the problem in which all time is one knapsack."""
        tables, limits = self.tables, self.limits
        time_price = knapsack(tables, usual_busy_s, open_time_s(tables)).price
        turn_s = (usual_busy_s - tables.spans.loose.duration_s) * 0.8
        limit_prices, surplus = np.zeros(limits.rows), np.zeros(self.requests)
        rounds = min(_GUESS_ROUNDS, _GUESS_WORK // len(turn_s)) if limits.rows else 0
        for k in range(rounds + 1):
            tolls = limits.tolls(limit_prices)
            charged = np.maximum(tolls.fixed + tolls.turning * turn_s, time_price * usual_busy_s)
            surplus[:] = 0
            np.maximum.at(surplus, tables.request, net := tables.weight - charged)
            best = np.flatnonzero((net == surplus[tables.request]) & (net > 0))
            best = best[np.unique(tables.request[best], return_index=True)[1]]
            used = np.minimum(limits.used(best, turn_s[best]), 2 * limits.size)
            length = 0.1 * self._usual_worth * (1 - k / (rounds + 1))
            limit_prices = limits.stepped(limit_prices, used, length / limits.stiffness)
        return np.r_[np.minimum(surplus, self.worths / 2), limit_prices]

    def published(self, prices: np.ndarray) -> Prices:
        """As the other tasks read them."""
        request_prices, limit_prices = np.split(prices.copy(), [self.requests])
        return Prices(request_prices, *self.limits.tolls(limit_prices))

    def solve(self, prices: np.ndarray, slack: float = math.inf) -> Pausing[Solution | None]:
        """Its value is a bound only if `slack` is infinite. None if it could not be finished."""
        request_prices, limit_prices = np.split(prices, [self.requests])
        tolls, stops = self.limits.tolls(limit_prices), self.pathfinder.stops
        turn_price, least_turn_s = self.tables.turn_price, self.tables.least_turn_s
        tolls = Tolls(tolls.fixed - turn_price * least_turn_s, tolls.turning + turn_price)
        stops["price"] = request_prices[self.tables.request] + tolls.fixed
        stops["turn_price"] = tolls.turning
        needed = np.isinf(self._spared_s)  # a path may have to pass through it, at a loss
        saved = tolls.turning * np.where(needed, 0, self._spared_s)
        stops["usable"] = self.allowed & (needed | (self.tables.weight - stops["price"] > saved))
        visits = yield from self.pathfinder.search(np.arange(len(self.blocks.rows)), slack)
        self.tables.raise_pending()
        if visits is None:
            return None
        spans = visits["span"]
        served = np.bincount(self.tables.request[spans], minlength=self.requests)
        used = np.r_[served, self.limits.used(spans, visits["turn_s"])]
        income = request_prices @ self._once + self.limits.income(limit_prices)
        worths = visits["worth"] - turn_price[spans] * (visits["turn_s"] - least_turn_s[spans])
        value = worths.sum() - prices @ used + income
        rounding = SUM_ERROR * (abs(visits["worth"]).sum() + abs(prices) @ used + abs(income))
        return Solution(float(value + rounding), used, visits)


class Descent:
    """Subgradient steps on the prices, with their running mean, which is the better bound."""

    def __init__(
        self, relaxation: Relaxation, prices: np.ndarray, floor: np.ndarray | float = 0.0
    ) -> None:
        self._relaxation, self._floor = relaxation, floor
        self.prices, self.mean = prices.copy(), prices.copy()
        #: How often each span is visited, on the same average.
        self.usage = np.zeros(len(relaxation.allowed))
        self._used = np.zeros(len(prices))
        self.steps = 0

    def step(self, length: float, momentum: float, slack: float) -> Pausing[Solution | None]:
        """`momentum` is the share of the last direction that is kept."""
        relaxation = self._relaxation
        if (solution := (yield from relaxation.solve(self.prices, slack))) is None:
            return None
        spans = solution.visits["span"]
        relaxation.pathfinder.forbid_cycles(spans)
        momentum = momentum if self.steps else 0
        self._used += (1 - momentum) * (solution.used - self._used)
        self.prices = relaxation.stepped(self.prices, self._used, length, self._floor)
        self.steps += 1
        share = min(1, _MEAN_OF_LAST / self.steps)
        self.mean = self.mean + share * (self.prices - self.mean)
        self.usage += min(1, 2 / self.steps) * (
            np.bincount(spans, minlength=len(self.usage)) - self.usage
        )
        return solution
