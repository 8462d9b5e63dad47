"""The optimum of a tiny instance, by dynamic programming over sets of spans.

It asks the setup model itself and tries every start, so waiting is covered under any rule. Stores
and spacings are left out: with one, the optimum found is a bound, and its plan may not be feasible.
"""

from collections.abc import Generator, Iterator
from functools import cache

import numpy as np

from ..engine.kernels.tables import FAR
from ..engine.tables.problem_data import ProblemData
from ..fleet.rules.spans import NONE
from .lagrangian.multipliers import hopeful_corners
from .milp.starts import Starts, start_counts

_MOST_SPANS, _MOST_STARTS = 24, 5000
#: Work is counted in pairs of starts, and each extension counts as at least the first figure.
_EXTENSION_WORK, _STEP_WORK, _MOST_WORK = 10_000, 3e7, 4e8

#: The spans used, as bits, and the last of them.
Key = tuple[int, int]


def is_tiny(tables: ProblemData) -> bool:
    return 0 < len(tables.spans) <= _MOST_SPANS and start_counts(tables).sum() <= _MOST_STARTS


class Sequences:
    """Which span can follow which, with satellites in order."""

    def __init__(self, tables: ProblemData) -> None:
        self._tables, self._loose = tables, tables.spans.exact
        self.starts = Starts(tables)
        apart = tables.links.apart[tables.request]
        #: For each span, its Apart if that lets only one be served.
        self._exclusion = np.where(np.r_[tables.links.rows["least"], 0][apart] == FAR, apart, NONE)
        #: For each request that every plan serves, its spans as bits.
        self._certain = [
            sum(1 << span for span in tables.spans.of_request[request].tolist())
            for request in tables.certain
        ]
        self.can_follow = cache(self._can_follow)

    def has_the_past(self, used: int) -> bool:
        return all(used & spans for spans in self._certain)

    def following(self, used: int, last: int) -> Iterator[int]:
        """The spans that a plan with this key could go on to."""
        accounts = self._tables.accounts
        members = [span for span in range(len(self._tables.spans)) if used >> span & 1]
        rows, uses = accounts.rows[members].ravel(), accounts.uses[members].ravel()
        room = np.r_[accounts.bound_caps, np.inf]
        np.subtract.at(room, rows, uses)
        fitting = (accounts.uses <= room[accounts.rows]).all(axis=1)
        fitting &= ~np.isin(self._loose.request, self._loose.request[members])
        fitting &= ~np.isin(self._exclusion, self._exclusion[members]) | (self._exclusion == NONE)
        return (span for span in np.flatnonzero(fitting).tolist() if self.can_follow(last, span))

    def _can_follow(self, before: int, after: int) -> bool:
        if before != NONE and self._loose.satellite[before] > self._loose.satellite[after]:
            return False
        return bool(np.isfinite(self.setups_s(before, after)).any())

    def setups_s(self, before: int, after: int) -> np.ndarray:
        """As `Starts.setups_s`. After another satellite's span, there is only one row."""
        if before != NONE and self._loose.satellite[before] < self._loose.satellite[after]:
            before = NONE
        return self.starts.setups_s(before, self.starts.of(after))


class Exhaustive:
    """For each key, the best worth at each start of its last span."""

    def __init__(self, tables: ProblemData) -> None:
        self._tables, self._sequences = tables, Sequences(tables)
        self._every = range(len(tables.spans))
        self._starts = self._sequences.starts
        self._best: dict[Key, np.ndarray] = {(0, NONE): np.zeros(1)}
        self._barriers = cache(self._barriers_of)
        self._corners, self._added = hopeful_corners(tables), cache(self._added_by_links)

    def solve(self) -> Generator[None, None, tuple[float, np.ndarray] | None]:
        """Yields now and then. Returns the optimum and its plan, or None if that takes too long."""
        waiting, work, told = list(self._best), 0, 0
        for key in waiting:  # by the number of spans, so each is complete when its turn comes
            for span in self._sequences.following(*key):
                barriers = self._barriers(key[1], span)
                reached = (self._best[key][:, None] + barriers).max(axis=0)
                reached = reached + self._starts.worth[self._starts.of(span)]
                work += max(barriers.size, _EXTENSION_WORK)
                if (longer := (key[0] | 1 << span, span)) in self._best:
                    np.maximum(self._best[longer], reached, out=self._best[longer])
                elif np.isfinite(reached).any():
                    self._best[longer] = reached
                    waiting.append(longer)
            if work > _MOST_WORK:
                return None
            if work > told + _STEP_WORK:
                told = work
                yield
        whole = (key for key in self._best if self._sequences.has_the_past(key[0]))
        totals = {key: self._best[key].max() + self._added(key[0]) for key in whole}
        last = max(totals, key=totals.__getitem__)
        return float(totals[last]), self._plan(last)

    def _added_by_links(self, used: int) -> float:
        """The most that curves add to a plan of these spans; minus infinity if it breaks a pair."""
        tables, links = self._tables, self._tables.links
        if not len(links):
            return 0.0
        is_used = (used >> np.arange(len(tables.spans)) & 1).astype(bool)
        if (links.have_partners(is_used) != is_used).any():
            return -np.inf
        request = tables.request[is_used]
        served = np.bincount(links.coverage[request] + 1, tables.request_worths[request])[1:]
        curves = (self._corners[links.curve_of(row)] for row in np.flatnonzero(served).tolist())
        pairs = zip(served[served != 0], curves, strict=True)
        return sum(np.interp(worth, curve["served"], curve["bonus"]) for worth, curve in pairs)

    def _barriers_of(self, before: int, after: int) -> np.ndarray:
        """For each pair of starts, 0 if it is allowed and else minus infinity."""
        is_allowed = np.isfinite(self._sequences.setups_s(before, after))
        return np.where(is_allowed, 0, -np.inf).astype(np.float32)

    def _plan(self, key: Key) -> np.ndarray:
        starts, at = self._tables.spans.empty_plan(), int(self._best[key].argmax())
        while key[0]:
            used, span = key[0] & ~(1 << key[1]), key[1]
            starts[span] = self._starts.tick[self._starts.of(span)][at]
            options = []
            for earlier in ((used, before) for before in (NONE, *self._every)):
                if earlier in self._best and self._sequences.can_follow(earlier[1], span):
                    worths = self._best[earlier] + self._barriers(earlier[1], span)[:, at]
                    options.append((worths.max(), earlier, int(worths.argmax())))
            _, key, at = max(options)
        return starts
