"""The starts that the programme chooses among: one by one, or in strides."""

import numpy as np

from ...fleet.rules.spans import NONE
from .starts import Starts


class Nodes:
    """A node is a run of one span's starts, and has the best of each: worth, and turns.

    So a programme over wider nodes can only overrate a plan.
    """

    def __init__(self, starts: Starts, stride: int) -> None:
        self._starts, self.stride = starts, stride
        self._first_start = first = np.flatnonzero(starts.nth % stride == 0)
        self.span, self.first_tick = starts.span[first], starts.tick[first]
        self.first_s = starts.time_s[first]
        self.last_s = np.maximum.reduceat(starts.time_s, first)
        self.last_tick = np.maximum.reduceat(starts.tick, first)
        self.worth = np.maximum.reduceat(starts.worth, first)
        #: Span n has the nodes from begin[n] to begin[n + 1].
        self.begin = np.r_[0, np.cumsum(np.bincount(self.span))]

    def __len__(self) -> int:
        return len(self.span)

    def of(self, first_span: int, end_span: int | None = None) -> np.ndarray:
        return np.arange(self.begin[first_span], self.begin[end_span or first_span + 1])

    def setups_s(self, before: int, first_span: int, end_span: int) -> np.ndarray:
        """The least turn from each node of `before` to each of these spans; see `Starts`."""
        after = self._starts.of(first_span, end_span)
        setups_s = self._starts.setups_s(before, after)
        columns = self._first_start[self.of(first_span, end_span)] - after.start
        rows = [0] if before == NONE else np.arange(0, len(setups_s), self.stride)
        return np.minimum.reduceat(np.minimum.reduceat(setups_s, rows), columns, axis=1)
