"""The task that anneals by ruin and recreate. It wins on crowded passes."""

import numpy as np

from ..engine import params as recipes
from ..engine.blocks import Blocks
from ..engine.editor import Workbench
from ..engine.kernels.tables import NONE
from ..engine.ruin_recreate import Mover
from ..engine.shared_state import Board, Cycle, Found, Prices
from ..engine.tables.problem_data import Tabulated

#: With less time than this left for each span, a cycle takes the quick recipe.
_AMPLE_S_A_SPAN = 0.002
#: The first cycle has this many moves for each span. Later ones double, up to so many times.
_FIRST_CYCLE_MOVES, _FIRST_CYCLE_MOVES_WITH_ENERGY = 40, 12
_DOUBLINGS, _DOUBLINGS_FOR_LONG_TURNS = 2, 3
_MOST_MOVES_WITH_CURVES = 30_000
_MOVES_A_STEP, _STEPS_BETWEEN_TIMINGS = 50, 10
#: Contacts are shifted after a step for each so many spans.
_SPANS_A_SHIFT = 1000
#: A day nearly fits if it has this many spans, and under this share are of unserved requests.
_LARGE_SPANS, _FEW_WAITING = 20_000, 0.02
#: A shift is forced with a chance of about this over the number of spans.
_FORCED_SHIFT_SPANS = 5


class Annealer:
    """Each cycle follows a recipe, and cools. Most start from the best plan so far."""

    long_steps, counted_steps = False, 10

    def __init__(self, tables: Tabulated, blocks: Blocks, seed: int) -> None:
        self._tables = tables
        self._bench = Workbench(tables, seed)
        self._mover = Mover(self._bench, blocks)
        self._settings, self._seeds = self._mover.settings, self._mover.seeds
        self._cycle, self._steps = Cycle(), 0
        self._prices: Prices | None = None
        self._found: Found | None = None
        #: Only a better plan than this is kept. A past may be worth less than nothing.
        self._least_worth = 0.0 if tables.instance.past is None else -np.inf
        self._settings["best_worth"] = self._found_worth = self._least_worth
        self._recipe_number, self._began_at = -1, np.inf
        self._has_long_turns = blocks.long_turns
        self._has_routes_with_curves = blocks.long_turns and tables.has_curves
        self._sharing = tables.instance.sharing
        self._steps_between_shifts = 1 + len(tables.spans) // _SPANS_A_SHIFT

    @property
    def has_cooled(self) -> bool:
        """Whether it has been through a whole cycle."""
        return self._cycle.number > 0

    def step(self, board: Board) -> None:
        if self._cycle.over:
            self._restart(board)
        if board.prices is not None and board.prices is not self._prices:
            self._prices = board.prices
            self._mover.run.costs[:] = self._bench.costs(board.prices)
            self._focus(board)
        self._mover.anneal(_MOVES_A_STEP, self._cycle.phase)
        self._cycle.advance(board)
        self._steps += 1
        self._keep_best()
        if self._sharing.in_dispute and self._steps % self._steps_between_shifts == 0:
            self._shift_contacts()
        if self._steps % _STEPS_BETWEEN_TIMINGS == 0:
            self._mover.time_one_satellite()

    def harvest(self) -> Found | None:
        """The best plan since the last call. Even a poor one may have a good pass to give."""
        found, self._found = self._found, None
        self._settings["best_worth"] = self._found_worth = self._least_worth
        return found

    def _keep_best(self) -> None:
        if self._settings["best_worth"] > self._found_worth:
            self._found_worth = self._settings["best_worth"]
            self._found = Found(self._mover.run.best.copy(), self._bench.shares)

    def _shift_contacts(self) -> None:
        """Hand some of a station's time to another satellite, if the plan can spare it.

        A small plan is soon mended, so there the time is often taken even if it cannot.
        """
        bench = self._bench
        starts, shares, tables, worth = bench.starts, bench.shares, bench.t, bench.worth
        for proposal in filter(bench.may_share, self._sharing.proposals(shares, bench.rng)):
            bench.share(proposal)
            if bench.holds(starts) and not self._tables.scale.exceeds(worth, bench.worth):
                return self._keep_if_more_is_delivered(tables.credits)
            if bench.rng.random() < _FORCED_SHIFT_SPANS / (len(starts) + 2 * _FORCED_SHIFT_SPANS):
                bench.load(starts)
                return
        bench.shares, bench.t = shares, tables
        bench.holds(starts)

    def _keep_if_more_is_delivered(self, credits_before: np.ndarray) -> None:
        """Of the past. No move need follow, since at the end of a day there may be none to make."""
        bench = self._bench
        if (bench.t.credits != credits_before).any() and bench.worth > self._found_worth:
            self._settings["best_worth"], self._mover.run.best[:] = bench.worth, bench.starts
            self._keep_best()

    def _restart(self, board: Board) -> None:
        bench, drained = self._bench, board.drained.any()
        moves = _FIRST_CYCLE_MOVES_WITH_ENERGY if drained else _FIRST_CYCLE_MOVES
        doublings = _DOUBLINGS_FOR_LONG_TURNS if self._has_long_turns else _DOUBLINGS
        recipe = self._next_recipe(board)
        doublings = 0 if recipe.from_paths or drained else min(self._cycle.number + 1, doublings)
        first_moves = moves * self._focus(board)
        moves = first_moves * 2**doublings
        if self._has_routes_with_curves:
            moves = min(moves, max(first_moves, _MOST_MOVES_WITH_CURVES))
        self._cycle.restart(moves / _MOVES_A_STEP, board)
        self._mover.pack(board.drained, explores=self._cycle.number % 2 == 1)
        bench.share(board.shares)
        if recipe.from_paths and board.paths is not None:
            bench.load_in_order(board.paths)
        else:
            bench.load(board.best)
        self._mover.follow(recipe, board.best)

    def _next_recipe(self, board: Board) -> recipes.Recipe:
        has_paid = board.worth > self._began_at
        if not has_paid or self._cycle.number == 0:  # anything betters a greedy plan
            self._recipe_number += 1
        self._began_at = board.worth
        is_short = board.clock.planned_s < _AMPLE_S_A_SPAN * len(self._seeds)
        choices: tuple[recipes.Recipe, ...] = recipes.USUAL
        if board.drained.any():
            choices = recipes.WITH_ENERGY
        elif self._has_routes_with_curves:
            choices = recipes.FOR_CURVES
        elif self._has_long_turns:
            choices = recipes.FOR_LONG_TURNS
        elif is_short and not self._mover.has_limits:
            choices = (recipes.QUICK,)
        return choices[self._recipe_number % len(choices)]

    def _focus(self, board: Board) -> int:
        """Choose the spans at which moves begin. Returns how many spans a cycle is to work on."""
        seeds, in_play = self._seeds, len(self._tables.spans)
        if len(waiting := self._few_waiting(board)):
            seeds, in_play = waiting, max(len(waiting), _MOVES_A_STEP)
        elif len(paying := self._paying_their_energy(board)):
            seeds = paying
        self._mover.begin_moves_at(seeds)
        return in_play

    def _few_waiting(self, board: Board) -> np.ndarray:
        """On a large day that nearly fits, the spans of what does not."""
        request = self._tables.request
        waiting = self._seeds[~np.isin(request[self._seeds], request[board.best != NONE])]
        nearly_fits = len(request) >= _LARGE_SPANS and len(waiting) < _FEW_WAITING * len(request)
        return waiting if nearly_fits else waiting[:0]

    def _paying_their_energy(self, board: Board) -> np.ndarray:
        """Where energy is short, the spans that are worth what they would use."""
        if board.prices is None or not board.drained.any():
            return self._seeds[:0]
        tolls = board.prices.fixed + board.prices.turning * self._tables.least_turn_s
        return self._seeds[(self._tables.weight > tolls)[self._seeds]]
