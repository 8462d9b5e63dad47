"""The task that anneals by ruin and recreate. It wins on crowded passes."""

from typing import NamedTuple

import numpy as np

from ..kernels.annealing import anneal, new_annealing
from ..kernels.tables import BY_ASKING, NONE
from ..tabulating.tables import Tabulated
from .board import Board, Cycle, Found, Prices
from .pathfinder import Blocks
from .workbench import Workbench


class _Recipe(NamedTuple):
    #: A busy second costs this share of what the plan earns in one.
    time_price: float
    #: Temperatures, as shares of the mean worth of an observation.
    hot: float
    cold: float


#: Cycles take these in turn, since passes differ in what suits them.
_RECIPES = _Recipe(0.3, 0.13, 0.018), _Recipe(0.5, 0.08, 0.02), _Recipe(0.85, 0.1, 0.04)
_RECIPE_WITH_ENERGY = _Recipe(0.55, 0.09, 0.015)
_ROAMING = 0.3
_OFFERS, _OFFERS_UNPACKED = 40, 12
#: The first cycle has this many moves for each span. Later ones have up to four times as many.
_FIRST_CYCLE_MOVES, _FIRST_CYCLE_MOVES_WITH_ENERGY = 40, 12
_MOVES_A_STEP, _STEPS_BETWEEN_TIMINGS = 50, 10
#: Contacts are shifted after a step for each so many spans.
_SPANS_A_SHIFT = 1000
#: A day nearly fits if it has this many spans, and under this share are of unserved requests.
_LARGE_SPANS, _FEW_WAITING = 20_000, 0.02
#: A shift is forced with a chance of about this over the number of spans.
_FORCED_SHIFT_SPANS = 5


class Annealer:
    """Each cycle starts from the best plan so far, and cools."""

    long_steps = False

    def __init__(self, tables: Tabulated, blocks: Blocks, seed: int) -> None:
        self._tables = tables
        self._bench = bench = Workbench(tables, seed)
        self._run = new_annealing(bench.t, bench.urgency.copy(), blocks.open_from)
        self._settings = self._run.settings[0]
        self._cycle, self._steps = Cycle(), 0
        self._seeds = self._run.seeds.copy()
        self._prices: Prices | None = None
        self._found: Found | None = None
        self._found_worth = 0.0
        self._has_limits = len(tables.accounts.caps) > 0 or any(tables.instance.memories)
        self._sharing = tables.instance.sharing
        self._steps_between_shifts = 1 + len(tables.spans) // _SPANS_A_SHIFT

    def step(self, board: Board) -> None:
        bench = self._bench
        if self._cycle.over:
            self._restart(board)
        if board.prices is not None and board.prices is not self._prices:
            self._rank_by(board.prices)
        self._settings["temperature"] = self._hot * (self._cold / self._hot) ** self._cycle.phase
        anneal(bench.t, bench.state, self._run, _MOVES_A_STEP)
        self._cycle.advance(board)
        self._steps += 1
        self._keep_best()
        if self._sharing.in_dispute and self._steps % self._steps_between_shifts == 0:
            self._shift_contacts()
        if self._steps % _STEPS_BETWEEN_TIMINGS == 0 and len(self._timed):
            bench.ease(bench.rng.choice(self._timed), self._settings["time_price"])

    def harvest(self) -> Found | None:
        """The best plan since the last call. Even a poor one may have a good pass to give."""
        found, self._found = self._found, None
        self._settings["best_worth"] = self._found_worth = 0.0
        return found

    def _keep_best(self) -> None:
        if self._settings["best_worth"] > self._found_worth:
            self._found_worth = self._settings["best_worth"]
            self._found = Found(self._run.best.copy(), self._bench.shares)

    def _shift_contacts(self) -> None:
        """Hand some of a station's time to another satellite, if the plan can spare it.

        A small plan is soon mended, so there the time is often taken even if it cannot.
        """
        bench = self._bench
        starts, shares, tables = bench.starts, bench.shares, bench.t
        for proposal in self._sharing.proposals(shares, bench.rng):
            bench.share(proposal)
            if bench.holds(starts):
                return
            if bench.rng.random() < _FORCED_SHIFT_SPANS / (len(starts) + 2 * _FORCED_SHIFT_SPANS):
                bench.load(starts)
                return
        bench.shares, bench.t = shares, tables
        bench.holds(starts)

    def _rank_by(self, prices: Prices) -> None:
        """A span's urgency is its worth for what it takes: priced resources, and time."""
        bench, self._prices = self._bench, prices
        cost = prices.spans + bench.time_price * bench.usual_busy_s
        self._run.urgency[:] = bench.urgency * bench.usual_busy_s / cost

    def _restart(self, board: Board) -> None:
        bench, number, drained = self._bench, self._cycle.number + 1, board.drained.any()
        moves = _FIRST_CYCLE_MOVES_WITH_ENERGY if drained else _FIRST_CYCLE_MOVES
        moves *= self._focus(board) * 2 ** min(number, 2)
        self._cycle.restart(moves / _MOVES_A_STEP, board)
        waits = self._pays_to_wait(board)
        self._timed = np.flatnonzero(waits & (bench.t.crafts["kind"] != BY_ASKING))
        bench.pack(~waits)
        bench.share(board.shares)
        bench.load(board.best)
        worth, busy_s, count, _ = bench.state.totals[0].tolist()
        recipe = _RECIPE_WITH_ENERGY if drained else _RECIPES[number % len(_RECIPES)]
        usual_worth = worth / count if worth > 0 else self._tables.scale.usual
        self._hot, self._cold = recipe.hot * usual_worth, recipe.cold * usual_worth
        self._settings["time_price"] = recipe.time_price * worth / max(busy_s, 1)
        self._settings["roaming"] = _ROAMING * (drained or self._has_limits)
        self._settings["most_offers"] = _OFFERS_UNPACKED if waits.any() else _OFFERS

    def _focus(self, board: Board) -> int:
        """On a large day that nearly fits, work round what does not. Returns the spans in play."""
        request = self._tables.request
        waiting = self._seeds[~np.isin(request[self._seeds], request[board.best != NONE])]
        if len(request) < _LARGE_SPANS or not 0 < len(waiting) < _FEW_WAITING * len(request):
            self._run.seeds[:] = self._seeds
            return len(request)
        self._run.seeds[:] = np.resize(waiting, len(self._seeds))
        return max(len(waiting), _MOVES_A_STEP)

    def _pays_to_wait(self, board: Board) -> np.ndarray:
        """For each satellite, whether to try later starts than the earliest, which is slower.

        It pays where worth rises with time. It may where energy is short, where a contact may make
        room, or under a setup model of the user's, so later cycles try.
        """
        t, number = self._bench.t, self._cycle.number
        spans = t.spans[: t.span_count]
        rises = spans["rises_until"] > spans["opens"]
        rising = np.bincount(spans["satellite"], rises, len(t.crafts)) > 0
        perhaps = (t.crafts["kind"] == BY_ASKING) | t.crafts["has_contacts"]
        return rising | board.drained & (number > 0) | perhaps & (number % 2 == 1)
