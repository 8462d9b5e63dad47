"""Every start of every span, the turns between them, and the MILP's nodes, which group them."""

from functools import cache

import numpy as np

from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.spans import NONE
from ...geometry.pointing import Pointing
from ...model.setups import TOLERANCE_S, setup_seconds


def start_counts(tables: ProblemData) -> np.ndarray:
    return np.diff(tables.start_begin)


class Starts:
    """Starts are numbered by span and then by time. Those of span n begin at `begin[n]`."""

    def __init__(self, tables: ProblemData) -> None:
        self._instance, self._spans = tables.instance, tables.spans
        counts = start_counts(tables)
        self.begin = tables.start_begin
        self.span = np.repeat(np.arange(len(counts)), counts)
        #: Each start's position in its span.
        self.nth = np.arange(len(self.span)) - self.begin[self.span]
        self.tick = tables.opens[self.span] + self.nth
        self.time_s = tables.spans.grid.seconds(self.tick)
        self.worth = tables.worths_at(self.span, self.tick)
        self._arriving = self._instance.pointing(tables.spans.window[self.span], self.time_s)
        self._leaving = cache(self._attitudes_at_ends)

    def of(self, first_span: int, end_span: int | None = None) -> slice:
        """The starts of one span, or of a range of spans."""
        return slice(self.begin[first_span], self.begin[end_span or first_span + 1])

    def setups_s(self, before: int, after: slice) -> np.ndarray:
        """The turn from each start of span `before` (rows) to each of the starts `after` (columns).

        It is infinite where it does not fit. For a satellite's first turn, `before` is NONE.
        """
        satellite = self._spans.exact.satellite[self.span[after.start]]
        arriving, start_s = self._arriving[None, after], self.time_s[None, after]
        if before != NONE:
            leaving = self._leaving(before)
            gap_s = start_s - leaving.time_s
        elif self._instance.turns_first(satellite):
            leaving, gap_s = self._instance.nadir(satellite, start_s), start_s
        else:
            return np.zeros(start_s.shape)
        needed_s = setup_seconds(self._instance.setups[satellite], leaving, arriving)
        return np.where(gap_s >= needed_s - TOLERANCE_S, needed_s, np.inf)

    def _attitudes_at_ends(self, span: int) -> Pointing:
        end_s = self.time_s[self.of(span), None] + self._spans.exact.duration_s[span]
        return self._instance.pointing(self._spans.window[span], end_s)


class Nodes:
    """A node is a run of up to `stride` starts of one span, with their best worth and least turns.

    So a MILP with a larger stride is smaller, and can only overrate a plan.
    """

    def __init__(self, starts: Starts, stride: int) -> None:
        self._starts, self.stride = starts, stride
        self._first_start = first = np.flatnonzero(starts.nth % stride == 0)
        self.span = starts.span[first]
        self.first_tick, self.first_s = starts.tick[first], starts.time_s[first]
        self.last_tick = np.maximum.reduceat(starts.tick, first)
        self.last_s = np.maximum.reduceat(starts.time_s, first)
        self.worth = np.maximum.reduceat(starts.worth, first)
        #: Span n has the nodes from begin[n] to begin[n + 1].
        self.begin = np.r_[0, np.cumsum(np.bincount(self.span))]

    def __len__(self) -> int:
        return len(self.span)

    def of(self, first_span: int, end_span: int | None = None) -> np.ndarray:
        """The nodes of one span, or of a range of spans."""
        return np.arange(self.begin[first_span], self.begin[end_span or first_span + 1])

    def setups_s(self, before: int, first_span: int, end_span: int) -> np.ndarray:
        """The least turn from each node of span `before` to each node of this range of spans."""
        after = self._starts.of(first_span, end_span)
        setups_s = self._starts.setups_s(before, after)
        columns = self._first_start[self.of(first_span, end_span)] - after.start
        rows = [0] if before == NONE else np.arange(0, len(setups_s), self.stride)
        return np.minimum.reduceat(np.minimum.reduceat(setups_s, rows), columns, axis=1)
