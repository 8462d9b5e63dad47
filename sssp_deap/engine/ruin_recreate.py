"""Moves of ruin and recreate on a bench, for the planner's annealer and the DEAP mutation alike."""

import numpy as np

from .blocks import Blocks
from .editor import Workbench
from .kernels.annealing import anneal, new_annealing
from .kernels.tables import BY_ASKING, NONE
from .params import Recipe
from .tables.profit_scale import usual

_ROAMING = 0.3
_OFFERS_UNPACKED = 12


class Mover:
    """Call `pack`, load a plan on the bench, `follow` a recipe, and `anneal`."""

    def __init__(self, bench: Workbench, blocks: Blocks) -> None:
        self.bench, tables = bench, bench.tables
        self.run = new_annealing(bench.t, bench.costs(), blocks.open_from)
        self.settings = self.run.settings[0]
        #: Every span that a move could begin at.
        self.seeds = self.run.seeds.copy()
        self.has_limits = len(tables.accounts.caps) > 0 or any(tables.instance.memories)
        self._waits = self._drained = np.zeros(len(bench.t.crafts), bool)
        self._hot = self._cold = 0.0

    def pack(self, drained: np.ndarray, explores: bool, hurries: bool = False) -> None:
        """Choose the satellites that try later starts than the earliest, which is slower.

        It pays where worth rises with time, or energy is short. It may where a contact can make
        room, or under a setup model of the user's: those are tried if it `explores`. If it
        `hurries`, rising worth is passed over.
        """
        t = self.bench.t
        spans = t.spans[: t.span_count]
        rises = spans["rises_until"] > spans["opens"]
        rising = np.bincount(spans["satellite"], rises, len(t.crafts)) > 0
        rising &= not hurries
        perhaps = (t.crafts["kind"] == BY_ASKING) | t.crafts["has_contacts"]
        self._waits, self._drained = rising | drained | (perhaps & explores), drained
        self.bench.pack(~self._waits)

    def follow(self, recipe: Recipe, starts: np.ndarray) -> None:
        """Its temperatures and its price on time are scaled to what this plan earns."""
        tables, settings = self.bench.tables, self.settings
        if self._waits.any():
            recipe = recipe._replace(most_offers=min(recipe.most_offers, _OFFERS_UNPACKED))
        if tables.asks_python:  # far more pairs of windows would have to be tabulated
            recipe = recipe._replace(nearness=0, kick=0)
        worths = tables.worths(starts, np.flatnonzero(starts != NONE))
        usual_worth = usual(worths.clip(0)) or tables.scale.usual
        self._hot, self._cold = recipe.hot * usual_worth, recipe.cold * usual_worth
        busy_s = max(self.bench.state.totals["busy_s"].item(), 1)
        settings["time_price"] = recipe.time_price * usual_worth * len(worths) / busy_s
        settings["turn_price"] = tables.turn_price.sum() / max(len(tables.spans), 1)
        for name in "longest_run", "most_offers", "nearness", "kick", "whole_areas":
            settings[name] = getattr(recipe, name)
        settings["roaming"] = _ROAMING * (self._drained.any() or self.has_limits)

    def begin_moves_at(self, seeds: np.ndarray) -> None:
        self.run.seeds[:] = np.resize(seeds, len(self.seeds))

    def anneal(self, moves: int, phase: float) -> None:
        """`phase` runs from 0, which is the recipe's hot end, to 1."""
        self.settings["temperature"] = self._hot ** (1 - phase) * self._cold**phase
        anneal(self.bench.t, self.bench.state, self.run, moves)

    def time_one_satellite(self) -> None:
        """Give a satellite that may wait the best starts for its order."""
        bench = self.bench
        timed = np.flatnonzero(self._waits & (bench.t.crafts["kind"] != BY_ASKING))
        if len(timed):
            price = self.settings["time_price"] + self.settings["turn_price"]
            bench.ease(bench.rng.choice(timed), price)
