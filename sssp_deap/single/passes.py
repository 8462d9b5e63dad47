"""From a real orbit and a list of places to windows, single passes, and a Problem."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple, overload

import numpy as np

from ..errors import InfeasibleError, InputError
from ..geometry.orbits import Sgp4Orbit
from ..geometry.windows import Spans, pass_edges, split_at
from ..model.horizon import horizon_s
from ..model.satellite import Satellite
from ..model.sight import longest_each, start_spans, starts_and_closings, why_unseen
from ..model.summary import grouped_reasons
from ..model.target import Target, as_points, target_tuple
from ..times import iso, utc
from .problem import Problem
from .subset import select

#: A window up to this long stays whole where it runs over the turn between two passes.
_WHOLE_WINDOW_S = 1800


class Window(NamedTuple):
    """The first and last whole second at which imaging of a target can start."""

    satellite: str
    id: str
    start: datetime
    end: datetime
    start_s: int
    end_s: int

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"start": iso(self.start), "end": iso(self.end)}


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

    def to_dict(self) -> dict[str, Any]:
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
        spans: Spans,
        closing_s: np.ndarray,
    ) -> None:
        self.orbit, self.satellite, self.targets = orbit, satellite, targets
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
        name = self.orbit.elements.name
        return Window(name, self.targets[site].id, self._at(first), self._at(last), first, last)

    def __iter__(self) -> Iterator[Window]:
        return map(self.__getitem__, range(len(self)))

    def rows(self) -> Iterator[dict[str, Any]]:
        """What is saved of each. From `open_s` to `close_s`, a whole observation is in view."""
        for k, window in enumerate(self):
            target = self.targets[self._spans.site[k]]
            extra = window.start_s, self._closing_s.item(k), target.duration_s, target.weight
            yield window.to_dict() | dict(zip(COLUMNS[-4:], extra, strict=True))

    def _at(self, second: int) -> datetime:
        return self.orbit.start + timedelta(seconds=second)

    def passes(self) -> list[Pass]:
        """The passes that see a target. A window belongs to the pass that holds its middle."""
        spans, edges = self._spans, pass_edges(self.orbit, self._duration_s)
        short = spans.last_s - spans.first_s <= _WHOLE_WINDOW_S
        whole, (cut, cut_index) = spans.where(short), split_at(spans.where(~short), edges)
        middle = (whole.first_s + whole.last_s) // 2
        index = np.r_[np.searchsorted(edges, middle, "right") - 1, cut_index]
        pieces = Spans(*np.concatenate([whole, cut], axis=1))
        ranked, ends = np.argsort(index, kind="stable"), [*edges[1:].tolist(), self._duration_s + 1]
        used, begins = np.unique(index[ranked], return_index=True)
        found: list[Pass] = []
        for k, rows in zip(used.tolist(), np.split(ranked, begins[1:]), strict=False):
            seen, begin, end = pieces.where(rows), int(edges[k]), ends[k] - 1
            first, last = int(seen.first_s.min()), int(seen.last_s.max())
            lat = self.orbit.subpoint([begin, end])[0]
            found.append(
                Pass(
                    len(found) + 1,
                    "ascending" if lat[1] > lat[0] else "descending",
                    self._at(first),
                    self._at(last),
                    tuple(self.targets[n].id for n in np.unique(seen.site).tolist()),
                    (min(begin, first), max(end, last)),
                )
            )
        return found

    def chosen_pass(self, number: int | None = None) -> Pass:
        """Pass `number`, or the first of those that see most targets."""
        passes = self.passes()
        if not passes:
            reasons = grouped_reasons(list(self._absent(set()).items()), 10)
            raise InfeasibleError("\n".join(["no pass in the horizon sees any target", *reasons]))
        if number is None:
            return max(passes, key=lambda one: len(one.ids))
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
        windows = longest_each(start_spans(self.orbit, self.satellite, seen, chosen.span_s))
        order = sorted(windows, key=lambda n: (sum(windows[n]), n))
        kept, reasons = select(
            self.orbit, self.satellite, [seen[n] for n in order], [windows[n] for n in order]
        )
        reasons |= self._absent(ids)
        return Problem(
            self.orbit,
            self.satellite,
            tuple(kept),
            name=name or f"{self.orbit.elements.name} pass {chosen.number}",
            span_s=chosen.span_s,
            left_out=tuple((t.id, reasons[t.id]) for t in self.targets if t.id in reasons),
        )

    def _absent(self, present: set[str]) -> dict[str, str]:
        """Why each target that is not in a pass is not."""
        elsewhere: dict[str, int] = {}
        for one in reversed(self.passes()):
            elsewhere |= dict.fromkeys(one.ids, one.number)
        unseen = [target for target in self.targets if target.id not in elsewhere]
        causes = why_unseen(self.orbit, self.satellite, unseen, (0, self._duration_s))
        return {target.id: cause for target, cause in zip(unseen, causes, strict=True)} | {
            name: f"not seen in this pass, but in pass {number}"
            for name, number in elsewhere.items()
            if name not in present
        }


def find_windows(
    orbit: Any,
    targets: Sequence[Target],
    start: datetime | str,
    hours: float,
    satellite: Satellite | None = None,
    *,
    progress: bool = False,
) -> Windows:
    """When a real satellite can start imaging each target.

    Parameters
    ----------
    orbit
        From `read_orbit`, or a Skyfield ``EarthSatellite``.
    start, hours
        The horizon. Windows are cut at both of its ends.
    satellite
        The sensor and its rules; by default optical, to 45 degrees off nadir.
    """
    duration_s, places = horizon_s(hours), as_points(target_tuple(targets))
    if any(target.window_s for target in places):
        places = tuple(dataclasses.replace(target, window_s=None) for target in places)
    path, satellite = Sgp4Orbit(orbit, utc("start", start)), satellite or Satellite()
    path.vet(duration_s)
    found = starts_and_closings(path, satellite, places, (0, duration_s), progress)
    return Windows(path, satellite, places, duration_s, *found)
