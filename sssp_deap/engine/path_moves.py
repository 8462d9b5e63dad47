"""Changing a plan by giving satellites their best paths, for the auction and `mut_replan`."""

from collections.abc import Callable

import numpy as np

from ..fleet.rules.spans import NONE
from .discretisation import finest_resolution
from .editor import PlanEditor
from .labelling import Labelling
from .pausing import finish, never
from .tables.problem_data import ProblemData

#: On a crowded instance, a search of every satellite's path may take at most this much work.
_MOST_WORK = 5e8
#: On a crowded instance, paths are searched with a beam of this width; see `Labelling.search`.
_BEAM = 0.2
#: In half of the searches, the costs of resources are scaled by a random factor between these.
_COST_FACTORS = 0.7, 1.3


def suits_path_moves(tables: ProblemData) -> bool:
    """Whether paths can be searched quickly, and with a node for each tick.

    Paths ignore links and a fixed past, and need too many setup times for a model in Python.
    """
    if tables.has_setup_callback or len(tables.links) or len(tables.spans.past):
        return False
    finest = finest_resolution(tables.for_plans, tables.blocks)
    return finest.shift == 0 and (not tables.blocks.crowded or finest.work.sum() <= _MOST_WORK)


class PathMoves:
    """Replans one satellite at a time. A plan here may serve a request twice."""

    def __init__(self, editor: PlanEditor) -> None:
        self.editor, self._tables = editor, editor.tables
        blocks = editor.tables.blocks
        finest = finest_resolution(editor.t, blocks)
        self.labelling = Labelling(editor.t, blocks, finest, relaxed=False)
        self._slack = _BEAM if blocks.crowded else np.inf
        satellites = range(len(editor.t.satellites))
        self._blocks_of = [np.flatnonzero(blocks.satellite == s) for s in satellites]
        #: What each span is charged for the resources that it uses, if they have prices.
        self.resource_costs: np.ndarray | None = None
        # A group is the spans of one request on one satellite.
        keys = self._tables.spans.exact.satellite * len(self.weights) + self._tables.request
        _, self._group, self._group_sizes = np.unique(keys, return_inverse=True, return_counts=True)
        order = np.argsort(self._group, kind="stable")
        group_begin = np.cumsum(self._group_sizes) - self._group_sizes
        self._place_in_group = np.empty(len(keys), int)
        self._place_in_group[order] = np.arange(len(keys)) - group_begin[self._group[order]]

    @property
    def weights(self) -> np.ndarray:
        """The most that each request earns, plus a little so that one worth 0 is served too."""
        return self._tables.request_worths + 1e-7 * self._tables.scale.usual

    def times_served(self, starts: np.ndarray) -> np.ndarray:
        return np.bincount(self._tables.request[starts != NONE], minlength=len(self.weights))

    def replan(
        self,
        starts: np.ndarray,
        alone: np.ndarray,
        shared: np.ndarray,
        noise: float,
        satellites: np.ndarray | None = None,
        halt: Callable[[], bool] = never,
    ) -> None:
        """Give each satellite in turn its best path, in place, while the others stay as they are.

        A request is worth `alone` if no other observation serves it, and else `shared`. If it is
        unserved, it is worth `alone` in only one of a satellite's spans, chosen at random.
        """
        rng, tables, span_info = self.editor.rng, self._tables, self.labelling.span_info
        factors = 1 + noise * (rng.random(len(starts)) - 0.5)
        alone_bid, shared_bid = alone[tables.request] * factors, shared[tables.request] * factors
        picks = (rng.random(len(self._group_sizes)) * self._group_sizes).astype(int)
        is_picked = self._place_in_group == picks[self._group]
        served = self.times_served(starts)
        if satellites is None:
            satellites = rng.permutation(len(self._blocks_of))
        for satellite in satellites:
            own = slice(*tables.spans.begin[satellite : satellite + 2])
            request, used = tables.request[own], starts[own] != NONE
            is_alone = np.where(used, served[request] == 1, (served[request] == 0) & is_picked[own])
            bids = np.where(is_alone, alone_bid[own], shared_bid[own])
            price = tables.request_worths[request] - self._less_resource_costs(bids, own)
            span_info["price"][own] = price
            span_info["usable"][own] = (tables.weight[own] > price) & self.labelling.has_starts[own]
            visits = finish(self.labelling.search(self._blocks_of[satellite], self._slack), halt)
            if visits is None:
                continue
            np.subtract.at(served, request[used], 1)
            starts[own] = NONE
            starts[visits["span"]] = visits["start"]
            if tables.has_resources:
                self.editor.trim(starts, satellite, bids / self.editor.usual_busy_s[own])
            np.add.at(served, request[starts[own] != NONE], 1)
            if self._slack < np.inf:
                self.labelling.forbid_cycles(visits["span"])

    def _less_resource_costs(self, bids: np.ndarray, own: slice) -> np.ndarray:
        if self.resource_costs is None:
            return bids
        if self.editor.rng.random() < 0.5:
            # Every bid stays positive, so the path fills its spare time and is trimmed afterwards.
            return np.maximum(bids - self.resource_costs[own], 1e-3 * bids)
        return bids - self.resource_costs[own] * self.editor.rng.uniform(*_COST_FACTORS)

    def _drop_duplicates(self, starts: np.ndarray) -> np.ndarray:
        """Copy a plan with only one observation of each request, chosen at random."""
        used = self.editor.rng.permutation(np.flatnonzero(starts != NONE))
        span_of_request = np.full(len(self.weights), NONE)
        span_of_request[self._tables.request[used]] = used
        kept = span_of_request[span_of_request != NONE]
        single = np.full_like(starts, NONE)
        single[kept] = starts[kept]
        return single

    def make_feasible(self, starts: np.ndarray) -> np.ndarray:
        """Make a feasible copy of a plan, by dropping duplicates and whatever does not fit."""
        return self.editor.load(self._drop_duplicates(starts))

    def repair_and_improve(self, starts: np.ndarray, halt: Callable[[], bool]) -> np.ndarray:
        """Make a feasible copy in which each satellite makes the most of what others leave it."""
        starts = self._drop_duplicates(starts)
        self.replan(starts, self.weights, np.zeros_like(self.weights), 1e-3, halt=halt)
        return self.make_feasible(starts)
