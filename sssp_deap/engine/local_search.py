"""The searches that the operators run: greedy insertion, annealing, and replanning by paths.

Each takes and returns a plan as an array with a start, or NONE, for each span.
"""

import math
import threading
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..fleet.rules.spans import NONE
from .editor import PlanEditor
from .params import AnnealingParams
from .path_moves import PathMoves, suits_path_moves
from .ruin_recreate import RuinAndRecreate
from .shared_state import Prices
from .tables.problem_data import ProblemData
from .tables.scalarised import ScalarisedData
from .tables.terms import Term

#: Where turns are long, the temperature must be this much higher to change a route.
_HEAT_FOR_LONG_TURNS = 4
#: Where energy is short, a busy second costs this much more.
_TIME_PRICE_FOR_SHORT_ENERGY = 1.7
#: A budget is tight if a greedy plan uses this share of it. A unit of it then has a price (a
#: Lagrange multiplier), which is this share of what that plan earns by a unit.
_TIGHT_SHARE, _BUDGET_PRICE = 0.8, 0.8
#: Where later starts may pay, one satellite is timed exactly after about this many moves.
_MOVES_PER_RETIMING = 500
#: Below this gain from waiting, most searches of crowded passes try only the earliest starts.
_SLIGHT_GAIN = 0.3
#: Between these gains from waiting, the default chance of replanning grows between these values.
_REPLAN_GAINS, _REPLAN_CHANCES = (0.15, 0.5), (0, 0.9)


class LocalSearch:
    """One thread's searches. No call depends on an earlier one, so `reseed` fixes the results."""

    def __init__(self, tables: ProblemData) -> None:
        self.tables = tables
        #: This editor moves no start without need, so it holds a plan just as its genes say.
        self.editor = PlanEditor(tables)
        self._suits_path_moves = suits_path_moves(tables)
        self._ruin_recreate = RuinAndRecreate(PlanEditor(tables))
        greedy = PlanEditor(tables.plain)  # A plan for weight shows which resources are short.
        greedy.set_left_shifted(True)
        greedy.fill()
        self._energy_limited = greedy.energy_limited()
        self._greedy_time_price = greedy.time_price
        self._budget_prices = _budget_prices(greedy)
        self._ruin_recreate.run.costs[:] = greedy.costs(self._budget_prices)

    def reseed(self, seed: int) -> None:
        self.editor.reseed(seed)
        self._ruin_recreate.editor.reseed(seed + 1)
        self.seed = seed
        self.rng = self.editor.rng

    def _gain_from_waiting(self) -> float:
        """The share of the spans' best worth that their earliest starts would lose."""
        tables = self.tables
        paying = np.flatnonzero(tables.weight > 0)
        if not tables.worth_rises or not len(paying):
            return 0.0
        at_earliest = tables.worths_at(paying, tables.opens[paying]).sum()
        return 1 - at_earliest / tables.weight[paying].sum()

    def build_greedy(self, blur: float) -> np.ndarray:
        """Crowded passes are filled at the earliest starts, which is far quicker, and retimed."""
        crowded = self.tables.blocks.crowded
        no_satellite = np.zeros_like(self._energy_limited)
        self._ruin_recreate.set_left_shifted(no_satellite, False, earliest_only=crowded)
        starts = self._ruin_recreate.editor.fill(blur, once=True)
        can_retime = not self.tables.has_setup_callback
        if crowded and can_retime and self._gain_from_waiting() > _SLIGHT_GAIN:
            self.editor.try_load(starts)
            for satellite in range(len(self._energy_limited)):
                self.editor.retime(satellite, 0.0)
            starts = self.editor.starts
        return self.prune(starts)

    def prune(self, starts: np.ndarray) -> np.ndarray:
        """Drop the observations of negative worth. Those of a `Together` go by their sum."""
        tables = self.tables
        used = np.flatnonzero(starts != NONE)
        worths = tables.worths(starts, used)
        if len(tables.links):
            together = tables.links.together[tables.request[used]]
            sums = np.bincount(together + 1, worths)[together + 1]
            worths = np.where(together == NONE, worths, sums)
        if not len(losing := used[worths < 0]):
            return starts
        starts = starts.copy()
        starts[losing] = NONE
        return self.editor.load(starts)

    def anneal_or_replan(
        self, starts: np.ndarray, params: AnnealingParams, moves: int, chance: float | None = None
    ) -> np.ndarray:
        """`chance` is that of replanning. Paths time starts exactly, which pays if waiting does."""
        can_replan = self._suits_path_moves and not self._energy_limited.any()
        if chance is None and can_replan and moves > 0:
            chance = np.interp(self._gain_from_waiting(), _REPLAN_GAINS, _REPLAN_CHANCES).item()
        if chance and self.rng.random() < chance:
            return self.replan(starts, contested=0.15, blur=0.1)
        return self.anneal(starts, params, moves)

    def anneal(self, starts: np.ndarray, params: AnnealingParams, moves: int) -> np.ndarray:
        """The plan after these moves of ruin and recreate, which may be worse than the first."""
        ruin_recreate = self._ruin_recreate
        editor = ruin_recreate.editor
        explores = editor.rng.random() < 0.5
        can_skip_waiting = self.tables.blocks.crowded and self._gain_from_waiting() < _SLIGHT_GAIN
        earliest_only = can_skip_waiting and editor.rng.random() < 0.7
        ruin_recreate.set_left_shifted(self._energy_limited, explores, earliest_only)
        ruin_recreate.set_params(self._adapt(params), editor.load(starts))
        stages = math.ceil(moves / _MOVES_PER_RETIMING)
        for stage in range(stages):
            ruin_recreate.anneal((moves + stage) // stages, phase=stage / max(stages - 1, 1))
            if editor.rng.random() < moves / stages / _MOVES_PER_RETIMING:
                ruin_recreate.retime_one_satellite()
        return editor.starts

    def _adapt(self, params: AnnealingParams) -> AnnealingParams:
        if self._energy_limited.any():
            return params._replace(time_price=_TIME_PRICE_FOR_SHORT_ENERGY * params.time_price)
        if self.tables.blocks.long_turns:
            hot, cold = _HEAT_FOR_LONG_TURNS * params.hot, _HEAT_FOR_LONG_TURNS * params.cold
            return params._replace(hot=hot, cold=cold)
        return params

    @cached_property
    def _cached_path_moves(self) -> PathMoves:
        return PathMoves(self.editor)

    def replan(self, starts: np.ndarray, contested: float, blur: float) -> np.ndarray:
        """Give a random satellite its best path. It may take `contested` of others' requests."""
        if self.tables.has_setup_callback:  # An error in the user's model could spoil a cache.
            path_moves = PathMoves(self.editor)
        else:
            path_moves = self._cached_path_moves
            path_moves.labelling.forget_cycles()
        weights = path_moves.weights
        is_contested = self.rng.random(len(weights)) < contested
        satellite = self.rng.integers(len(self.tables.for_plans.satellites), size=1)
        starts = starts.copy()
        path_moves.replan(starts, weights, np.where(is_contested, weights / 2, 0), blur, satellite)
        return path_moves.make_feasible(starts)

    def requests_by_time(self, starts: np.ndarray) -> np.ndarray:
        used = np.flatnonzero(starts != NONE)
        return self.tables.request[used[np.argsort(starts[used], kind="stable")]]


class ScalarisedSearch(LocalSearch):
    """The same searches, where an observation's worth is a weighted sum of terms."""

    tables: ScalarisedData

    def __init__(self, plain: ProblemData, terms: Sequence[Term]) -> None:
        tables = ScalarisedData(plain, terms)
        tables.reprice(np.zeros(len(terms)), [term.of_span for term in terms])
        super().__init__(tables)

    def scalarise(self, coefficients: np.ndarray, near: np.ndarray) -> None:
        """Set each term's coefficient. Means are linearised about the plan `near`."""
        self.tables.reprice(coefficients, [term.linearised_at(near) for term in self.tables.terms])
        self.editor.update_rates()
        self._ruin_recreate.editor.update_rates()
        scale = self.editor.time_price / (self._greedy_time_price or 1)
        prices = self._budget_prices._replace(fixed=scale * self._budget_prices.fixed)
        self._ruin_recreate.run.costs[:] = self.editor.costs(prices)


def thread_search(tables: ProblemData, seed: int) -> LocalSearch:
    """The search for weight that is kept for this thread, seeded afresh."""
    memo = tables.instance.memo
    key = "local search", threading.get_ident()
    if key not in memo:
        memo[key] = LocalSearch(tables)
    memo[key].reseed(seed)
    return memo[key]


def _budget_prices(greedy: PlanEditor) -> Prices:
    """Charge each span for its use of tight budgets, so that moves try thrifty requests first."""
    accounts = greedy.tables.accounts
    starts = greedy.starts
    spent = greedy.state.spent
    used = np.flatnonzero(starts != NONE)
    earned = np.zeros(len(spent) + 1)  # The last entry stands for no account.
    np.add.at(earned, accounts.rows[used], greedy.tables.worths(starts, used)[:, None])
    is_tight = (spent >= _TIGHT_SHARE * greedy.t.caps) & (spent > 0)
    prices = _BUDGET_PRICE * earned[:-1] / np.where(is_tight, spent, np.inf)
    charges = (np.r_[prices, 0][accounts.rows] * accounts.uses).sum(axis=1)
    return Prices(np.zeros(len(greedy.state.server)), charges, np.zeros(len(charges)))
