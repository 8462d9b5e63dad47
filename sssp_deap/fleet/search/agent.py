"""The fleet kernels behind a few methods, for the planner and the DEAP operators alike."""

import time
from collections.abc import Callable

import numpy as np

from ...jit import new_state
from ..kernels.bidding import coverage, deduplicate, replan
from ..kernels.merging import merge, worths
from ..kernels.paths import new_cache
from ..kernels.resources import trim_all
from .tables import FleetTables

_CALL_S = 0.02  # kernels cannot be interrupted, so each call is kept about this short


class Agent:
    """Works on plans in place, with a random state and a cache of its own. One for each thread."""

    def __init__(self, tables: FleetTables, seed: int) -> None:
        self.tables, self.t = tables, tables.safe
        #: Weights, with a trifle added so that a request of weight 0 is served where it fits.
        self.weight = self.t.weight + 1e-7 * max(self.t.weight.mean(), 1e-9)
        self._cache = new_cache(len(self.t.windows))
        self._satellites_per_call = 1
        self.reseed(seed)

    def reseed(self, seed: int) -> None:
        self.rng, self._state = np.random.default_rng(seed), new_state(seed)
        self.prices = self.tables.no_prices()

    def replan(
        self,
        at: np.ndarray,
        alone: np.ndarray,
        shared: np.ndarray,
        noise: float,
        satellites: np.ndarray | None = None,
        halt: Callable[[], bool] = bool,
    ) -> np.ndarray:
        """Re-plan the satellites in random order. Returns the prices that their limits showed."""
        if satellites is None:
            satellites = self.rng.permutation(len(self.t.craft))
        shown = self.tables.no_prices()
        while len(satellites):
            group, satellites = np.split(satellites, [self._satellites_per_call])
            began = time.perf_counter()
            replan(
                self.t,
                group,
                at,
                alone,
                shared,
                noise,
                self.prices,
                shown,
                self._cache,
                self._state,
            )
            fitting = int(len(group) * _CALL_S / (time.perf_counter() - began + 1e-6))
            self._satellites_per_call = max(1, min(fitting, 2 * self._satellites_per_call))
            if halt():
                break
        return shown

    def load_kernels(self) -> None:
        """Call every kernel on an empty plan."""
        at, nobody, prices = self.tables.empty_plan(), np.arange(0), self.tables.no_prices()
        replan(
            self.t,
            nobody,
            at,
            self.weight,
            self.weight,
            0.0,
            prices,
            prices,
            self._cache,
            self._state,
        )
        self.cover(self.merged(at, self.settled(at)))

    def cover(self, at: np.ndarray) -> np.ndarray:
        return coverage(self.t, at)

    def trim(self, at: np.ndarray) -> float:
        """Drop what breaks a rule. Returns the fleet's energy use."""
        return trim_all(self.t, self.tables.window_weight, at, self.tables.no_prices())

    def settled(self, at: np.ndarray) -> np.ndarray:
        """The plan made feasible, with each request served at most once."""
        deduplicate(self.t, at, self._state)
        self.trim(at)
        return at

    def improved(
        self, at: np.ndarray, noise: float = 1e-3, halt: Callable[[], bool] = bool
    ) -> np.ndarray:
        """A copy in which each satellite has made the most of the requests left to it."""
        at = at.copy()
        self.replan(at, self.weight, np.zeros_like(self.weight), noise, halt=halt)
        return self.settled(at)

    def score(self, at: np.ndarray) -> float:
        """Ranks plans by weight, then by count, then by turnaround."""
        return float(worths(self.t, at)[at >= 0].sum())

    def served(self, at: np.ndarray) -> float:
        return float(self.tables.window_weight[at >= 0].sum())

    def merged(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The optimal crossover's child or, if trimming spoils it, the better parent."""
        child = merge(self.t, first, second)
        self.trim(child)
        return max(first, second, child, key=self.score)
