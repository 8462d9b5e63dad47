"""An instance's windows as the searches take them, and the genes that number their starts."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import InputError, show
from .grid import Grid
from .window import Observation, WindowArrays

#: No start, no span or no label. In an array of starts, it marks a span that is not used.
NONE = -1


def disjoint(arrays: WindowArrays, grid: Grid) -> tuple[np.ndarray, WindowArrays]:
    """Pieces of the windows, and the window that each comes from.

    Where one observation would lie in several windows, the heaviest holds it; of equals, the first.
    """
    rivals: dict[tuple[int, ...], list[tuple[int, int]]] = {}
    ticks = arrays.in_ticks(grid)
    keys = np.array([arrays.satellite, arrays.request, ticks.duration]).T.tolist()
    pieces = []
    for window in np.argsort(-arrays.weight, kind="stable").tolist():
        taken = rivals.setdefault(tuple(keys[window]), [])
        whole = ticks.first.item(window), ticks.last.item(window)
        pieces += [(window, *piece) for piece in outside(*whole, sorted(taken))]
        taken.append(whole)
    source, *edges = np.array(sorted(pieces), np.int64).reshape(-1, 3).T
    first_s, last_s = map(grid.seconds, edges)
    return source, arrays.where(source)._replace(first_s=first_s, last_s=last_s)


def outside(first: int, last: int, taken: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The pieces of a run that are in none of these, which are sorted."""
    for begin, end in taken:
        if begin <= end and begin <= last and end >= first:
            if first < begin:
                yield first, begin - 1
            first = end + 1
    if first <= last:
        yield first, last


class Spans:
    """Runs of starts, sorted by satellite and first start. Each lies in one window.

    A plan is an array with the tick chosen in each span, or UNUSED. `exact` has every start that
    the rules allow. Plans are made from `with_margin`, which may keep a margin, and may be empty.
    """

    def __init__(
        self,
        window: np.ndarray,
        exact: WindowArrays,
        with_margin: WindowArrays,
        satellites: Sequence[str],
        ids: Sequence[str],
        grid: Grid,
        is_past: np.ndarray | None = None,
    ) -> None:
        order = np.lexsort((exact.first_s, exact.satellite))
        self.window, self.exact, self.with_margin = (
            window[order],
            exact.where(order),
            with_margin.where(order),
        )
        self.satellites, self.ids, self.grid = satellites, ids, grid
        self.exact_ticks, self.margin_ticks = (
            self.exact.in_ticks(grid),
            self.with_margin.in_ticks(grid),
        )
        #: Those that hold an observation of a fixed past, which every plan has.
        self.past = np.zeros(0, np.int64) if is_past is None else np.flatnonzero(is_past[order])
        #: Satellite s has the spans begin[s] to begin[s + 1].
        self.begin = np.searchsorted(self.exact.satellite, np.arange(len(satellites) + 1))
        self.visible = np.bincount(self.exact.request, minlength=len(ids)) > 0

        request, sizes = self.with_margin.request, self.margin_ticks.counts
        self.by_request = np.lexsort((self.with_margin.first_s, request))
        #: A request's opportunities are numbered by span, earliest first, and then by start.
        self.counts = np.bincount(request, sizes, len(ids)).astype(np.int64)
        self._request_base = np.cumsum(self.counts) - self.counts
        self._sorted_base = np.cumsum(sizes[self.by_request]) - sizes[self.by_request]
        self._gene_base = np.empty(len(request), np.int64)
        self._gene_base[self.by_request] = self._sorted_base
        self._gene_base -= self._request_base[request]

    def __len__(self) -> int:
        return len(self.window)

    @cached_property
    def pass_index(self) -> np.ndarray:
        """For each span, its pass, as numbered through the whole fleet."""
        passes = np.c_[self.exact.satellite, self.exact.pass_number]
        return np.unique(passes, axis=0, return_inverse=True)[1].reshape(-1)

    def empty_plan(self) -> np.ndarray:
        """It has the past, if there is one."""
        starts = np.full(len(self), NONE, np.int64)
        starts[self.past] = self.exact_ticks.first[self.past]
        return starts

    def starts_s(self, span: int) -> np.ndarray:
        """All that the rules allow in it."""
        ticks = self.exact_ticks
        return self.grid.seconds(np.arange(ticks.first[span], ticks.last[span] + 1))

    def decode(self, individual: Any) -> tuple[np.ndarray, int]:
        """Genes as a plan, and how many genes stand for no opportunity."""
        try:
            genes = np.rint(np.array(individual, float))
        except (TypeError, ValueError):
            raise InputError(f"genes are numbers, unlike {show(individual)}") from None
        if genes.shape != self.counts.shape:
            raise InputError(f"the individual has {genes.size} genes for {len(self.ids)} requests")
        wild = genes >= self.counts
        request = np.flatnonzero((genes >= 0) & ~wild)
        number = self._request_base[request] + genes[request].astype(np.int64)
        rank = np.searchsorted(self._sorted_base, number, "right") - 1
        span, starts = self.by_request[rank], self.empty_plan()
        starts[span] = self.margin_ticks.first[span] + number - self._sorted_base[rank]
        return starts, int(wild.sum())

    def encode(self, starts: np.ndarray) -> list[int]:
        used = np.flatnonzero(starts != NONE)
        offset = starts[used] - self.margin_ticks.first[used]
        genes = np.full(len(self.ids), -1)
        genes[self.with_margin.request[used]] = self._gene_base[used] + offset
        return genes.tolist()

    def in_order(self, starts: np.ndarray) -> np.ndarray:
        """The spans that a plan uses, by satellite and start."""
        used = np.flatnonzero(starts != NONE)
        return used[np.lexsort((starts[used], self.exact.satellite[used]))]

    def observations(self, starts: np.ndarray) -> list[Observation]:
        used = self.in_order(starts)
        return self.observations_at(used, starts[used])

    def observations_at(self, used: np.ndarray, starts: np.ndarray) -> list[Observation]:
        """In these spans, at the ticks beside them."""
        ticks = starts, starts + self.exact_ticks.duration[used]
        columns = self.exact.satellite[used], self.exact.request[used], *self.grid.seconds(ticks)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [
            Observation(self.satellites[satellite], self.ids[request], start_s, end_s)
            for satellite, request, start_s, end_s in rows
        ]

    @cached_property
    def of_request(self) -> list[np.ndarray]:
        """The spans of each, earliest first."""
        ends = np.cumsum(np.bincount(self.exact.request, minlength=len(self.ids)))
        return np.split(self.by_request, ends[:-1])

    @cached_property
    def _of_id(self) -> dict[str, np.ndarray]:
        return dict(zip(self.ids, self.of_request, strict=True))

    def holding(self, one: Observation) -> int | None:
        """The span that holds an observation."""
        exact, start_s = self.exact, self.grid.snapped(one.start_s)
        length_s = self.grid.snapped(one.end_s - one.start_s)
        for span in self._of_id.get(one.id, np.zeros(0)).tolist():
            inside = exact.first_s[span] <= start_s <= exact.last_s[span]
            lasts = length_s == exact.duration_s[span]
            if inside and lasts and self.satellites[exact.satellite[span]] == one.satellite:
                return span
        return None

    def plan_of(self, observations: Sequence[Observation]) -> np.ndarray:
        """The observations that lie in a span, as a plan."""
        starts_s = np.full(len(self), np.nan)
        for one in observations:
            if (span := self.holding(one)) is not None:
                starts_s[span] = one.start_s
        starts, used = self.empty_plan(), np.isfinite(starts_s)
        starts[used] = self.grid.ticks(starts_s[used])
        return starts
