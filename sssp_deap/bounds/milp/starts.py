"""Every start of every span, and the turns between them, by the setup model itself."""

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
        #: Each start's place in its span.
        self.nth = np.arange(len(self.span)) - self.begin[self.span]
        self.tick = tables.opens[self.span] + self.nth
        self.time_s = tables.spans.grid.seconds(self.tick)
        self.worth = tables.worths_at(self.span, self.tick)
        self._arriving = self._instance.pointing(tables.spans.window[self.span], self.time_s)
        self._leaving = cache(self._attitudes_at_ends)

    def of(self, first_span: int, end_span: int | None = None) -> slice:
        return slice(self.begin[first_span], self.begin[end_span or first_span + 1])

    def setups_s(self, before: int, after: slice) -> np.ndarray:
        """A row for each start of span `before`, and a column for each of the starts `after`.

        It is infinite where the turn does not fit. Before a satellite's first, `before` is NONE.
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
