"""Trim windows from both ends, to the starts that belong to some feasible schedule."""

from collections.abc import Sequence
from itertools import pairwise
from operator import le

import numpy as np

from .tables import Tables
from .transitions import TableTransition

_MAX_CACHED_WINDOWS = 100_000


class TrimmedWindows:
    """The starts that each target can have in one order. Lists are by position `k` in that order.

    Attributes
    ----------
    low, high
        The earliest start that the earlier targets allow, and the latest that leaves room
        for the rest.
    has_holes, usable
        If the setup depends on the pointing, only some starts between those are allowed. `usable`
        marks them, for each second of the untrimmed window.
    """

    def __init__(self, tables: Tables, order: tuple[int, ...]) -> None:
        self.order = order
        self.transitions = [tables.transition(i, j) for i, j in pairwise(order)]
        self._opens = [tables.windows[n][0] for n in order]
        self.low = list(self._opens)
        self.high = [tables.windows[n][1] for n in order]
        self.has_holes = tables.setup_varies
        self.usable: list[np.ndarray] = []
        if self.has_holes:
            self.usable = [np.ones(tables.widths[n], bool) for n in order]
            self._trim_each_second()
        else:
            for k, transition in enumerate(self.transitions):
                self.low[k + 1] = transition.earliest(self.low[k])
            for k in reversed(range(len(self.transitions))):
                self.high[k] = self.transitions[k].latest(self.high[k + 1])
            self.feasible: bool = all(map(le, self.low, self.high))

    def _trim_each_second(self) -> None:
        """Keep the starts that can be reached from the first target and lead on to the last."""
        usable = self.usable
        allowed = [one.allowed for one in self.transitions if isinstance(one, TableTransition)]
        for k, pairs in enumerate(allowed):
            usable[k + 1] = pairs[usable[k]].any(axis=0)
        self.feasible = bool(usable[-1].any())
        if not self.feasible:
            return
        for k in reversed(range(len(allowed))):
            usable[k] &= (allowed[k] & usable[k + 1]).any(axis=1)
        for k, seconds in enumerate(usable):
            self.low[k] += int(seconds.argmax())
            self.high[k] -= int(seconds[::-1].argmax())

    def window(self, k: int, previous_start: int) -> tuple[int, int]:
        """The first and last start at position `k`, once the target before it has a start."""
        if k == 0:
            return self.low[0], self.high[0]
        return max(self.low[k], self.transitions[k - 1].earliest(previous_start)), self.high[k]

    def nearest(self, k: int, previous_start: int, start: int) -> int:
        """The second nearest to `start` that can follow `previous_start` and leaves room after."""
        low, high = self.window(k, previous_start)
        if start < low:
            start = low
        elif start > high:
            start = high
        if not self.has_holes:
            return start
        usable = self.usable[k]
        incoming = self.transitions[k - 1] if k > 0 else None
        can_follow = incoming is None or incoming.shortfall(previous_start, start) <= 0
        if can_follow and usable[start - self._opens[k]]:
            return start
        if isinstance(incoming, TableTransition):
            usable = usable & incoming.allowed[previous_start - incoming.first_a]
        seconds = self._opens[k] + np.flatnonzero(usable)
        return int(seconds[abs(seconds - start).argmin()])

    def fit(self, starts: Sequence[int]) -> list[int]:
        """A feasible schedule near `starts`; the same one, if that is feasible in this order."""
        fitted = list(starts)
        previous_start = 0
        for k, n in enumerate(self.order):
            previous_start = fitted[n] = self.nearest(k, previous_start, starts[n])
        return fitted


def trim_windows(tables: Tables, order: tuple[int, ...]) -> TrimmedWindows:
    """Trim the windows for an order. Recent results are cached."""
    cache = tables.memo.setdefault("trimmed", {})
    if order not in cache:
        if len(cache) * tables.size > _MAX_CACHED_WINDOWS:
            cache.clear()
        cache[order] = TrimmedWindows(tables, order)
    return cache[order]
