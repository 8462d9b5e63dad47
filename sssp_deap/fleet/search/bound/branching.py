"""Branch and bound over the relaxation, to close a gap that prices alone leave."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..pausing import finish
from .relaxation import Descent, Relaxation, Solution

_NODE_STEPS, _FIRST_LENGTH, _LAST_LENGTH = 40, 0.05, 0.004
_MOMENTUM = 0.3


class _Node(NamedTuple):
    """The plans that use none of `barred`, and every one of `forced`."""

    bound: float
    prices: np.ndarray
    barred: tuple[int, ...] = ()
    forced: tuple[int, ...] = ()


class Tree:
    """Always works on the node with the highest bound, which is therefore the tree's bound."""

    def __init__(self, relaxation: Relaxation, prices: np.ndarray, bound: float) -> None:
        self._relaxation, self._order = relaxation, itertools.count()
        self._open = [(-bound, next(self._order), _Node(bound, prices))]
        self.bound = bound

    def grow(self, can_beat: Callable[[float], bool]) -> Iterator[Solution]:
        """Yields each step's paths. It ends when no open node `can_beat` the best plan.

        It also ends at a node that has nothing left to branch on.
        """
        while can_beat(self.bound):
            node = heapq.heappop(self._open)[2]
            self._relaxation.requests.restrict(node.forced, node.barred)
            descent, bound = Descent(self._relaxation, node.prices), node.bound
            for length in np.geomspace(_FIRST_LENGTH, _LAST_LENGTH, _NODE_STEPS):
                if (solution := finish(descent.step(length, _MOMENTUM, math.inf))) is None:
                    return
                bound = min(bound, solution.value)
                yield solution
                if not can_beat(bound):
                    break
            children = self._children(node, descent, bound) if can_beat(bound) else []
            for child in children or [node._replace(bound=bound)]:
                heapq.heappush(self._open, (-bound, next(self._order), child))
            self.bound = -self._open[0][0]
            if can_beat(bound) and not children:
                return

    def _children(self, node: _Node, descent: Descent, bound: float) -> list[_Node]:
        """Split on the span that the paths are most in doubt about."""
        usage = descent.usage.clip(0, 1)
        doubt = usage * (1 - usage) * self._relaxation.tables.weight.clip(1e-9)
        doubt[list(node.forced)] = 0
        if doubt.max() <= 0:
            return []
        span, child = int(doubt.argmax()), node._replace(bound=bound, prices=descent.mean)
        return [
            child._replace(forced=(*node.forced, span)),
            child._replace(barred=(*node.barred, span)),
        ]
