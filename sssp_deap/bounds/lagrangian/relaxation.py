"""The Lagrangian bound.

Prices replace "each request once", the links and the limits on resources.
What is left is a longest path for each satellite, and its
value under any prices is an upper bound on every plan.
"""

import math
from typing import NamedTuple

import numpy as np

from ...engine.blocks import Blocks
from ...engine.discretisation import finest_resolution
from ...engine.labelling import Labelling
from ...engine.pausing import Pausing
from ...engine.shared_state import Prices
from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.rounding import SUM_ERROR
from .knapsack import knapsack, open_time_s
from .linear_limits import LinearLimits, Tolls
from .multipliers import RequestPrices
from .spacing import spacing_accounts

#: The mean of the prices is of about the last one in this many steps.
_MEAN_OF_LAST = 8
_GUESS_ROUNDS, _GUESS_WORK = 150, 2_000_000


class Solution(NamedTuple):
    """The best paths under some prices."""

    value: float
    #: How much they take of each limit; and of each request, beyond what they may.
    used: np.ndarray
    visits: np.ndarray


def _deliverable(tables: ProblemData) -> np.ndarray:
    """Whether each span could score: where only deliveries do, a contact must outlast it."""
    instance, exact = tables.instance, tables.spans.exact
    must_send = np.array([instance.delivered_only and bool(one) for one in instance.memories])
    last_sent_s = np.where(must_send, 0, np.inf)
    ends_s = [window.end_s for window in instance.sharing.windows]
    np.maximum.at(last_sent_s, np.array(instance.sharing.satellite, int), ends_s)
    return exact.first_s + exact.duration_s <= last_sent_s[exact.satellite]


class Relaxation:
    """A vector of prices has those of the `requests`, and then one for each linear limit."""

    def __init__(self, tables: ProblemData) -> None:
        self.tables, self.blocks = tables, Blocks(tables.for_bounds, priced_turns=True)
        self.finest = finest_resolution(tables.for_bounds, self.blocks)
        self.labelling = Labelling(tables.for_bounds, self.blocks, self.finest, relaxed=True)
        possible = self.labelling.has_starts & tables.accounts.affordable & _deliverable(tables)
        self.requests = RequestPrices(tables, possible)
        spacings = spacing_accounts(tables, self.requests.units.unkept_aparts)
        self.limits = LinearLimits(tables, self.blocks, tables.accounts.beside(spacings))
        sat = tables.for_bounds.satellites[tables.spans.exact.satellite]
        opens = tables.for_bounds.spans["opens"][: len(tables.spans)]
        self._spared_s = np.where(opens < sat["reach"], -np.inf, tables.spared_s)

    @property
    def _usual_worth(self) -> float:
        return self.tables.scale.usual

    def _split(self, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return vector[: self.requests.size], vector[self.requests.size :]

    def clipped(self, prices: np.ndarray) -> np.ndarray:
        """Prices that were found under other worths, made fit for these."""
        request_prices, limit_prices = self._split(prices)
        return np.r_[self.requests.clipped(request_prices), limit_prices]

    def stepped(self, prices: np.ndarray, used: np.ndarray, length: float) -> np.ndarray:
        """Prices after a step of this length, as a share of a request's usual worth."""
        length *= self._usual_worth
        (request_prices, limit_prices), (excess, limits_used) = map(self._split, (prices, used))
        return np.r_[
            self.requests.stepped(request_prices, excess, length),
            self.limits.stepped(limit_prices, limits_used, length / self.limits.stiffness),
        ]

    def first_prices(self, usual_busy_s: np.ndarray) -> np.ndarray:
        """A guess, from the problem in which all time is one knapsack."""
        tables, limits = self.tables, self.limits
        time_price = knapsack(tables, usual_busy_s, open_time_s(tables)).price
        turn_s = (usual_busy_s - tables.spans.exact.duration_s) * 0.8
        limit_prices, surplus = np.zeros(limits.rows), np.zeros(len(tables.instance.ids))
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
        return np.r_[
            self.requests.guessed(np.minimum(surplus, tables.request_worths / 2)), limit_prices
        ]

    def published(self, prices: np.ndarray) -> Prices:
        """As the other tasks read them."""
        request_prices, limit_prices = self._split(prices.copy())
        return Prices(
            request_prices[self.requests.units.of_request], *self.limits.tolls(limit_prices)
        )

    def solve(self, prices: np.ndarray, slack: float = math.inf) -> Pausing[Solution | None]:
        """Its value is a bound only if `slack` is infinite. None if it could not be finished."""
        request_prices, limit_prices = self._split(prices)
        tolls, stops = self.limits.tolls(limit_prices), self.labelling.stops
        turn_price, least_turn_s = self.tables.turn_price, self.tables.least_turn_s
        tolls = Tolls(tolls.fixed - turn_price * least_turn_s, tolls.turning + turn_price)
        stops["price"] = self.requests.of_spans(request_prices) + tolls.fixed
        stops["turn_price"] = tolls.turning
        needed = np.isinf(self._spared_s)  # a path may have to pass through it, at a loss
        saved = tolls.turning * np.where(needed, 0, self._spared_s)
        pays = self.tables.weight - stops["price"] > saved
        stops["usable"] = self.requests.allowed & (needed | pays)
        visits = yield from self.labelling.search(np.arange(len(self.blocks.rows)), slack)
        self.tables.raise_pending()
        if visits is None:
            return None
        spans = visits["span"]
        used = np.r_[self.requests.used(spans), self.limits.used(spans, visits["turn_s"])]
        paid_out = self.requests.income(request_prices)
        income = paid_out.value + self.limits.income(limit_prices)
        worths = visits["worth"] - turn_price[spans] * (visits["turn_s"] - least_turn_s[spans])
        value = worths.sum() - prices @ used + income
        rounding = SUM_ERROR * (abs(visits["worth"]).sum() + abs(prices) @ abs(used) + abs(income))
        used[: self.requests.size] -= paid_out.chosen
        return Solution(float(value + rounding), used, visits)


class Descent:
    """Subgradient steps on the prices, with their running mean, which is the better bound."""

    def __init__(self, relaxation: Relaxation, prices: np.ndarray) -> None:
        self._relaxation = relaxation
        self.prices, self.mean = prices.copy(), prices.copy()
        #: How often each span is visited, on the same average.
        self.usage = np.zeros(len(relaxation.tables.spans))
        self._used = np.zeros(len(prices))
        self.steps = 0

    def step(self, length: float, momentum: float, slack: float) -> Pausing[Solution | None]:
        """`momentum` is the share of the last direction that is kept."""
        relaxation = self._relaxation
        if (solution := (yield from relaxation.solve(self.prices, slack))) is None:
            return None
        spans = solution.visits["span"]
        relaxation.labelling.forbid_cycles(spans)
        momentum = momentum if self.steps else 0
        self._used += (1 - momentum) * (solution.used - self._used)
        self.prices = relaxation.stepped(self.prices, self._used, length)
        self.steps += 1
        share = min(1, _MEAN_OF_LAST / self.steps)
        self.mean = self.mean + share * (self.prices - self.mean)
        self.usage += min(1, 2 / self.steps) * (
            np.bincount(spans, minlength=len(self.usage)) - self.usage
        )
        return solution
