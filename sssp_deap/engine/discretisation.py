"""The time discretisation of a path search, which may be coarser than the instance's ticks.

A node stands for 2 ** shift consecutive starts of one span. A path that arrives at any of them is
taken to start at the first, and to earn the most that any earns. So a coarse resolution can only
overrate a path, and a bound on it is true.
"""

import math

import numpy as np

from .blocks import Blocks
from .kernels.labels import FIRST_NODE
from .kernels.tables import Tables

#: A span's nodes are numbered in 16 bits, and a block's nodes take 12 bytes each.
_MOST_SPAN_NODES, _MOST_BLOCK_NODES = 2**16 - 1, 2**23
#: Where ticks are under a second, the average observation covers about this many nodes at most.
_MOST_NODES_AN_OBSERVATION = 1024


class Resolution:
    """The nodes of every span at one `shift`, and the work that a search of them takes."""

    def __init__(self, t: Tables, blocks: Blocks, shift: int = 0) -> None:
        self._t, self._blocks, self.shift = t, blocks, shift
        spans = t.spans[: t.span_count]
        busy = spans["duration"] + t.satellites["least"][spans["satellite"]]
        #: No span's node is longer than its observation and a turn, so a path always moves on.
        self.shifts = np.minimum(shift, np.log2(busy).astype(np.int64))
        #: The search advances through time in buckets of 2 ** this ticks.
        self.bucket_shift = int(self.shifts.min(initial=shift))
        timed_nodes = (spans["last"] >> self.shifts) - (spans["opens"] >> self.shifts) + 1
        sizes = np.maximum(timed_nodes, 0) + FIRST_NODE
        self.node_at = np.r_[0, np.cumsum(sizes)]
        #: The number of nodes in each block.
        self.nodes = blocks.sums(sizes).astype(int)
        #: The work for each block, counted in pairs of a node and a span within its reach.
        self.work = blocks.sums(sizes * blocks.near)
        #: For each block, whether a search of it fits in memory.
        self.searchable = self.nodes <= _MOST_BLOCK_NODES
        self.searchable[blocks.of_span[sizes > _MOST_SPAN_NODES]] = False
        self._mean_busy = float(busy.mean()) if len(busy) else 1.0

    def shift_for(self, nodes: float) -> int:
        """The largest shift at which the average observation and its turn cover so many nodes."""
        return max(0, int(np.log2(self._mean_busy / nodes)))

    def at(self, shift: int) -> "Resolution":
        return Resolution(self._t, self._blocks, shift)

    def within(self, most_work: float, most_shift: int = 63) -> "Resolution":
        """Coarsen this until a search takes at most `most_work`, or it can get no coarser.

        The result goes past `most_shift` only if the search would not fit in memory otherwise.
        """
        resolution = self
        while True:
            is_coarse_enough = resolution.work.sum() <= most_work or resolution.shift >= most_shift
            if is_coarse_enough and resolution.searchable.all():
                return resolution
            coarser = self.at(resolution.shift + 1)
            if coarser.shifts.max(initial=0) <= resolution.shift:
                return resolution
            resolution = coarser


def finest_resolution(t: Tables, blocks: Blocks) -> Resolution:
    """A node for each tick, or the nearest to that which memory allows."""
    by_tick = Resolution(t, blocks)
    shift = by_tick.shift_for(_MOST_NODES_AN_OBSERVATION) if t.step_s < 1 else 0
    return by_tick.at(shift).within(math.inf)
