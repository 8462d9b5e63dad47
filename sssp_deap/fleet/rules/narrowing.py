"""What blackouts and a fixed past leave of an instance's windows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...errors import InputError, choice, located, number, show
from .grid import Grid
from .past import Past
from .spans import Spans, outside
from .window import WindowArrays


class Blackout(NamedTuple):
    """No observation of this request on this satellite starts from `first_s` to `last_s`."""

    satellite: str
    id: str
    first_s: float
    last_s: float


class _Narrowed(Protocol):
    """What is read here of an Instance."""

    satellites: tuple[str, ...]
    ids: tuple[str, ...]
    duration_s: int
    blackouts: tuple[Blackout, ...]
    past: Past | None

    @property
    def index(self) -> Mapping[str, int]: ...
    @property
    def grid(self) -> Grid: ...


def blackout_tuple(
    given: Iterable[Blackout], satellites: Sequence[str], ids: Collection[str]
) -> tuple[Blackout, ...]:
    found = []
    for n, row in enumerate(given, 1):
        with located(f"blackout {n}"):
            if not isinstance(row, tuple | list) or len(row) != len(Blackout._fields):
                raise InputError(f"expected (satellite, id, first_s, last_s), not {show(row)}")
            names = choice("satellite", row[0], satellites), choice("request", row[1], ids)
            first_s = number("first_s", row[2])
            found.append(Blackout(*names, first_s, number("last_s", row[3], first_s)))
    return tuple(found)


def narrowed_spans(
    instance: _Narrowed, window: np.ndarray, exact: WindowArrays, with_margin: WindowArrays
) -> Spans:
    """Of these runs of starts. An observation of the past keeps a span, of its one start."""
    names, grid = (instance.satellites, instance.ids), instance.grid
    whole = Spans(window, exact, with_margin, *names, grid)
    if instance.past is None and not instance.blackouts:
        return whole
    source, first, last = _open_pieces(instance, whole)
    fixed = _fixed_pieces(instance.past, whole) if instance.past else np.zeros((2, 0), np.int64)
    safe_first = np.r_[np.maximum(first, whole.margin_ticks.first[source]), fixed[1]]
    safe_last = np.r_[np.minimum(last, whole.margin_ticks.last[source]), fixed[1]]
    source, first, last = np.r_[source, fixed[0]], np.r_[first, fixed[1]], np.r_[last, fixed[1]]
    rows = whole.exact.where(source)
    exact = rows._replace(first_s=grid.seconds(first), last_s=grid.seconds(last))
    with_margin = rows._replace(first_s=grid.seconds(safe_first), last_s=grid.seconds(safe_last))
    is_past = np.arange(len(source)) >= len(source) - len(fixed[0])
    return Spans(whole.window[source], exact, with_margin, *names, grid, is_past)


def _open_pieces(instance: _Narrowed, whole: Spans) -> np.ndarray:
    """Columns of the span that each comes from, and of its first and last tick."""
    exact, grid, past = whole.exact, instance.grid, instance.past or Past(0)
    first, last = (
        np.maximum(whole.exact_ticks.first, grid.next_ticks(past.now_s)),
        whole.exact_ticks.last,
    )
    is_open = (first <= last) & ~np.isin(exact.request, [instance.index[o.id] for o in past.fixed])
    is_open &= ~np.isin(exact.satellite, [instance.satellites.index(name) for name in past.lost])
    barred = defaultdict(list)
    for one in instance.blackouts:
        first_s, last_s = np.clip(one[2:], -1, instance.duration_s + 1)
        barred[one[:2]].append((grid.next_ticks(first_s).item(), grid.ticks(last_s).item()))
    pieces = []
    for span in np.flatnonzero(is_open).tolist():
        own = barred.get((whole.satellites[exact.satellite[span]], whole.ids[exact.request[span]]))
        pieces += [(span, *piece) for piece in outside(first[span], last[span], sorted(own or ()))]
    return np.array(pieces, np.int64).reshape(-1, 3).T


def _fixed_pieces(past: Past, whole: Spans) -> np.ndarray:
    """Columns of the span that holds each observation of the past, and of its start."""
    pieces = []
    for one in past.fixed:
        if (span := whole.holding(one)) is None:
            place = f"{one.id} on {one.satellite} at {one.start_s:.10g} s"
            raise InputError(f"the past has {place}, which lies in no window of this problem")
        pieces.append((span, whole.grid.ticks(one.start_s)))
    return np.array(pieces, np.int64).reshape(-1, 2).T
