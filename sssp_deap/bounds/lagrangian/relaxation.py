"""The Lagrangian relaxation, and a subgradient step on it.

Three kinds of constraint are moved into the objective, each with prices (Lagrange multipliers):
"each request at most once" and the links, in `multipliers.py`, and the resources, in
`linear_limits.py`. What is left is a longest path for each satellite, which the labelling
algorithm finds. At any prices, the value of this relaxed problem is an upper bound on every plan.
"""

import math
from typing import NamedTuple

import numpy as np

from ...engine.blocks import Blocks
from ...engine.discretisation import finest_resolution
from ...engine.labelling import Labelling
from ...engine.pausing import Pausable
from ...engine.shared_state import Prices
from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.rounding import SUM_ERROR
from .knapsack import open_time_s, solve_knapsack
from .linear_limits import LinearLimits
from .multipliers import RequestPrices
from .units import spacing_rows

#: The running mean of the prices covers about the last eighth of the steps.
_MEAN_OF_LAST = 8
#: The first guess at prices takes at most so many rounds, and so many rounds times spans.
_GUESS_ROUNDS, _GUESS_WORK = 150, 2_000_000


class Solution(NamedTuple):
    """The best paths at some prices."""

    value: float
    #: What the paths use of each request beyond what was selected, and then of each resource row.
    used: np.ndarray
    visits: np.ndarray


def _is_deliverable(tables: ProblemData) -> np.ndarray:
    """Whether each span could score. Where only deliveries count, a contact must end after it."""
    instance, exact = tables.instance, tables.spans.exact
    must_send = [instance.delivered_only and bool(memory) for memory in instance.memories]
    last_sent_s = np.where(must_send, 0, np.inf)
    ends_s = [window.end_s for window in instance.sharing.windows]
    np.maximum.at(last_sent_s, np.array(instance.sharing.satellite, int), ends_s)
    return exact.first_s + exact.duration_s <= last_sent_s[exact.satellite]


class Relaxation:
    """A vector of prices has those of the `requests`, and then one for each row of the `limits`."""

    def __init__(self, tables: ProblemData) -> None:
        self.tables = tables
        self.blocks = Blocks(tables.for_bounds, priced_turns=True)
        self.finest = finest_resolution(tables.for_bounds, self.blocks)
        self.labelling = Labelling(tables.for_bounds, self.blocks, self.finest, relaxed=True)
        possible = self.labelling.has_starts & tables.accounts.affordable & _is_deliverable(tables)
        self.requests = RequestPrices(tables, possible)
        spacings = spacing_rows(tables, self.requests.units.unmerged_aparts)
        self.limits = LinearLimits(tables, self.blocks, tables.accounts.combined_with(spacings))
        longest_turn = tables.for_bounds.satellites["reach"][tables.spans.exact.satellite]
        opens = tables.for_bounds.spans["opens"][: len(tables.spans)]
        #: The least turning that skipping each span saves; -inf if a path may need it as a detour.
        self._spared_s = np.where(opens < longest_turn, -np.inf, tables.spared_s)

    def _split(self, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return vector[: self.requests.size], vector[self.requests.size :]

    def solve(self, prices: np.ndarray, slack: float = math.inf) -> Pausable[Solution | None]:
        """Solve the relaxed problem at these prices, or return None if memory does not allow it.

        A finite `slack` makes the labelling a beam search of that width, whose value is no bound.
        """
        request_prices, limit_prices = self._split(prices)
        self._charge_spans(request_prices, limit_prices)
        visits = yield from self.labelling.search(np.arange(len(self.blocks.rows)), slack)
        self.tables.raise_pending()
        if visits is None:
            return None
        spans, turn_s = visits["span"], visits["turn_s"]
        used = np.r_[self.requests.use_by(spans), self.limits.use_by(spans, turn_s)]
        paid, selected = self.requests.select_units(request_prices)
        income = paid + self.limits.supply_value(limit_prices)
        extra_turn_s = turn_s - self.tables.least_turn_s[spans]
        worths = visits["worth"] - self.tables.turn_price[spans] * extra_turn_s
        value = worths.sum() - prices @ used + income
        rounding = SUM_ERROR * (abs(visits["worth"]).sum() + abs(prices) @ abs(used) + abs(income))
        used[: self.requests.size] -= selected
        return Solution(float(value + rounding), used, visits)

    def _charge_spans(self, request_prices: np.ndarray, limit_prices: np.ndarray) -> None:
        """Tell the labelling what each span costs, and drop the spans that no best path needs."""
        tables, span_info = self.tables, self.labelling.span_info
        fixed, turning = self.limits.charges(limit_prices)
        fixed = fixed - tables.turn_price * tables.least_turn_s
        turning = turning + tables.turn_price
        span_info["price"] = self.requests.charges(request_prices) + fixed
        span_info["turn_price"] = turning
        may_be_detour = np.isinf(self._spared_s)  # A path may have to visit these at a loss.
        saved_by_skipping = turning * np.where(may_be_detour, 0, self._spared_s)
        is_profitable = tables.weight - span_info["price"] > saved_by_skipping
        span_info["usable"] = self.requests.allowed & (may_be_detour | is_profitable)

    def step_prices(self, prices: np.ndarray, used: np.ndarray, length: float) -> np.ndarray:
        """Take a subgradient step, whose `length` is a share of a request's usual worth."""
        length *= self.tables.scale.usual
        request_prices, limit_prices = self._split(prices)
        excess, limits_used = self._split(used)
        request_prices = self.requests.step_prices(request_prices, excess, length)
        lengths = length / self.limits.sensitivity
        return np.r_[request_prices, self.limits.step_prices(limit_prices, limits_used, lengths)]

    def clip_prices(self, prices: np.ndarray) -> np.ndarray:
        """Adapt prices that were found under other worths to the present ones."""
        request_prices, limit_prices = self._split(prices)
        return np.r_[self.requests.clip_prices(request_prices), limit_prices]

    def first_prices(self, usual_busy_s: np.ndarray) -> np.ndarray:
        """Guess prices from a simpler problem, in which the fleet's time is one knapsack."""
        tables, limits = self.tables, self.limits
        time_price = solve_knapsack(tables, usual_busy_s, open_time_s(tables)).price
        turn_s = (usual_busy_s - tables.spans.exact.duration_s) * 0.8
        limit_prices = np.zeros(limits.rows)
        rounds = min(_GUESS_ROUNDS, _GUESS_WORK // len(turn_s)) if limits.rows else 0
        for k in range(rounds + 1):
            # Each request takes its most profitable span, and the rows' prices answer to that.
            fixed, turning = limits.charges(limit_prices)
            net = tables.weight - np.maximum(fixed + turning * turn_s, time_price * usual_busy_s)
            surplus = np.zeros(len(tables.instance.ids))
            np.maximum.at(surplus, tables.request, net)
            best = np.flatnonzero((net == surplus[tables.request]) & (net > 0))
            best = best[np.unique(tables.request[best], return_index=True)[1]]
            used = np.minimum(limits.use_by(best, turn_s[best]), 2 * limits.capacity)
            length = 0.1 * tables.scale.usual * (1 - k / (rounds + 1))
            limit_prices = limits.step_prices(limit_prices, used, length / limits.sensitivity)
        request_prices = self.requests.guess_prices(np.minimum(surplus, tables.request_worths / 2))
        return np.r_[request_prices, limit_prices]

    def export_prices(self, prices: np.ndarray) -> Prices:
        """Put a vector of prices in the form that the planner's other tasks read."""
        request_prices, limit_prices = self._split(prices)
        of_requests = request_prices[self.requests.units.of_request]
        return Prices(of_requests, *self.limits.charges(limit_prices))


class Descent:
    """Subgradient steps with momentum. Their running `mean` gives a better bound than `prices`."""

    def __init__(self, relaxation: Relaxation, prices: np.ndarray) -> None:
        self._relaxation = relaxation
        self.prices, self.mean = prices.copy(), prices.copy()
        #: A running mean of how often the paths visit each span.
        self.usage = np.zeros(len(relaxation.tables.spans))
        self._direction = np.zeros(len(prices))
        self.steps = 0

    def step(self, length: float, momentum: float, slack: float) -> Pausable[Solution | None]:
        """`momentum` is the share of the last direction that is kept."""
        relaxation = self._relaxation
        if (solution := (yield from relaxation.solve(self.prices, slack))) is None:
            return None
        spans = solution.visits["span"]
        relaxation.labelling.forbid_cycles(spans)
        momentum = momentum if self.steps else 0
        self._direction += (1 - momentum) * (solution.used - self._direction)
        self.prices = relaxation.step_prices(self.prices, self._direction, length)
        self.steps += 1
        self.mean = self.mean + min(1, _MEAN_OF_LAST / self.steps) * (self.prices - self.mean)
        visits = np.bincount(spans, minlength=len(self.usage))
        self.usage += min(1, 2 / self.steps) * (visits - self.usage)
        return solution
