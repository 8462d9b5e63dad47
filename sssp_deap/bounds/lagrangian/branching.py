"""Branch and bound over the relaxation, to close a gap that prices alone leave."""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...engine.discretisation import Resolution
from ...engine.pausing import finish
from ...engine.shared_state import SharedState
from .multipliers import Restriction
from .relaxation import Descent, Relaxation, Solution
from .splitting import split

#: A bound is near if it is within this many observations of the best plan.
_NEAR = 1.5
#: The lengths of a node's steps, if its bound is near and if not.
_NEAR_LENGTHS, _FAR_LENGTHS = np.geomspace(0.05, 0.004, 40), np.geomspace(0.3, 0.05, 12)
_MOMENTUM = 0.3
#: The most work of a step: for a near bound, and where curves make a far one worth branching on.
_MOST_WORK, _MOST_WORK_WITH_CURVES = 3e6, 3e7
#: In a larger plan, a few splits change too little.
_MOST_OBSERVATIONS = 80
#: Early branching begins with so many strides in an observation, and forbids only short cycles.
_FIRST_STRIDES, _FIRST_CYCLE = 16, 2
#: The clock is made finer when so many nodes have closed less than this share of the gap.
_STALL_NODES, _STALL_SHARE = 10, 0.03


def _is_near(bound: float, shared: SharedState) -> bool:
    usual_worth = shared.worth / max(1, int((shared.best >= 0).sum()))
    return bound - shared.worth <= _NEAR * usual_worth


def suits_branching(relaxation: Relaxation, bound: float, shared: SharedState) -> bool:
    return _is_near(bound, shared) and relaxation.labelling.resolution.work.sum() <= _MOST_WORK


def _first_clock(relaxation: Relaxation) -> Resolution:
    finest = relaxation.finest
    return finest.at(max(finest.shift, finest.shift_for(_FIRST_STRIDES)))


def suits_early_branching(relaxation: Relaxation, shared: SharedState) -> bool:
    """Prices go by a curve's concave hull, and no number of steps closes the gap under it."""
    if np.count_nonzero(shared.best >= 0) > _MOST_OBSERVATIONS:
        return False
    has_dips = bool((relaxation.tables.links.corners["bonus"] < 0).any())
    return has_dips and _first_clock(relaxation).work.sum() <= _MOST_WORK_WITH_CURVES


def coarsen(relaxation: Relaxation) -> None:
    """Make steps cheap, for branching early."""
    labelling = relaxation.labelling
    labelling.set_resolution(_first_clock(relaxation))
    labelling.forget_cycles()
    labelling.longest_cycle = _FIRST_CYCLE


class _Node(NamedTuple):
    bound: float
    prices: np.ndarray
    plans: Restriction = Restriction()


class Tree:
    """Always works on the node with the highest bound, which is therefore the tree's bound."""

    def __init__(
        self, relaxation: Relaxation, prices: np.ndarray, bound: float, shared: SharedState
    ) -> None:
        self._relaxation, self._shared, self._order = relaxation, shared, itertools.count()
        self._open = [(-bound, next(self._order), _Node(bound, prices))]
        self.bound = bound
        self._earlier_bounds: deque[float] = deque(maxlen=_STALL_NODES)

    def grow(self, can_beat: Callable[[float], bool]) -> Iterator[Solution]:
        """Yields each step's paths. It ends when no open node `can_beat` the best plan.

        It also ends at a node that has nothing left to branch on.
        """
        while can_beat(self.bound):
            node = heapq.heappop(self._open)[2]
            self._relaxation.requests.restrict(node.plans)
            descent, bound = Descent(self._relaxation, node.prices), node.bound
            for length in _NEAR_LENGTHS if _is_near(bound, self._shared) else _FAR_LENGTHS:
                if (solution := finish(descent.step(length, _MOMENTUM, math.inf))) is None:
                    return
                bound = min(bound, solution.value)
                yield solution
                if not can_beat(bound):
                    break
            halves = split(self._relaxation, node.plans, descent.usage) if can_beat(bound) else []
            for plans in halves or [node.plans]:
                heapq.heappush(
                    self._open, (-bound, next(self._order), _Node(bound, descent.mean, plans))
                )
            self.bound = -self._open[0][0]
            is_stuck = can_beat(bound) and not halves
            if (is_stuck or self._has_stalled()) and not self._sharpen() and is_stuck:
                return

    def _has_stalled(self) -> bool:
        earlier = self._earlier_bounds
        earlier.append(self.bound)
        closed, gap = earlier[0] - self.bound, earlier[0] - self._shared.worth
        return len(earlier) == _STALL_NODES and closed < _STALL_SHARE * gap

    def _sharpen(self) -> bool:
        """Go on with a finer clock and longer cycles, if a step can afford it."""
        labelling = self._relaxation.labelling
        self._earlier_bounds.clear()
        if labelling.resolution.shift <= self._relaxation.finest.shift:
            return False
        finer = labelling.resolution.at(labelling.resolution.shift - 1)
        if finer.work.sum() > _MOST_WORK_WITH_CURVES:
            return False
        labelling.set_resolution(finer)
        labelling.longest_cycle += 1
        return True
