"""The task that anneals by ruin and recreate. It wins on crowded passes."""

import numpy as np

from ..engine import params as recipes
from ..engine.blocks import Blocks
from ..engine.editor import PlanEditor
from ..engine.ruin_recreate import RuinAndRecreate
from ..engine.shared_state import Candidate, Cycle, Prices, SharedState
from ..engine.tables.problem_data import ProblemData
from ..fleet.rules.spans import NONE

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

    def __init__(self, tables: ProblemData, blocks: Blocks, seed: int) -> None:
        self._tables = tables
        self._editor = PlanEditor(tables, seed)
        self._ruin_recreate = RuinAndRecreate(self._editor, blocks)
        self._settings, self._seeds = self._ruin_recreate.settings, self._ruin_recreate.seeds
        self._cycle, self._steps = Cycle(), 0
        self._prices: Prices | None = None
        self._found: Candidate | None = None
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

    def step(self, shared: SharedState) -> None:
        if self._cycle.over:
            self._restart(shared)
        if shared.prices is not None and shared.prices is not self._prices:
            self._prices = shared.prices
            self._ruin_recreate.run.costs[:] = self._editor.costs(shared.prices)
            self._focus(shared)
        self._ruin_recreate.anneal(_MOVES_A_STEP, self._cycle.phase)
        self._cycle.advance(shared)
        self._steps += 1
        self._keep_best()
        if self._sharing.in_dispute and self._steps % self._steps_between_shifts == 0:
            self._shift_contacts()
        if self._steps % _STEPS_BETWEEN_TIMINGS == 0:
            self._ruin_recreate.time_one_satellite()

    def take_candidate(self) -> Candidate | None:
        """The best plan since the last call. Even a poor one may have a good pass to give."""
        found, self._found = self._found, None
        self._settings["best_worth"] = self._found_worth = self._least_worth
        return found

    def _keep_best(self) -> None:
        if self._settings["best_worth"] > self._found_worth:
            self._found_worth = self._settings["best_worth"]
            self._found = Candidate(self._ruin_recreate.run.best.copy(), self._editor.allocation)

    def _shift_contacts(self) -> None:
        """Hand some of a station's time to another satellite, if the plan can spare it.

        A small plan is soon mended, so there the time is often taken even if it cannot.
        """
        editor = self._editor
        starts, allocation, tables, worth = editor.starts, editor.allocation, editor.t, editor.worth
        for proposal in filter(
            editor.allows_allocation, self._sharing.proposals(allocation, editor.rng)
        ):
            editor.set_allocation(proposal)
            if editor.try_load(starts) and not self._tables.scale.exceeds(worth, editor.worth):
                return self._keep_if_more_is_delivered(tables.credits)
            if editor.rng.random() < _FORCED_SHIFT_SPANS / (len(starts) + 2 * _FORCED_SHIFT_SPANS):
                editor.load(starts)
                return
        editor.allocation, editor.t = allocation, tables
        editor.try_load(starts)

    def _keep_if_more_is_delivered(self, credits_before: np.ndarray) -> None:
        """Of the past. No move need follow, since at the end of a day there may be none to make."""
        editor = self._editor
        if (editor.t.credits != credits_before).any() and editor.worth > self._found_worth:
            self._settings["best_worth"], self._ruin_recreate.run.best[:] = (
                editor.worth,
                editor.starts,
            )
            self._keep_best()

    def _restart(self, shared: SharedState) -> None:
        editor, energy_limited = self._editor, shared.energy_limited.any()
        moves = _FIRST_CYCLE_MOVES_WITH_ENERGY if energy_limited else _FIRST_CYCLE_MOVES
        doublings = _DOUBLINGS_FOR_LONG_TURNS if self._has_long_turns else _DOUBLINGS
        params = self._next_recipe(shared)
        doublings = (
            0 if params.from_paths or energy_limited else min(self._cycle.number + 1, doublings)
        )
        first_moves = moves * self._focus(shared)
        moves = first_moves * 2**doublings
        if self._has_routes_with_curves:
            moves = min(moves, max(first_moves, _MOST_MOVES_WITH_CURVES))
        self._cycle.restart(moves / _MOVES_A_STEP, shared)
        self._ruin_recreate.set_left_shifted(
            shared.energy_limited, explores=self._cycle.number % 2 == 1
        )
        editor.set_allocation(shared.allocation)
        if params.from_paths and shared.paths is not None:
            editor.load_in_order(shared.paths)
        else:
            editor.load(shared.best)
        self._ruin_recreate.follow(params, shared.best)

    def _next_recipe(self, shared: SharedState) -> recipes.AnnealingParams:
        has_paid = shared.worth > self._began_at
        if not has_paid or self._cycle.number == 0:  # anything betters a greedy plan
            self._recipe_number += 1
        self._began_at = shared.worth
        is_short = shared.clock.planned_s < _AMPLE_S_A_SPAN * len(self._seeds)
        choices: tuple[recipes.AnnealingParams, ...] = recipes.USUAL
        if shared.energy_limited.any():
            choices = recipes.WITH_ENERGY
        elif self._has_routes_with_curves:
            choices = recipes.FOR_CURVES
        elif self._has_long_turns:
            choices = recipes.FOR_LONG_TURNS
        elif is_short and not self._ruin_recreate.has_limits:
            choices = (recipes.QUICK,)
        return choices[self._recipe_number % len(choices)]

    def _focus(self, shared: SharedState) -> int:
        """Choose the spans at which moves begin. Returns how many spans a cycle is to work on."""
        seeds, in_play = self._seeds, len(self._tables.spans)
        if len(waiting := self._few_waiting(shared)):
            seeds, in_play = waiting, max(len(waiting), _MOVES_A_STEP)
        elif len(paying := self._paying_their_energy(shared)):
            seeds = paying
        self._ruin_recreate.begin_moves_at(seeds)
        return in_play

    def _few_waiting(self, shared: SharedState) -> np.ndarray:
        """On a large day that nearly fits, the spans of what does not."""
        request = self._tables.request
        waiting = self._seeds[~np.isin(request[self._seeds], request[shared.best != NONE])]
        nearly_fits = len(request) >= _LARGE_SPANS and len(waiting) < _FEW_WAITING * len(request)
        return waiting if nearly_fits else waiting[:0]

    def _paying_their_energy(self, shared: SharedState) -> np.ndarray:
        """Where energy is short, the spans that are worth what they would use."""
        if shared.prices is None or not shared.energy_limited.any():
            return self._seeds[:0]
        tolls = shared.prices.fixed + shared.prices.turning * self._tables.least_turn_s
        return self._seeds[(self._tables.weight > tolls)[self._seeds]]
