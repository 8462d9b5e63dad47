"""The planner's searches, set up for one thread's operators. A plan is a start for each span."""

import math
import threading
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..fleet.rules.spans import NONE
from .blocks import Blocks
from .crossover import crossed
from .editor import PlanEditor
from .params import AnnealingParams
from .path_moves import PathMoves, suits_path_moves
from .ruin_recreate import RuinAndRecreate
from .shared_state import Prices
from .tables.problem_data import ProblemData
from .tables.scalarised import ScalarisedData
from .tables.terms import Term

#: Where turns are long, moves must be this much hotter to change a route.
_HEAT_FOR_LONG_TURNS = 4
#: Where energy is short, a busy second costs this much more.
_TIME_PRICE_WHEN_DRAINED = 1.7
#: A budget is short if a greedy plan uses this share of it. Its price is then this share of what
#: that plan earns by it.
_SHORT, _BUDGET_PRICE = 0.8, 0.8
#: Where starts need not be the earliest, a satellite is timed exactly after so many moves.
_MOVES_A_TIMING = 500
#: Where waiting adds less than this share of worth, most moves on crowded passes do not wait.
_SLIGHT_RISE = 0.3
#: From one such share to another, the chance of a search of paths grows from none to this.
_CHANCE_OF_PATHS = (0.15, 0.5), (0, 0.9)
_CONTESTED, _PATH_BLUR = 0.15, 0.1


class LocalSearch:
    """It keeps nothing from one call to the next, so that a seed alone fixes what it does."""

    def __init__(self, tables: ProblemData, plain: ProblemData | None = None) -> None:
        """What is short is judged on the `plain` tables, if these are priced."""
        self.tables = tables
        #: It moves no start without need, so it holds a plan as its genes spell it.
        self.editor = PlanEditor(tables)
        self._blocks = Blocks(tables.for_plans)
        self._suits_path_moves = suits_path_moves(tables, self._blocks)
        self._ruin_recreate = RuinAndRecreate(PlanEditor(tables), self._blocks)
        greedy = PlanEditor(plain or tables)
        greedy.set_left_shifted(True)
        greedy.fill()
        #: For each satellite, whether a greedy plan runs it short of energy.
        self._energy_limited = greedy.energy_limited()
        self._plain_time_price = greedy.time_price
        self._budget_prices = _budget_prices(greedy)
        self._ruin_recreate.run.costs[:] = greedy.costs(self._budget_prices)

    def reseed(self, seed: int) -> None:
        self.editor.reseed(seed)
        self._ruin_recreate.editor.reseed(seed + 1)

    def _rise(self) -> float:
        """What waiting for its best start adds to a span, as a share of that start's worth."""
        tables = self.tables
        paying = np.flatnonzero(tables.weight > 0)
        if not tables.worth_rises or not len(paying):
            return 0.0
        return (
            1 - tables.worths_at(paying, tables.opens[paying]).sum() / tables.weight[paying].sum()
        )

    def greedy(self, blur: float) -> np.ndarray:
        """On crowded passes it is built at the earliest starts, which is far quicker."""
        editor = self._ruin_recreate.editor
        self._ruin_recreate.set_left_shifted(
            np.zeros_like(self._energy_limited), False, earliest_only=self._blocks.crowded
        )
        starts = editor.fill(blur, once=True)
        if (
            self._blocks.crowded
            and self._rise() > _SLIGHT_RISE
            and not self.tables.has_setup_callback
        ):
            self.editor.try_load(starts)
            for satellite in range(len(self._energy_limited)):
                self.editor.retime(satellite, 0.0)
            starts = self.editor.starts
        return self.pruned(starts)

    def changed(
        self, starts: np.ndarray, params: AnnealingParams, moves: int, replan: float | None = None
    ) -> np.ndarray:
        """By these moves or, with the chance `replan`, by a search of paths.

        By default that chance grows with what waiting is worth, since paths are timed exactly.
        """
        if replan is None:
            suits = self._suits_path_moves and not self._energy_limited.any() and moves > 0
            replan = suits * np.interp(self._rise(), *_CHANCE_OF_PATHS).item()
        if replan and self.editor.rng.random() < replan:
            return self.replanned(starts, _CONTESTED, _PATH_BLUR)
        return self.annealed(starts, params, moves)

    def pruned(self, starts: np.ndarray) -> np.ndarray:
        """Without the observations, and the Togethers, that are worth less than nothing."""
        tables, used = self.tables, np.flatnonzero(starts != NONE)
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

    def crossed(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return crossed(self.editor, first, second)

    def annealed(self, starts: np.ndarray, params: AnnealingParams, moves: int) -> np.ndarray:
        """Where the moves end, which may be worse than where they began."""
        ruin_recreate, editor = self._ruin_recreate, self._ruin_recreate.editor
        explores = editor.rng.random() < 0.5
        earliest_only = (
            self._blocks.crowded and self._rise() < _SLIGHT_RISE and editor.rng.random() < 0.7
        )
        ruin_recreate.set_left_shifted(self._energy_limited, explores, earliest_only)
        ruin_recreate.follow(self._suited(params), editor.load(starts))
        steps = math.ceil(moves / _MOVES_A_TIMING)
        for step in range(steps):
            ruin_recreate.anneal((moves + step) // steps, phase=step / max(steps - 1, 1))
            if editor.rng.random() < moves / steps / _MOVES_A_TIMING:
                ruin_recreate.time_one_satellite()
        return editor.starts

    def _suited(self, params: AnnealingParams) -> AnnealingParams:
        if self._energy_limited.any():
            time_price = _TIME_PRICE_WHEN_DRAINED * params.time_price
            return params._replace(time_price=time_price)
        if self._blocks.long_turns:
            hot, cold = _HEAT_FOR_LONG_TURNS * params.hot, _HEAT_FOR_LONG_TURNS * params.cold
            return params._replace(hot=hot, cold=cold)
        return params

    @cached_property
    def _kept_bidders(self) -> PathMoves:
        return PathMoves(self.editor, self._blocks)

    @property
    def path_moves(self) -> PathMoves:
        """Their tables are not kept if an error in the user's setup model could spoil them."""
        if self.tables.has_setup_callback:
            return PathMoves(self.editor, self._blocks)
        self._kept_bidders.forget_cycles()
        return self._kept_bidders

    def replanned(self, starts: np.ndarray, contested: float, blur: float) -> np.ndarray:
        """A random satellite takes its best path, and may bid for requests that others serve."""
        path_moves, rng, starts = self.path_moves, self.editor.rng, starts.copy()
        is_contested = rng.random(len(path_moves.weights)) < contested
        satellite = rng.integers(len(self.tables.for_plans.satellites), size=1)
        path_moves.replan(
            starts, path_moves.weights, path_moves.weights * is_contested / 2, blur, satellite
        )
        return path_moves.settled(starts)

    def served_in_order(self, starts: np.ndarray) -> np.ndarray:
        """A plan's requests, by the time at which they start."""
        used = np.flatnonzero(starts != NONE)
        return self.tables.request[used[np.argsort(starts[used], kind="stable")]]


class ScalarisedSearch(LocalSearch):
    """Its searches go by a blend of terms, which `aim` sets."""

    tables: ScalarisedData

    def __init__(self, plain: ProblemData, terms: Sequence[Term]) -> None:
        priced = ScalarisedData(plain, terms)
        priced.reprice(np.zeros(len(terms)), [term.of_span for term in terms])
        super().__init__(priced, plain)

    def aim(self, prices: np.ndarray, about: np.ndarray) -> None:
        self.tables.reprice(prices, [term.about(about) for term in self.tables.terms])
        self.editor.rank()
        self._ruin_recreate.editor.rank()
        scale = self.editor.time_price / (self._plain_time_price or 1)
        tolls = self._budget_prices._replace(fixed=scale * self._budget_prices.fixed)
        self._ruin_recreate.run.costs[:] = self.editor.costs(tolls)


def thread_search(tables: ProblemData, seed: int) -> LocalSearch:
    memo, key = tables.instance.memo, ("local search", threading.get_ident())
    if key not in memo:
        memo[key] = LocalSearch(tables)
    memo[key].reseed(seed)
    return memo[key]


def _budget_prices(greedy: PlanEditor) -> Prices:
    """So that moves first try the requests that earn most for what is short."""
    accounts, starts = greedy.tables.accounts, greedy.starts
    used, spent = np.flatnonzero(starts != NONE), greedy.state.spent
    earned = np.zeros(len(spent) + 1)  # the last is for no account
    np.add.at(earned, accounts.rows[used], greedy.tables.worths(starts, used)[:, None])
    is_short = (spent >= _SHORT * greedy.t.caps) & (spent > 0)
    prices = _BUDGET_PRICE * earned[:-1] / np.where(is_short, spent, np.inf)
    tolls = (np.r_[prices, 0][accounts.rows] * accounts.uses).sum(axis=1)
    return Prices(np.zeros(len(greedy.state.server)), tolls, np.zeros(len(tolls)))
