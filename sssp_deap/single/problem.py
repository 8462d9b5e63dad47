"""The paper's Specific Scenario Scheduling Problem (SSSP): one pass of one satellite."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InfeasibleError, InputError, number, set_frozen, text, whole
from ..geometry.orbits import CircularOrbit, Sgp4Orbit
from ..geometry.pointing import Pointing
from ..geometry.windows import Sites
from ..model.satellite import Satellite
from ..model.sight import longest_window_of_each, start_spans, why_unseen
from ..model.target import Target, as_points, seconds_pair, sites_of, target_tuple
from .tables import Tables


@dataclass(frozen=True)
class Problem:
    """One pass of one satellite over targets in a given order. Immutable and picklable.

    Parameters
    ----------
    gamma_scale
        The largest scale of a Cauchy distribution, which is 100 in the paper (24).
    span_s
        The seconds searched for windows that are not given; by default one revolution.
        A target seen twice gets its longer window.
    left_out
        Pairs of id and reason, for targets that were asked for and are not in this pass.
    """

    orbit: CircularOrbit | Sgp4Orbit
    satellite: Satellite
    targets: tuple[Target, ...]
    _: KW_ONLY
    name: str = "scenario"
    gamma_scale: float = 100.0
    span_s: tuple[int, int] | None = None
    left_out: tuple[tuple[str, str], ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.orbit, CircularOrbit | Sgp4Orbit):
            raise InputError("orbit must be a CircularOrbit or an Sgp4Orbit(elements, start)")
        if not isinstance(self.satellite, Satellite):
            raise InputError("satellite must be a Satellite")
        self.satellite.cone_deg(self.orbit)
        set_frozen(self, name=text("name", self.name))
        set_frozen(self, targets=as_points(target_tuple(self.targets)))
        set_frozen(self, gamma_scale=number("gamma_scale", self.gamma_scale, 0, 10**9))
        if self.span_s is not None:
            set_frozen(self, span_s=seconds_pair("span_s", self.span_s))
        left_out = tuple((text("id", id), text("reason", why)) for id, why in self.left_out)
        set_frozen(self, left_out=left_out)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "tables"}

    def replace(self, **changes: Any) -> "Problem":
        """A copy with other values: any field, the setup model, `setup_s` or the view angle.

        A new `max_off_nadir_deg` drops given windows, so that they are computed for it.
        """
        satellite = changes.pop("satellite", self.satellite)
        if "max_off_nadir_deg" in changes:
            targets = changes.get("targets", self.targets)
            changes["targets"] = [dataclasses.replace(t, window_s=None) for t in targets]
        rules = {key: changes.pop(key) for key in Satellite.changeable() if key in changes}
        return dataclasses.replace(self, satellite=satellite.replace(**rules), **changes)

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(target.id for target in self.targets)

    @property
    def searched_s(self) -> tuple[int, int]:
        """The first and last second searched for windows that are not given."""
        return self.span_s or (0, math.ceil(self.orbit.period_s))

    @cached_property
    def sites(self) -> Sites:
        return sites_of(self.targets, self.orbit)

    @cached_property
    def windows(self) -> tuple[tuple[int, int], ...]:
        """Each target's first and last start: its TOW (5), cut to its release and due times."""
        computed = self._compute_missing_windows()
        windows = []
        for target, (release, due) in zip(self.targets, self.sites.wanted_s.tolist(), strict=True):
            first, last = target.window_s or computed[target.id]
            first = math.ceil(max(first, release))
            last = math.floor(min(last, due - target.duration_s))
            if first > last:
                fault = "its window is outside its release and due times"
                raise InfeasibleError(f"{target.id}: {fault}")
            if not self.satellite.carries(target.sensor):
                raise InfeasibleError(f"{target.id} needs sensor type {target.sensor}")
            windows.append((first, last))
        return tuple(windows)

    def _compute_missing_windows(self) -> dict[str, tuple[int, int]]:
        """By id, the longest window of each target that was given none."""
        missing = [target for target in self.targets if target.window_s is None]
        if not missing:
            return {}
        spans = start_spans(self.orbit, self.satellite, missing, self.searched_s)
        found = longest_window_of_each(spans)
        if unseen := [target for n, target in enumerate(missing) if n not in found]:
            causes = why_unseen(self.orbit, self.satellite, unseen, self.searched_s)
            listed = "; ".join(f"{t.id} ({why})" for t, why in zip(unseen, causes, strict=True))
            raise InfeasibleError("no window from {} to {} s: {}".format(*self.searched_s, listed))
        return {missing[n].id: window for n, window in found.items()}

    @cached_property
    def tables(self) -> Tables:
        """The geometry as arrays, which is all that the searches read. Internal."""
        return Tables(self.orbit, self.satellite, self.targets, self.sites, self.windows)

    @cached_property
    def centres_s(self) -> tuple[float, ...]:
        """Each target's Cauchy centre t0 (23): the middle of its untrimmed window."""
        return tuple((first + last) / 2 for first, last in self.windows)

    @cached_property
    def gammas(self) -> tuple[float, ...]:
        """Each Cauchy scale (24): `gamma_scale` times the share that the neighbours overlap."""
        previous_closes = [-math.inf, *(last for _, last in self.windows[:-1])]
        next_opens = [*(first for first, _ in self.windows[1:]), math.inf]
        scales = []
        for n, (first, last) in enumerate(self.windows):
            alone_s = max(0, min(last, next_opens[n]) - max(first, previous_closes[n]))  # B
            overlapped = 1 - alone_s / (last - first) if last > first else 0.0
            scales.append(self.gamma_scale * overlapped)
        return tuple(scales)

    def trimmed_window(self, n: int, previous_start_s: int) -> tuple[int, int]:
        """Target `n`'s trimmed window, or TTOW (17, 18). It is empty if first > last."""
        first, last = self.windows[n]
        if n > 0:
            number("previous_start_s", previous_start_s, *self.windows[n - 1])
            first = self.tables.transition(n - 1, n).earliest(previous_start_s)
        return first, last

    @property
    def trimmed_windows(self) -> tuple[tuple[int, int], ...]:
        """The TTOWs when every earlier target starts at its earliest, as in the paper's tables."""
        trimmed = [self.windows[0]]
        for n in range(1, len(self.targets)):
            trimmed.append(self.trimmed_window(n, min(trimmed[-1])))
        return tuple(trimmed)

    def distances_km(self, starts: Sequence[int]) -> np.ndarray:
        """The distance (15) from each target to the point under the satellite, at these starts."""
        rows = zip(self.tables.distance_km, self._offsets(starts), strict=True)
        return np.array([row.item(offset) for row, offset in rows])

    def pointing(self, starts: Sequence[int], *, at_end: bool = False) -> Pointing:
        """The attitude toward each target at these starts, or at the ends of their images."""
        tables = self.tables.at_end if at_end else self.tables.at_start
        rows = zip(tables, self._offsets(starts), strict=True)
        fields_by_target = (vars(row[offset]).values() for row, offset in rows)
        return Pointing(*map(np.array, zip(*fields_by_target, strict=True)))

    def _offsets(self, starts: Sequence[int]) -> list[int]:
        if len(starts) != len(self.targets):
            raise InputError(f"there are {len(starts)} starts for {len(self.targets)} targets")
        return [
            whole(f"the start of {target.id}", start, first, last) - first
            for target, start, (first, last) in zip(self.targets, starts, self.windows, strict=True)
        ]

    def search_space(self, trimmed: bool = False) -> int:
        """The number of ways to choose starts: K (11), or K' (12) if the windows are `trimmed`."""
        windows = self.trimmed_windows if trimmed else self.windows
        return math.prod(max(0, last - first + 1) for first, last in windows)
