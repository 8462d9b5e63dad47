"""Moves of ruin and recreate on a bench, for the planner's annealer and the DEAP mutation alike."""

import numpy as np

from ..fleet.rules.spans import NONE
from .blocks import Blocks
from .editor import PlanEditor
from .kernels.annealing import anneal, new_annealing
from .kernels.tables import BY_CALLBACK
from .params import AnnealingParams
from .tables.worth_scale import usual

_ROAMING = 0.3
_OFFERS_UNPACKED = 12


class RuinAndRecreate:
    """Call `set_left_shifted`, load a plan on the bench, `follow` a recipe, and `anneal`."""

    def __init__(self, editor: PlanEditor, blocks: Blocks) -> None:
        self.editor, tables = editor, editor.tables
        self.run = new_annealing(editor.t, editor.costs(), blocks.open_from)
        self.settings = self.run.settings[0]
        #: Every span that a move could begin at.
        self.seeds = self.run.seeds.copy()
        self.has_limits = len(tables.accounts.caps) > 0 or any(tables.instance.memories)
        self._waits = self._energy_limited = np.zeros(len(editor.t.satellites), bool)
        self._hot = self._cold = 0.0

    def set_left_shifted(
        self, energy_limited: np.ndarray, explores: bool, earliest_only: bool = False
    ) -> None:
        """Choose the satellites that try later starts than the earliest, which is slower.

        It pays where worth rises with time, or energy is short. It may where a contact can make
        room, or under a setup model of the user's: those are tried if it `explores`. If it
        `earliest_only`, rising worth is passed over.
        """
        t = self.editor.t
        spans = t.spans[: t.span_count]
        rises = spans["rises_until"] > spans["opens"]
        rising = np.bincount(spans["satellite"], rises, len(t.satellites)) > 0
        rising &= not earliest_only
        perhaps = (t.satellites["kind"] == BY_CALLBACK) | t.satellites["has_contacts"]
        self._waits, self._energy_limited = (
            rising | energy_limited | (perhaps & explores),
            energy_limited,
        )
        self.editor.set_left_shifted(~self._waits)

    def follow(self, params: AnnealingParams, starts: np.ndarray) -> None:
        """Its temperatures and its price on time are scaled to what this plan earns."""
        tables, settings = self.editor.tables, self.settings
        if self._waits.any():
            params = params._replace(most_offers=min(params.most_offers, _OFFERS_UNPACKED))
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
        settings["roaming"] = _ROAMING * (self._energy_limited.any() or self.has_limits)

    def begin_moves_at(self, seeds: np.ndarray) -> None:
        self.run.seeds[:] = np.resize(seeds, len(self.seeds))

    def anneal(self, moves: int, phase: float) -> None:
        """`phase` runs from 0, which is the recipe's hot end, to 1."""
        self.settings["temperature"] = self._hot ** (1 - phase) * self._cold**phase
        anneal(self.editor.t, self.editor.state, self.run, moves)

    def time_one_satellite(self) -> None:
        """Give a satellite that may wait the best starts for its order."""
        editor = self.editor
        timed = np.flatnonzero(self._waits & (editor.t.satellites["kind"] != BY_CALLBACK))
        if len(timed):
            price = self.settings["time_price"] + self.settings["turn_price"]
            editor.retime(editor.rng.choice(timed), price)
