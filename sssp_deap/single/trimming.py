"""Windows trimmed from both ends: the starts that belong to some feasible schedule."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .tables import Tables
from .transitions import TableLink


class Corridor:
    """The room each target has in one order. Lists go by position in that order.

    Attributes
    ----------
    low, high
        The earliest start that the earlier targets allow, and the latest that leaves room
        for the rest.
    has_holes, alive
        If the setup depends on the pointing, only the starts marked in `alive` are allowed.
    """

    def __init__(self, tables: Tables, order: tuple[int, ...]) -> None:
        self.order = order
        self.links = [tables.link(i, j) for i, j in pairwise(order)]
        self.low = [tables.windows[n][0] for n in order]
        self.high = [tables.windows[n][1] for n in order]
        self.has_holes = tables.constant is None
        self._first = list(self.low)
        self.alive: list[np.ndarray] = []
        if self.has_holes:
            self.feasible = self._trim_any([tables.widths[n] for n in order])
        else:
            for k, link in enumerate(self.links):
                self.low[k + 1] = link.earliest(self.low[k])
            for k in reversed(range(len(self.links))):
                self.high[k] = self.links[k].latest(self.high[k + 1])
            self.feasible = all(map(int.__le__, self.low, self.high))

    def _trim_any(self, widths: list[int]) -> bool:
        alive = self.alive = [np.ones(width, bool) for width in widths]
        allowed = [link.allowed for link in self.links if isinstance(link, TableLink)]
        for k, table in enumerate(allowed):
            alive[k + 1] = table[alive[k]].any(axis=0)
        if not alive[-1].any():
            return False
        for k in reversed(range(len(allowed))):
            alive[k] &= (allowed[k] & alive[k + 1]).any(axis=1)
        for k, seconds in enumerate(alive):
            self.low[k] += int(seconds.argmax())
            self.high[k] -= int(seconds[::-1].argmax())
        return True

    def window(self, k: int, previous: int) -> tuple[int, int]:
        """The TTOW at position `k`, trimmed from both ends."""
        low = max(self.low[k], self.links[k - 1].earliest(previous)) if k else self.low[0]
        return low, self.high[k]

    def nearest(self, k: int, previous: int, start: int) -> int:
        """The start nearest `start` that can follow `previous` and leaves room for the rest."""
        low, high = self.window(k, previous)
        start = low if start < low else high if start > high else start
        if not self.has_holes:
            return start
        link, first = self.links[k - 1] if k else None, self._first[k]
        if self.alive[k][start - first] and (link is None or link.shortfall(previous, start) <= 0):
            return start
        options = self.alive[k]
        if isinstance(link, TableLink):
            options = options & link.allowed[previous - link.first_a]
        seconds = first + np.flatnonzero(options)
        return int(seconds[abs(seconds - start).argmin()])

    def fit(self, starts: Sequence[int]) -> list[int]:
        """A feasible schedule near `starts`; the same one, if that is feasible in this order."""
        fitted, previous = list(starts), 0
        for k, n in enumerate(self.order):
            previous = fitted[n] = self.nearest(k, previous, starts[n])
        return fitted


def corridor_of(tables: Tables, order: tuple[int, ...]) -> Corridor:
    """The corridor of an order. Recent ones are kept."""
    kept = tables.memo.setdefault("corridors", {})
    if order not in kept:
        if len(kept) * tables.size > 100_000:
            kept.clear()
        kept[order] = Corridor(tables, order)
    return kept[order]
