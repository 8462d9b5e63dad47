"""The task of simulated annealing by ruin and recreate. It does best on crowded passes."""

import numpy as np

from ..engine import params as presets
from ..engine.editor import PlanEditor
from ..engine.ruin_recreate import RuinAndRecreate
from ..engine.shared_state import Candidate, Cycle, Prices, Search, SharedState
from ..engine.tables.problem_data import ProblemData
from ..fleet.rules.spans import NONE

#: With less time than this left for each span, a cycle takes the QUICK parameters.
_AMPLE_S_A_SPAN = 0.002
#: The first cycle has this many moves for each span.
_FIRST_CYCLE_MOVES, _FIRST_CYCLE_MOVES_WITH_ENERGY = 40, 12
#: Each later cycle is twice as long as the one before, up to this many times.
_DOUBLINGS, _DOUBLINGS_FOR_LONG_TURNS = 2, 3
_MOST_MOVES_WITH_CURVES = 30_000
_MOVES_A_STEP, _STEPS_BETWEEN_TIMINGS = 50, 10
#: Between two reallocations of the contacts, there is a further step for each this many spans.
_SPANS_A_REALLOCATION_STEP = 1000
#: A reallocation that harms the plan is kept with a chance of about this over the number of spans.
_FORCED_REALLOCATION_SPANS = 5
#: A day nearly fits if it has this many spans, and under this share are of unserved requests.
_LARGE_SPANS, _FEW_WAITING = 20_000, 0.02


class Annealer(Search):
    """Cools in cycles, each with its own parameters. Most begin from the best plan so far."""

    long_steps = False
    counted_steps = 10

    def __init__(self, tables: ProblemData, seed: int) -> None:
        self._tables = tables
        self._editor = PlanEditor(tables, seed)
        self._ruin_recreate = RuinAndRecreate(self._editor)
        self._settings = self._ruin_recreate.settings
        self._cycle = Cycle()
        self._steps = 0
        self._steps_between_reallocations = 1 + len(tables.spans) // _SPANS_A_REALLOCATION_STEP
        self._prices: Prices | None = None
        self._params_number = -1
        self._worth_at_restart = np.inf
        self._reset_best_worth()

    @property
    def has_cooled(self) -> bool:
        """Whether it has been through a whole cycle."""
        return self._cycle.number > 0

    def step(self, shared: SharedState) -> None:
        if self._cycle.is_over:
            self._restart(shared)
        if shared.prices is not None and shared.prices is not self._prices:
            self._prices = shared.prices
            self._ruin_recreate.run.costs[:] = self._editor.costs(shared.prices)
            self._choose_seeds(shared)
        self._ruin_recreate.anneal(_MOVES_A_STEP, self._cycle.phase)
        self._cycle.advance(shared)
        self._steps += 1
        self._keep_best()
        has_choice = self._tables.instance.sharing.contested
        if has_choice and self._steps % self._steps_between_reallocations == 0:
            self._reallocate_contacts()
        if self._steps % _STEPS_BETWEEN_TIMINGS == 0:
            self._ruin_recreate.retime_one_satellite()

    def take_candidate(self) -> Candidate | None:
        """The best plan since the last call. Even a poor one may give a crossover a good pass."""
        self._reset_best_worth()
        return super().take_candidate()

    def _reset_best_worth(self) -> None:
        # Only a plan that is worth more is kept. With a fixed past, all may be worth less than 0.
        self._found_worth = 0.0 if self._tables.instance.past is None else -np.inf
        self._settings["best_worth"] = self._found_worth

    def _keep_best(self) -> None:
        """Copy the kernel's best plan, with the allocation that it is feasible under."""
        if self._settings["best_worth"] > self._found_worth:
            self._found_worth = self._settings["best_worth"]
            self._found = Candidate(self._ruin_recreate.run.best.copy(), self._editor.allocation)

    def _reallocate_contacts(self) -> None:
        """Give some of a station's time to another satellite, if the plan loses nothing by it.

        A small plan is soon repaired, so there the change is often kept even at a loss.
        """
        editor, tables = self._editor, self._tables
        before, worth_before = editor.snapshot(), editor.worth
        forced = _FORCED_REALLOCATION_SPANS / (len(tables.spans) + 2 * _FORCED_REALLOCATION_SPANS)
        for allocation in tables.instance.sharing.proposals(before.allocation, editor.rng):
            if not editor.allows_allocation(allocation):
                continue
            editor.set_allocation(allocation)
            is_feasible = editor.try_load(before.starts)
            if is_feasible and not tables.scale.exceeds(worth_before, editor.worth):
                # New contacts may deliver more of a fixed past. The kernel notes its best plan only
                # after a move, and late in a day there may be none left.
                delivery_changed = (editor.t.credits != before.t.credits).any()
                if delivery_changed and editor.worth > self._found_worth:
                    self._settings["best_worth"] = editor.worth
                    self._ruin_recreate.run.best[:] = editor.starts
                    self._keep_best()
                return
            if editor.rng.random() < forced:
                editor.load(before.starts)
                return
        editor.restore(before)

    def _restart(self, shared: SharedState) -> None:
        params = self._next_params(shared)
        moves = self._cycle_moves(self._choose_seeds(shared), params.from_paths, shared)
        self._cycle.restart(moves / _MOVES_A_STEP, shared)
        explores = self._cycle.number % 2 == 1
        self._ruin_recreate.set_left_shifted(shared.energy_limited, explores)
        self._editor.set_allocation(shared.allocation)
        if params.from_paths and shared.paths is not None:
            self._editor.load_in_order(shared.paths)
        else:
            self._editor.load(shared.best)
        self._ruin_recreate.set_params(params, shared.best)

    def _cycle_moves(self, span_count: int, from_paths: bool, shared: SharedState) -> int:
        if shared.energy_limited.any():
            return _FIRST_CYCLE_MOVES_WITH_ENERGY * span_count
        first_moves = _FIRST_CYCLE_MOVES * span_count
        if from_paths:
            return first_moves
        long_turns = self._tables.blocks.long_turns
        most_doublings = _DOUBLINGS_FOR_LONG_TURNS if long_turns else _DOUBLINGS
        moves = first_moves * 2 ** min(self._cycle.number + 1, most_doublings)
        if long_turns and self._tables.has_curves:
            return min(moves, max(first_moves, _MOST_MOVES_WITH_CURVES))
        return moves

    def _next_params(self, shared: SharedState) -> presets.AnnealingParams:
        """Keep the parameters while the best plan improves, and otherwise move on to the next."""
        has_improved = shared.worth > self._worth_at_restart
        if not has_improved or self._cycle.number == 0:  # any parameters improve a greedy plan
            self._params_number += 1
        self._worth_at_restart = shared.worth
        is_short = shared.clock.planned_s < _AMPLE_S_A_SPAN * len(self._ruin_recreate.seeds)
        choices: tuple[presets.AnnealingParams, ...] = presets.USUAL
        if shared.energy_limited.any():
            choices = presets.WITH_ENERGY
        elif self._tables.blocks.long_turns:
            choices = presets.FOR_CURVES if self._tables.has_curves else presets.FOR_LONG_TURNS
        elif is_short and not self._ruin_recreate.has_budget_or_memory:
            choices = (presets.QUICK,)
        return choices[self._params_number % len(choices)]

    def _choose_seeds(self, shared: SharedState) -> int:
        """Choose the spans at which moves begin. Returns how many spans a cycle is to work on."""
        tables, seeds = self._tables, self._ruin_recreate.seeds
        unserved = seeds[~np.isin(tables.request[seeds], tables.request[shared.best != NONE])]
        is_large = len(tables.spans) >= _LARGE_SPANS
        if is_large and 0 < len(unserved) < _FEW_WAITING * len(tables.spans):
            self._ruin_recreate.begin_moves_at(unserved)
            return max(len(unserved), _MOVES_A_STEP)
        if shared.prices is not None and shared.energy_limited.any():
            # Prefer the spans that earn more than the bound charges for their energy.
            costs = shared.prices.fixed + shared.prices.turning * tables.least_turn_s
            profitable = seeds[(tables.weight > costs)[seeds]]
            seeds = profitable if len(profitable) else seeds
        self._ruin_recreate.begin_moves_at(seeds)
        return len(tables.spans)
