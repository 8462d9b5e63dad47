"""The clock of a path search, which may be coarser than the instance's.

A node stands for a stride of 2 ** shift starts of one span. A path that arrives at any of them is
taken to start at the first, and to earn the most that any earns. So a coarse clock can only
overrate a path, and a bound on it is true.
"""

import math

import numpy as np

from .blocks import Blocks
from .kernels.labels import FIRST_NODE
from .kernels.tables import Tables

#: Limits on memory: a span's nodes are numbered in 16 bits, and a block's take 12 bytes each.
_MOST_SPAN_NODES, _MOST_BLOCK_NODES = 2**16 - 1, 2**23
#: On a clock finer than a second, no search cuts the usual observation into more strides.
_MOST_STRIDES = 1024


class Resolution:
    """No span's stride is longer than it takes to image it and turn, so time always moves on."""

    def __init__(self, t: Tables, blocks: Blocks, shift: int = 0) -> None:
        self._t, self._blocks, self.shift = t, blocks, shift
        spans = t.spans[: t.span_count]
        busy = spans["duration"] + t.satellites["least"][spans["satellite"]]
        self.shifts = np.minimum(shift, np.log2(busy).astype(np.int64))
        #: The search moves on by 2 ** this ticks at a time.
        self.beat_shift = int(self.shifts.min(initial=shift))
        strides = (spans["last"] >> self.shifts) - (spans["opens"] >> self.shifts) + 1
        sizes = np.maximum(strides, 0) + FIRST_NODE
        self.node_at = np.r_[0, np.cumsum(sizes)]
        #: Of each block. Work is counted in pairs of a node and a span within its reach.
        self.nodes, self.work = blocks.sums(sizes).astype(int), blocks.sums(sizes * blocks.near)
        self.searchable = self.nodes <= _MOST_BLOCK_NODES
        self.searchable[blocks.of_span[sizes > _MOST_SPAN_NODES]] = False
        self._usual_busy = float(busy.mean()) if len(busy) else 1.0

    def shift_for(self, strides: float) -> int:
        """The coarsest at which the usual observation, with its turn, has so many strides."""
        return max(0, int(np.log2(self._usual_busy / strides)))

    def at(self, shift: int) -> "Resolution":
        return Resolution(self._t, self._blocks, shift)

    def within(self, most_work: float, most_shift: int = 63) -> "Resolution":
        """The finest from this one on that can be searched in so much work; or the coarsest.

        It goes past `most_shift` only if memory makes it.
        """
        found = self
        while True:
            is_light = found.work.sum() <= most_work or found.shift >= most_shift
            if is_light and found.searchable.all():
                return found
            if (coarser := self.at(found.shift + 1)).shifts.max(initial=0) <= found.shift:
                return found
            found = coarser


def finest_resolution(t: Tables, blocks: Blocks) -> Resolution:
    """The instance's own clock, or the nearest to it that memory allows."""
    own = Resolution(t, blocks)
    return own.at(own.shift_for(_MOST_STRIDES) if t.step_s < 1 else 0).within(math.inf)
