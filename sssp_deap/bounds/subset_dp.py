"""The optimum of a tiny instance, by dynamic programming over sets of spans, as in Held-Karp.

It calls the setup model itself and tries every start, so it is exact even where waiting shortens a
turn. It ignores stores (batteries and memories) and spacings. With those, its optimum is only a
bound, and its plan may be infeasible.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ..engine.kernels.tables import FAR
from ..engine.pausing import Pausable
from ..engine.tables.problem_data import ProblemData
from ..fleet.rules.spans import NONE
from .lagrangian.multipliers import optimistic_corners
from .milp.starts import Starts, start_counts

_MOST_SPANS, _MOST_STARTS = 24, 5000
#: Work is counted in pairs of starts. Extending a state by a span counts as at least the first.
_EXTENSION_WORK, _WORK_BETWEEN_PAUSES, _MOST_WORK = 10_000, 3e7, 4e8

#: A state of the dynamic program: the set of spans used, as bits, and the last of them.
Key = tuple[int, int]


def is_tiny(tables: ProblemData) -> bool:
    return 0 < len(tables.spans) <= _MOST_SPANS and start_counts(tables).sum() <= _MOST_STARTS


class Sequences:
    """Which span can follow which. A plan is one sequence, satellite after satellite."""

    def __init__(self, tables: ProblemData) -> None:
        self._tables, self._spans = tables, tables.spans.exact
        self.starts = Starts(tables)
        apart = tables.links.apart[tables.request]
        #: For each span, its Apart link if that lets only one request be served, and else NONE.
        self._exclusion = np.where(np.r_[tables.links.rows["least"], 0][apart] == FAR, apart, NONE)
        #: For each request that every plan serves, its spans as bits.
        self._certain = [
            sum(1 << span for span in tables.spans.of_request[request].tolist())
            for request in tables.certain
        ]
        self.can_follow = cache(self._can_follow)

    def includes_past(self, used: int) -> bool:
        """Whether these spans serve every request that a fixed past commits a plan to."""
        return all(used & spans for spans in self._certain)

    def following(self, used: int, last: int) -> Iterator[int]:
        """The spans that can extend this state, within its budgets and serving no request twice."""
        accounts = self._tables.accounts
        members = [span for span in range(len(self._tables.spans)) if used >> span & 1]
        room = np.r_[accounts.bound_caps, np.inf]
        np.subtract.at(room, accounts.rows[members].ravel(), accounts.uses[members].ravel())
        fitting = (accounts.uses <= room[accounts.rows]).all(axis=1)
        fitting &= ~np.isin(self._spans.request, self._spans.request[members])
        fitting &= ~np.isin(self._exclusion, self._exclusion[members]) | (self._exclusion == NONE)
        return (span for span in np.flatnonzero(fitting).tolist() if self.can_follow(last, span))

    def _can_follow(self, before: int, after: int) -> bool:
        if before != NONE and self._spans.satellite[before] > self._spans.satellite[after]:
            return False
        return bool(np.isfinite(self.setups_s(before, after)).any())

    def setups_s(self, before: int, after: int) -> np.ndarray:
        """As `Starts.setups_s`. After another satellite's span, there is only one row."""
        if before != NONE and self._spans.satellite[before] < self._spans.satellite[after]:
            before = NONE
        return self.starts.setups_s(before, self.starts.of(after))


class SubsetDp:
    def __init__(self, tables: ProblemData) -> None:
        self._tables = tables
        self._sequences = Sequences(tables)
        self._starts = self._sequences.starts
        #: For each state, the best worth at each start of its last span.
        self._best: dict[Key, np.ndarray] = {(0, NONE): np.zeros(1)}
        self._corners = optimistic_corners(tables)
        self._penalties = cache(self._turn_penalties)

    def solve(self) -> Pausable[tuple[float, np.ndarray] | None]:
        """Return the optimum and its plan, or None if that takes too much work."""
        queue = list(self._best)
        work = work_at_pause = 0
        for used, last in queue:  # Smaller sets come first, so a state is final when it is reached.
            for span in self._sequences.following(used, last):
                penalties = self._penalties(last, span)
                reached = (self._best[used, last][:, None] + penalties).max(axis=0)
                reached = reached + self._starts.worth[self._starts.of(span)]
                work += max(penalties.size, _EXTENSION_WORK)
                if (longer := (used | 1 << span, span)) in self._best:
                    np.maximum(self._best[longer], reached, out=self._best[longer])
                elif np.isfinite(reached).any():
                    self._best[longer] = reached
                    queue.append(longer)
            if work > _MOST_WORK:
                return None
            if work > work_at_pause + _WORK_BETWEEN_PAUSES:
                work_at_pause = work
                yield
        link_bonus = cache(self._link_bonus)
        totals = {
            (used, last): worths.max() + link_bonus(used)
            for (used, last), worths in self._best.items()
            if self._sequences.includes_past(used)
        }
        best = max(totals, key=totals.__getitem__)
        return float(totals[best]), self._backtrack(*best)

    def _link_bonus(self, used: int) -> float:
        """The most that coverage curves add to these spans; -inf if they break a Together link."""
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

    def _turn_penalties(self, before: int, after: int) -> np.ndarray:
        """For each pair of starts of these spans, 0 if the turn fits and otherwise -inf."""
        is_allowed = np.isfinite(self._sequences.setups_s(before, after))
        return np.where(is_allowed, 0, -np.inf).astype(np.float32)

    def _backtrack(self, used: int, last: int) -> np.ndarray:
        """Recover the starts of the best plan that ends in this state."""
        starts = self._tables.spans.empty_plan()
        nth_start = int(self._best[used, last].argmax())
        while used:
            starts[last] = self._starts.tick[self._starts.of(last)][nth_start]
            used &= ~(1 << last)
            options = []
            for before in (NONE, *range(len(starts))):
                if (used, before) in self._best and self._sequences.can_follow(before, last):
                    worths = self._best[used, before] + self._penalties(before, last)[:, nth_start]
                    options.append((worths.max(), before, int(worths.argmax())))
            _, last, nth_start = max(options)
        return starts
