"""From a real orbit and a list of places to windows, single passes, and a Problem."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np

from ..errors import InfeasibleError, InputError
from ..geometry.elements import Elements
from ..geometry.orbits import Sgp4Orbit
from ..geometry.windows import Intervals, pass_edges, split_at
from ..model.horizon import horizon_s
from ..model.satellite import Satellite
from ..model.sight import longest_window_of_each, start_spans, starts_and_closings, why_unseen
from ..model.summary import grouped_reasons
from ..model.target import Target, as_points, target_tuple
from ..times import iso, utc
from .problem import Problem
from .subset import select_targets

if TYPE_CHECKING:
    from skyfield.api import EarthSatellite

#: A window up to this long is not cut where one pass ends and the next begins.
_WHOLE_WINDOW_S = 1800


class Window(NamedTuple):
    """The first and last whole second at which imaging of a target can start."""

    satellite: str
    id: str
    start: datetime
    end: datetime
    start_s: int
    end_s: int

    def to_dict(self) -> dict[str, object]:
        return self._asdict() | {"start": iso(self.start), "end": iso(self.end)}


#: The keys of `Windows.rows`.
COLUMNS = *Window._fields, "open_s", "close_s", "duration_s", "weight"


@dataclass(frozen=True, eq=False)
class Pass:
    """Half a revolution, from one extreme of latitude to the other, that sees some target.

    `number` counts such passes from 1. `start` and `end` are those of its windows.
    """

    number: int
    direction: str
    start: datetime
    end: datetime
    ids: tuple[str, ...]
    span_s: tuple[int, int] = field(repr=False)

    def to_dict(self) -> dict[str, object]:
        times = {"start": iso(self.start), "end": iso(self.end)}
        return {"pass": self.number, "direction": self.direction, **times, "targets": len(self.ids)}


class Windows(Sequence[Window]):
    """Every opportunity of one satellite over a horizon, in order of time. See `find_windows`."""

    def __init__(
        self,
        orbit: Sgp4Orbit,
        satellite: Satellite,
        targets: tuple[Target, ...],
        duration_s: int,
        spans: Intervals,
        closing_s: np.ndarray,
    ) -> None:
        self.orbit = orbit
        self.satellite = satellite
        self.targets = targets
        self._duration_s = duration_s
        order = np.argsort(spans.first_s, kind="stable")
        self._spans, self._closing_s = spans.where(order), closing_s[order]

    def __len__(self) -> int:
        return len(self._spans.site)

    @overload
    def __getitem__(self, k: int) -> Window: ...
    @overload
    def __getitem__(self, k: slice) -> list[Window]: ...
    def __getitem__(self, k: int | slice) -> Window | list[Window]:
        if isinstance(k, slice):
            return [self[n] for n in range(len(self))[k]]
        site, first, last = (column.item(k) for column in self._spans)
        start, end = self._time_of(first), self._time_of(last)
        return Window(self.orbit.elements.name, self.targets[site].id, start, end, first, last)

    def rows(self) -> Iterator[dict[str, object]]:
        """The rows that `save` writes. A whole observation fits from `open_s` to `close_s`."""
        for k, window in enumerate(self):
            target = self.targets[self._spans.site[k]]
            in_view = {"open_s": window.start_s, "close_s": self._closing_s.item(k)}
            request = {"duration_s": target.duration_s, "weight": target.weight}
            yield window.to_dict() | in_view | request

    def _time_of(self, second: int) -> datetime:
        return self.orbit.start + timedelta(seconds=second)

    def passes(self) -> list[Pass]:
        """The passes that see a target. A window belongs to the pass that holds its middle."""
        edges = pass_edges(self.orbit, self._duration_s)
        ends = [*(edges[1:] - 1).tolist(), self._duration_s]
        found: list[Pass] = []
        for k, seen in self._windows_by_pass(edges):
            begin, end = int(edges[k]), ends[k]
            first, last = int(seen.first_s.min()), int(seen.last_s.max())
            (begin_lat, end_lat), _ = self.orbit.subpoint([begin, end])
            direction = "ascending" if end_lat > begin_lat else "descending"
            times = self._time_of(first), self._time_of(last)
            ids = tuple(self.targets[n].id for n in np.unique(seen.site).tolist())
            span_s = min(begin, first), max(end, last)
            found.append(Pass(len(found) + 1, direction, *times, ids, span_s))
        return found

    def _windows_by_pass(self, edges: np.ndarray) -> Iterator[tuple[int, Intervals]]:
        """The index in `edges` of each pass that has windows, with those windows."""
        is_short = self._spans.last_s - self._spans.first_s <= _WHOLE_WINDOW_S
        whole = self._spans.where(is_short)
        pass_of_whole = np.searchsorted(edges, (whole.first_s + whole.last_s) // 2, "right") - 1
        cut, pass_of_cut = split_at(self._spans.where(~is_short), edges)
        pieces = Intervals(*np.concatenate([whole, cut], axis=1))
        pass_of = np.r_[pass_of_whole, pass_of_cut]
        by_pass = np.argsort(pass_of, kind="stable")
        used, begins = np.unique(pass_of[by_pass], return_index=True)
        return zip(used.tolist(), map(pieces.where, np.split(by_pass, begins[1:])), strict=False)

    def chosen_pass(self, number: int | None = None) -> Pass:
        """Pass `number`, or the first of those that see most targets."""
        passes = self.passes()
        if not passes:
            reasons = grouped_reasons(list(self._why_absent(set()).items()), 10)
            raise InfeasibleError("\n".join(["no pass in the horizon sees any target", *reasons]))
        if number is None:
            return max(passes, key=lambda found: len(found.ids))
        if isinstance(number, bool) or number not in range(1, len(passes) + 1):
            raise InputError(f"there is no pass {number}: the passes are 1 to {len(passes)}")
        return passes[int(number) - 1]

    def problem(self, number: int | None = None, name: str | None = None) -> Problem:
        """One pass as a Problem: by default, the pass that sees most targets.

        Targets go in order of closest approach. If they do not all fit, the heaviest set that
        does is kept. The rest are in the problem's `left_out`, each with its reason.
        """
        chosen = self.chosen_pass(number)
        ids = set(chosen.ids)
        seen = [target for target in self.targets if target.id in ids]
        orbit, satellite, span_s = self.orbit, self.satellite, chosen.span_s
        windows = longest_window_of_each(start_spans(orbit, satellite, seen, span_s))
        order = sorted(windows, key=lambda n: (sum(windows[n]), n))  # by the windows' middles
        targets = [seen[n] for n in order]
        kept, reasons = select_targets(orbit, satellite, targets, [windows[n] for n in order])
        reasons |= self._why_absent(ids)
        left_out = tuple((t.id, reasons[t.id]) for t in self.targets if t.id in reasons)
        name = name or f"{orbit.elements.name} pass {chosen.number}"
        return Problem(orbit, satellite, tuple(kept), name=name, span_s=span_s, left_out=left_out)

    def _why_absent(self, present: set[str]) -> dict[str, str]:
        """For each target that is not among the ids `present` in a pass, the reason."""
        first_pass: dict[str, int] = {}
        for found in reversed(self.passes()):
            first_pass |= dict.fromkeys(found.ids, found.number)
        unseen = [target for target in self.targets if target.id not in first_pass]
        causes = why_unseen(self.orbit, self.satellite, unseen, (0, self._duration_s))
        reasons = {target.id: cause for target, cause in zip(unseen, causes, strict=True)}
        for name, number in first_pass.items():
            if name not in present:
                reasons[name] = f"not seen in this pass, but in pass {number}"
        return reasons


def find_windows(
    orbit: "Elements | EarthSatellite",
    targets: Sequence[Target],
    start: datetime | str,
    hours: float,
    satellite: Satellite | None = None,
    *,
    progress: bool = False,
) -> Windows:
    """Find when a real satellite can start imaging each target.

    Parameters
    ----------
    orbit
        From `read_orbit`, or a Skyfield ``EarthSatellite``.
    start, hours
        The horizon. Windows are cut at both of its ends.
    satellite
        The sensor and its rules; by default optical, to 45 degrees off nadir.
    """
    duration_s = horizon_s(hours)
    places = as_points(target_tuple(targets))
    if any(target.window_s for target in places):
        places = tuple(dataclasses.replace(target, window_s=None) for target in places)
    sgp4_orbit = Sgp4Orbit(orbit, utc("start", start))
    sgp4_orbit.vet(duration_s)
    satellite = satellite or Satellite()
    spans, closing_s = starts_and_closings(sgp4_orbit, satellite, places, (0, duration_s), progress)
    return Windows(sgp4_orbit, satellite, places, duration_s, spans, closing_s)
