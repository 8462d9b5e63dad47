"""Changing a plan by giving satellites their best paths, for the auction and `mut_replan`."""

from collections.abc import Callable

import numpy as np

from ..fleet.rules.spans import NONE
from .blocks import Blocks
from .discretisation import finest_resolution
from .editor import PlanEditor
from .labelling import Labelling
from .tables.problem_data import ProblemData

#: Of one search of all paths.
_MOST_WORK = 5e8
_BEAM = 0.2
#: In some turns, the prices of resources are scaled by a factor between these.
_MARKUPS = 0.7, 1.3


def suits_path_moves(tables: ProblemData, blocks: Blocks) -> bool:
    """Paths need more turns than Python can be asked for, and are at the instance's own clock.

    They know nothing of links, or of a past.
    """
    if tables.has_setup_callback or len(tables.links) or len(tables.spans.past):
        return False
    finest = finest_resolution(tables.for_plans, blocks)
    return finest.shift == 0 and (not blocks.crowded or finest.work.sum() <= _MOST_WORK)


class PathMoves:
    """Lets satellites re-plan. A plan here may serve a request twice."""

    def __init__(self, editor: PlanEditor, blocks: Blocks) -> None:
        self.editor, self._tables = editor, editor.tables
        finest = finest_resolution(editor.t, blocks)
        self._labelling = Labelling(editor.t, blocks, finest, relaxed=False)
        self._slack = _BEAM if blocks.crowded else np.inf
        satellites = range(len(editor.t.satellites))
        self._blocks = [np.flatnonzero(blocks.satellite == s) for s in satellites]
        #: What each span is charged for resources.
        self.tolls: np.ndarray | None = None
        self._has_resources = len(editor.t.stores) + len(editor.t.caps) > 0
        keys = self._tables.spans.exact.satellite * len(self.weights) + self._tables.request
        _, self._group, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        self._group_sizes = sizes
        order = np.argsort(self._group, kind="stable")
        self._nth = np.empty(len(keys), int)
        self._nth[order] = np.arange(len(keys)) - (np.cumsum(sizes) - sizes)[self._group[order]]

    @property
    def weights(self) -> np.ndarray:
        """The most that each request earns, with a trifle added so that 0 is served if it fits."""
        return self._tables.request_worths + 1e-7 * self._tables.scale.usual

    def cover(self, starts: np.ndarray) -> np.ndarray:
        """How many times each request is served."""
        return np.bincount(self._tables.request[starts != NONE], minlength=len(self.weights))

    def replan(
        self,
        starts: np.ndarray,
        alone: np.ndarray,
        shared: np.ndarray,
        noise: float,
        satellites: np.ndarray | None = None,
        halt: Callable[[], bool] = bool,
    ) -> None:
        """Give each satellite in turn its best path, the others staying as they are.

        A request is worth `alone` if no other observation serves it, and else `shared`. If it is
        unserved, it is offered as `alone` in only one of a satellite's spans.
        """
        rng, tables, stops = self.editor.rng, self._tables, self._labelling.stops
        blur = 1 + noise * (rng.random(len(starts)) - 0.5)
        alone_bid, shared_bid = alone[tables.request] * blur, shared[tables.request] * blur
        picks = (rng.random(len(self._group_sizes)) * self._group_sizes).astype(int)
        lucky, cover = self._nth == picks[self._group], self.cover(starts)
        for satellite in rng.permutation(len(self._blocks)) if satellites is None else satellites:
            own = slice(*tables.spans.begin[satellite : satellite + 2])
            request, used = tables.request[own], starts[own] != NONE
            sole = (cover[request] == used) & (used | lucky[own])
            bids = np.where(sole, alone_bid[own], shared_bid[own])
            stops["price"][own] = price = tables.request_worths[request] - self._less_tolls(
                bids, own
            )
            stops["usable"][own] = (tables.weight[own] > price) & self._labelling.has_starts[own]
            visits = self._labelling.paths(self._blocks[satellite], self._slack, halt)
            if visits is None:
                continue
            np.subtract.at(cover, request[used], 1)
            starts[own] = NONE
            starts[visits["span"]] = visits["start"]
            if self._has_resources:
                self.editor.trim(starts, satellite, bids / self.editor.usual_busy_s[own])
            np.add.at(cover, request[starts[own] != NONE], 1)
            if self._slack < np.inf:
                self._labelling.forbid_cycles(visits["span"])

    def _less_tolls(self, bids: np.ndarray, own: slice) -> np.ndarray:
        """Some turns fill spare time with what is not worth its toll, and leave it to trimming."""
        if self.tolls is None:
            return bids
        if self.editor.rng.random() < 0.5:
            return np.maximum(bids - self.tolls[own], 1e-3 * bids)
        return bids - self.tolls[own] * self.editor.rng.uniform(*_MARKUPS)

    def deduplicated(self, starts: np.ndarray) -> np.ndarray:
        """A copy with one observation of each request, chosen at random."""
        used = self.editor.rng.permutation(np.flatnonzero(starts != NONE))
        keeper = np.full(len(self.weights), NONE)
        keeper[self._tables.request[used]] = used
        kept = keeper[keeper != NONE]
        single = np.full_like(starts, NONE)
        single[kept] = starts[kept]
        return single

    def settled(self, starts: np.ndarray) -> np.ndarray:
        """The plan made feasible."""
        return self.editor.load(self.deduplicated(starts))

    def replanned(self, starts: np.ndarray, halt: Callable[[], bool] = bool) -> np.ndarray:
        """A copy in which each satellite has made the most of the requests left to it."""
        starts = self.deduplicated(starts)
        self.replan(starts, self.weights, np.zeros_like(self.weights), 1e-3, halt=halt)
        return self.deduplicated(starts)

    def forget_cycles(self) -> None:
        self._labelling.forget_cycles()
