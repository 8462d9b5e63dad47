"""The optimum of a tiny instance, by dynamic programming over sets of spans.

It asks the setup model itself and tries every start, so waiting is covered under any rule. Stores
are left out: with one, the optimum found is a bound, and its plan may not be feasible.
"""

from collections.abc import Generator, Iterator
from functools import cache

import numpy as np

from ....model.setups import TOLERANCE_S, setup_seconds
from ...kernels.tables import NONE
from ...tabulating.tables import Tabulated

_MOST_SPANS, _MOST_STARTS = 24, 5000
#: Work is counted in pairs of starts, and each extension counts as at least the first figure.
_EXTENSION_WORK, _STEP_WORK, _MOST_WORK = 10_000, 3e7, 4e8

#: The spans used, as bits, and the last of them.
Key = tuple[int, int]


def is_tiny(tables: Tabulated) -> bool:
    loose = tables.spans.loose
    starts = ((loose.last_s - loose.first_s) // tables.spans.step_s + 1).sum()
    return 0 < len(tables.spans) <= _MOST_SPANS and starts <= _MOST_STARTS


class Exhaustive:
    """For each key, the best worth at each start of its last span. Satellites come in order."""

    def __init__(self, tables: Tabulated) -> None:
        self._tables, self._loose = tables, tables.spans.loose
        self._every = range(len(tables.spans))
        edges = zip(self._loose.first_s, self._loose.last_s + 1, strict=True)
        self.starts_s = [np.arange(first, end, tables.spans.step_s) for first, end in edges]
        windows = zip(tables.spans.window.tolist(), self.starts_s, strict=True)
        self.worth = [tables.instance.worth_of(window, starts_s) for window, starts_s in windows]
        self._best: dict[Key, np.ndarray] = {(0, NONE): np.zeros(1)}
        self.barriers = cache(self._barriers_of)

    def solve(self) -> Generator[None, None, tuple[float, np.ndarray] | None]:
        """Yields now and then. Returns the optimum and its plan, or None if that takes too long."""
        waiting, work, told = list(self._best), 0, 0
        for key in waiting:  # by the number of spans, so each is complete when its turn comes
            for span, barriers in self._extensions(*key):
                reached = (self._best[key][:, None] + barriers).max(axis=0) + self.worth[span]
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
        last = max(self._best, key=lambda key: self._best[key].max())
        return float(self._best[last].max()), self._plan(last)

    def _extensions(self, used: int, last: int) -> Iterator[tuple[int, np.ndarray]]:
        accounts = self._tables.accounts
        members = [span for span in self._every if used >> span & 1]
        rows, uses = accounts.rows[members].ravel(), accounts.uses[members].ravel()
        room = np.r_[accounts.bound_caps, np.inf]
        np.subtract.at(room, rows, uses)
        fitting = (accounts.uses <= room[accounts.rows]).all(axis=1)
        fitting &= ~np.isin(self._loose.request, self._loose.request[members])
        for span in np.flatnonzero(fitting).tolist():
            if (barriers := self.barriers(last, span)) is not None:
                yield span, barriers

    def _barriers_of(self, before: int, after: int) -> np.ndarray | None:
        """For each pair of starts, 0 if it is allowed and else minus infinity. None if none is."""
        instance, window = self._tables.instance, self._tables.spans.window
        satellite, starts_s = self._loose.satellite[after], self.starts_s[after][None, :]
        if before != NONE and self._loose.satellite[before] > satellite:
            return None
        if before != NONE and self._loose.satellite[before] == satellite:
            earlier_s = self.starts_s[before][:, None]
            gap_s = starts_s - earlier_s - self._loose.duration_s[before]
            needed_s = instance.setup_s(window[before], earlier_s, window[after], starts_s)
        elif instance.turns_first(satellite):
            turn = instance.nadir(satellite, starts_s), instance.pointing(window[after], starts_s)
            gap_s, needed_s = starts_s, setup_seconds(instance.setups[satellite], *turn)
        else:
            gap_s = needed_s = starts_s
        allowed = gap_s >= needed_s - TOLERANCE_S
        return np.where(allowed, 0, -np.inf).astype(np.float32) if allowed.any() else None

    def _plan(self, key: Key) -> np.ndarray:
        starts_s, at = self._tables.spans.empty_plan(), int(self._best[key].argmax())
        while key[0]:
            used, span = key[0] & ~(1 << key[1]), key[1]
            starts_s[span] = self.starts_s[span][at]
            options = []
            for earlier in ((used, before) for before in (NONE, *self._every)):
                barriers = self.barriers(earlier[1], span) if earlier in self._best else None
                if barriers is not None:
                    worths = self._best[earlier] + barriers[:, at]
                    options.append((worths.max(), earlier, int(worths.argmax())))
            _, key, at = max(options)
        return self._tables.ticks(starts_s)
