"""Spans, which are what the searches take in place of windows, and the genes that number them.

A span is a range of allowed starts within one window. A window has one span, unless another
window, a blackout or a fixed past takes some of its starts.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ...errors import InputError, show
from .grid import Grid
from .window import Observation, WindowArrays

#: No start, no span or no label. In an array of starts, it marks a span that is not used.
NONE = -1


def remove_overlaps(windows: WindowArrays, grid: Grid) -> tuple[np.ndarray, WindowArrays]:
    """Cut windows so that no observation lies in two. Returns each piece's window, and the pieces.

    The heaviest window keeps a start that several have. Among equals, the first does.
    """
    ticks = windows.in_ticks(grid)
    keys = np.array([windows.satellite, windows.request, ticks.duration]).T.tolist()
    taken_by_key: dict[tuple[int, ...], list[tuple[int, int]]] = {}
    pieces = []
    for window in np.argsort(-windows.weight, kind="stable").tolist():
        taken = taken_by_key.setdefault(tuple(keys[window]), [])
        first, last = ticks.first.item(window), ticks.last.item(window)
        pieces += [(window, *piece) for piece in outside(first, last, sorted(taken))]
        taken.append((first, last))
    source, firsts, lasts = np.array(sorted(pieces), np.int64).reshape(-1, 3).T
    kept = windows.where(source)._replace(first_s=grid.seconds(firsts), last_s=grid.seconds(lasts))
    return source, kept


def outside(first: int, last: int, taken: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Yield the parts of a range that are in none of the sorted ranges `taken`. Ends count."""
    for begin, end in taken:
        if begin <= end and begin <= last and end >= first:
            if first < begin:
                yield first, begin - 1
            first = end + 1
    if first <= last:
        yield first, last


class Spans:
    """The spans of an instance, sorted by satellite and first start.

    The searches hold a plan as an array `starts`, with the tick chosen in each span, or NONE.
    `exact` has every start that the rules allow. Plans are made from `with_margin`, whose spans
    may keep a safety margin at each end, and so may be empty.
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
        self.window = window[order]
        self.exact = exact.where(order)
        self.with_margin = with_margin.where(order)
        self.satellites, self.ids, self.grid = satellites, ids, grid
        self.exact_ticks = self.exact.in_ticks(grid)
        self.margin_ticks = self.with_margin.in_ticks(grid)
        #: The spans that hold an observation of a fixed past, which every plan has.
        self.past = np.zeros(0, np.int64) if is_past is None else np.flatnonzero(is_past[order])
        #: Satellite s has the spans begin[s] to begin[s + 1].
        self.begin = np.searchsorted(self.exact.satellite, np.arange(len(satellites) + 1))
        #: Whether each request has any span.
        self.visible = np.bincount(self.exact.request, minlength=len(ids)) > 0

        # An opportunity is one start in one span. All are numbered by request, span and start,
        # and each `_base` below holds the first number. A gene counts from its request's first.
        request, sizes = self.with_margin.request, self.margin_ticks.counts
        self.by_request = np.lexsort((self.with_margin.first_s, request))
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
        """The pass of each span, numbered through the whole fleet."""
        passes = np.c_[self.exact.satellite, self.exact.pass_number]
        return np.unique(passes, axis=0, return_inverse=True)[1].reshape(-1)

    def empty_plan(self) -> np.ndarray:
        """The starts of a plan that has nothing but the fixed past."""
        starts = np.full(len(self), NONE, np.int64)
        starts[self.past] = self.exact_ticks.first[self.past]
        return starts

    def starts_s(self, span: int) -> np.ndarray:
        """Every start that the rules allow in a span."""
        ticks = self.exact_ticks
        return self.grid.seconds(np.arange(ticks.first[span], ticks.last[span] + 1))

    def decode(self, individual: object) -> tuple[np.ndarray, int]:
        """Turn genes into starts. Also returns how many genes are past their last opportunity."""
        try:
            genes = np.rint(np.array(individual, float))
        except (TypeError, ValueError):
            raise InputError(f"genes are numbers, unlike {show(individual)}") from None
        if genes.shape != self.counts.shape:
            raise InputError(f"the individual has {genes.size} genes for {len(self.ids)} requests")
        is_too_large = genes >= self.counts
        request = np.flatnonzero((genes >= 0) & ~is_too_large)
        number = self._request_base[request] + genes[request].astype(np.int64)
        rank = np.searchsorted(self._sorted_base, number, "right") - 1
        span = self.by_request[rank]
        starts = self.empty_plan()
        starts[span] = self.margin_ticks.first[span] + number - self._sorted_base[rank]
        return starts, int(is_too_large.sum())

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
        """The observations in the spans `used`, given one start for each."""
        ticks = starts, starts + self.exact_ticks.duration[used]
        columns = self.exact.satellite[used], self.exact.request[used], *self.grid.seconds(ticks)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [
            Observation(self.satellites[satellite], self.ids[request], start_s, end_s)
            for satellite, request, start_s, end_s in rows
        ]

    @cached_property
    def of_request(self) -> list[np.ndarray]:
        """The spans of each request, earliest first."""
        ends = np.cumsum(np.bincount(self.exact.request, minlength=len(self.ids)))
        return np.split(self.by_request, ends[:-1])

    @cached_property
    def _of_id(self) -> dict[str, np.ndarray]:
        return dict(zip(self.ids, self.of_request, strict=True))

    def span_of(self, observation: Observation) -> int | None:
        """The span that an observation lies in, if there is one."""
        satellite, name, start_s, end_s = observation
        length_s = self.grid.snap(end_s - start_s)
        start_s = self.grid.snap(start_s)
        exact = self.exact
        for span in self._of_id.get(name, np.zeros(0)).tolist():
            is_inside = exact.first_s[span] <= start_s <= exact.last_s[span]
            is_as_long = length_s == exact.duration_s[span]
            if is_inside and is_as_long and self.satellites[exact.satellite[span]] == satellite:
                return span
        return None

    def plan_of(self, observations: Sequence[Observation]) -> np.ndarray:
        """Turn observations into starts. One that lies in no span is left out."""
        starts_s = np.full(len(self), np.nan)
        for observation in observations:
            if (span := self.span_of(observation)) is not None:
                starts_s[span] = observation.start_s
        used = np.isfinite(starts_s)
        starts = self.empty_plan()
        starts[used] = self.grid.ticks(starts_s[used])
        return starts
