"""Ruin and recreate under simulated annealing, for the planner and for the DEAP mutation."""

import numpy as np

from ..fleet.rules.spans import NONE
from .editor import PlanEditor
from .kernels.annealing import anneal, new_annealing
from .kernels.tables import BY_CALLBACK
from .params import AnnealingParams
from .tables.worths import usual

#: Where resources tie spans together, a move ruins a second place nearby with this chance.
_FURTHER_RUIN_CHANCE = 0.3
#: An insertion is slower if later starts are tried too, so a move then tries at most this many.
_MOST_INSERTIONS_WITH_WAITING = 12


class RuinAndRecreate:
    """To use it, call `set_left_shifted`, load a plan in its editor, `set_params`, and `anneal`."""

    def __init__(self, editor: PlanEditor) -> None:
        self.editor = editor
        self.run = new_annealing(editor.t, editor.costs(), editor.tables.blocks.open_from)
        self.settings = self.run.settings[0]
        #: These are all the spans at which a move could begin.
        self.seeds = self.run.seeds.copy()
        tables = editor.tables
        self.has_budget_or_memory = len(tables.accounts.caps) > 0 or any(tables.instance.memories)
        self._may_wait = self._energy_limited = np.zeros(len(editor.t.satellites), bool)
        self._hot = self._cold = 0.0

    def set_left_shifted(
        self, energy_limited: np.ndarray, explores: bool, earliest_only: bool = False
    ) -> None:
        """Choose which satellites try later starts than the earliest. This empties the plan.

        Waiting is slower to search. It pays where energy is short, and where worth rises with time,
        which `earliest_only` ignores. It may pay where a contact can free memory, or under a user's
        setup model, so those satellites wait only if the search `explores`.
        """
        t = self.editor.t
        may_wait = energy_limited.copy()
        if not earliest_only:
            spans = t.spans[: t.span_count]
            may_wait[spans["satellite"][spans["rises_until"] > spans["opens"]]] = True
        if explores:
            may_wait |= (t.satellites["kind"] == BY_CALLBACK) | t.satellites["has_contacts"]
        self._may_wait, self._energy_limited = may_wait, energy_limited
        self.editor.set_left_shifted(~may_wait)

    def set_params(self, params: AnnealingParams, starts: np.ndarray) -> None:
        """Set the parameters, with temperatures and the cost of time scaled to this plan."""
        tables, settings = self.editor.tables, self.settings
        if self._may_wait.any():
            most_offers = min(params.most_offers, _MOST_INSERTIONS_WITH_WAITING)
            params = params._replace(most_offers=most_offers)
        if tables.has_setup_callback:  # far more pairs of windows would have to be tabulated
            params = params._replace(nearness=0, kick=0)
        worths = tables.worths(starts, np.flatnonzero(starts != NONE))
        usual_worth = usual(worths.clip(0)) or tables.scale.usual
        self._hot, self._cold = params.hot * usual_worth, params.cold * usual_worth
        busy_s = max(self.editor.state.totals["busy_s"].item(), 1)
        settings["time_price"] = params.time_price * usual_worth * len(worths) / busy_s
        settings["turn_price"] = tables.turn_price.sum() / max(len(tables.spans), 1)
        for name in "longest_run", "most_offers", "nearness", "kick", "whole_areas":
            settings[name] = getattr(params, name)
        resources_bind = self._energy_limited.any() or self.has_budget_or_memory
        settings["roaming"] = _FURTHER_RUIN_CHANCE if resources_bind else 0.0

    def begin_moves_at(self, seeds: np.ndarray) -> None:
        self.run.seeds[:] = np.resize(seeds, len(self.seeds))

    def anneal(self, moves: int, phase: float) -> None:
        """Make moves at one temperature, which falls geometrically as `phase` goes from 0 to 1."""
        self.settings["temperature"] = self._hot ** (1 - phase) * self._cold**phase
        anneal(self.editor.t, self.editor.state, self.run, moves)

    def retime_one_satellite(self) -> None:
        """Give a random satellite, of those that may wait, the best starts for its sequence."""
        editor = self.editor
        satellites = np.flatnonzero(self._may_wait & (editor.t.satellites["kind"] != BY_CALLBACK))
        if len(satellites):
            turn_price = self.settings["time_price"] + self.settings["turn_price"]
            editor.retime(editor.rng.choice(satellites), turn_price)
