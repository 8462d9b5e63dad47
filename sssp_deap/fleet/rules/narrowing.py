"""Blackouts, and what they and a fixed past leave of an instance's spans."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError, choice, located, number, show
from ...limits import MAX_HORIZON_S
from .past import Past
from .spans import Spans, outside
from .window import WindowArrays


class Blackout(NamedTuple):
    """No observation of this request on this satellite starts from `first_s` to `last_s`."""

    satellite: str
    id: str
    first_s: float
    last_s: float


def blackout_tuple(
    rows: Iterable[object], satellites: Sequence[str], ids: Collection[str]
) -> tuple[Blackout, ...]:
    blackouts = []
    for n, row in enumerate(rows, 1):
        with located(f"blackout {n}"):
            if not isinstance(row, tuple | list) or len(row) != len(Blackout._fields):
                raise InputError(f"expected (satellite, id, first_s, last_s), not {show(row)}")
            names = choice("satellite", row[0], satellites), choice("request", row[1], ids)
            first_s = number("first_s", row[2])
            blackouts.append(Blackout(*names, first_s, number("last_s", row[3], first_s)))
    return tuple(blackouts)


def narrow_spans(spans: Spans, blackouts: Sequence[Blackout], past: Past | None) -> Spans:
    """Remove the starts that are ruled out. Each fixed observation gets a span of its one start."""
    if past is None and not blackouts:
        return spans
    past = past or Past(now_s=0)
    source, first, last = _open_pieces(spans, blackouts, past)
    fixed_source, fixed_start = _fixed_pieces(spans, past)
    all_sources = np.r_[source, fixed_source]

    def with_ticks(first: np.ndarray, last: np.ndarray) -> WindowArrays:
        first_s, last_s = (spans.grid.seconds(np.r_[edge, fixed_start]) for edge in (first, last))
        return spans.exact.where(all_sources)._replace(first_s=first_s, last_s=last_s)

    exact = with_ticks(first, last)
    margin = spans.margin_ticks
    safe = with_ticks(first.clip(min=margin.first[source]), last.clip(max=margin.last[source]))
    is_past = np.arange(len(all_sources)) >= len(source)
    window = spans.window[all_sources]
    return Spans(window, exact, safe, spans.satellites, spans.ids, spans.grid, is_past)


def _open_pieces(spans: Spans, blackouts: Sequence[Blackout], past: Past) -> np.ndarray:
    """The ranges that can still be chosen, as three rows: their spans, first and last ticks."""
    exact, grid = spans.exact, spans.grid
    first = np.maximum(spans.exact_ticks.first, grid.next_ticks(past.now_s))
    last = spans.exact_ticks.last
    barred = defaultdict(list)
    for satellite, name, *edges_s in blackouts:
        first_s, last_s = np.clip(edges_s, -1, MAX_HORIZON_S + 1)
        barred[satellite, name].append((grid.next_ticks(first_s).item(), grid.ticks(last_s).item()))
    served = {observation.id for observation in past.fixed}
    pieces = []
    for span in np.flatnonzero(first <= last).tolist():
        satellite, name = spans.satellites[exact.satellite[span]], spans.ids[exact.request[span]]
        if name not in served and satellite not in past.lost:
            taken = sorted(barred.get((satellite, name), ()))
            pieces += [(span, *piece) for piece in outside(first[span], last[span], taken)]
    return np.array(pieces, np.int64).reshape(-1, 3).T


def _fixed_pieces(spans: Spans, past: Past) -> np.ndarray:
    """The fixed observations, as two rows: their spans and their starts."""
    pieces = []
    for fixed in past.fixed:
        if (span := spans.span_of(fixed)) is None:
            place = f"{fixed.id} on {fixed.satellite} at {fixed.start_s:.10g} s"
            raise InputError(f"the past has {place}, which lies in no window of this problem")
        pieces.append((span, spans.grid.ticks(fixed.start_s)))
    return np.array(pieces, np.int64).reshape(-1, 2).T
