"""A problem's geometry as look-up tables: one entry for each target and second of its window."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ..errors import InputError
from ..geometry.earth import angle_deg, great_circle_km
from ..geometry.orbits import Orbit
from ..geometry.pointing import Pointing, point_at
from ..geometry.windows import Sites
from ..limits import MAX_TABLE_CELLS
from ..model.satellite import Satellite
from ..model.setups import TOLERANCE_S, ConstantSetup, setup_seconds
from ..model.target import Target
from .transitions import ConstantLink, Link, TableLink


class Tables:
    """Each table is a list with an array per target, and is computed when first read."""

    def __init__(
        self,
        orbit: Orbit,
        satellite: Satellite,
        targets: Sequence[Target],
        sites: Sites,
        windows: Sequence[tuple[int, int]],
    ) -> None:
        self._orbit, self._setup, self._targets, self._sites = (
            orbit,
            satellite.setup,
            targets,
            sites,
        )
        self.windows = windows
        self.size = len(targets)
        self.given = tuple(range(self.size))
        self.ids = [target.id for target in targets]
        self.duration = [target.duration_s for target in targets]
        self.widths = [last - first + 1 for first, last in windows]
        _within_limit(sum(self.widths), "seconds of windows")
        #: Whole seconds of setup, or None if the setup depends on the pointing.
        self.constant: int | None = None
        if type(self._setup) is ConstantSetup:
            self.constant = math.ceil(self._setup.setup_s - TOLERANCE_S)
        thermal = satellite.thermal
        self.thermal_complaint = thermal.complaint(self.duration) if thermal else None
        self.thermal_excess_s = 0.0
        if thermal and self.thermal_complaint:
            self.thermal_excess_s = thermal.load_s(self.duration) - thermal.limit_s
        #: Whatever the searches derive from these tables and want to keep.
        self.memo: dict[Any, Any] = {}
        self._links: dict[tuple[int, int], Link] = {}

    def seconds(self, n: int) -> np.ndarray:
        return np.arange(self.windows[n][0], self.windows[n][1] + 1)

    def _batches(self) -> list[tuple[np.ndarray, np.ndarray, list[slice]]]:
        """Target and second of every entry, in batches that stay in the processor's cache."""
        batches = []
        for begin in range(0, self.size, 16):
            members = range(begin, min(begin + 16, self.size))
            widths = self.widths[begin : begin + 16]
            rows = [slice(a, b) for a, b in pairwise([0, *np.cumsum(widths).tolist()])]
            t_s = np.concatenate([self.seconds(n) for n in members])
            batches.append((np.repeat(members, widths), t_s, rows))
        return batches

    @cached_property
    def distance_km(self) -> list[np.ndarray]:
        """From the target to the point under the satellite (15)."""
        lat, lon = np.array([(target.lat, target.lon) for target in self._targets]).T
        table = []
        for n, t_s, rows in self._batches():
            seconds, index = np.unique(t_s, return_inverse=True)
            under_lat, under_lon = self._orbit.subpoint(seconds)
            flat = great_circle_km(lat[n], lon[n], under_lat[index], under_lon[index])
            flat.flags.writeable = False
            table += [flat[row] for row in rows]
        return table

    def _pointing(self, after_s: np.ndarray) -> list[Pointing]:
        ids = np.array(self.ids, object)
        table = []
        for n, t_s, rows in self._batches():
            flat = point_at(self._orbit, self._sites.position_km[n], t_s + after_s[n], ids[n])
            table += [flat[row] for row in rows]
        return table

    @cached_property
    def at_start(self) -> list[Pointing]:
        return self._pointing(np.zeros(self.size))

    @cached_property
    def at_end(self) -> list[Pointing]:
        return self._pointing(np.array(self.duration))

    def _pair(self, i: int, j: int) -> tuple[Pointing, Pointing]:
        _within_limit(self.widths[i] * self.widths[j], f"pairs of starts for {self.ids[j]}")
        return self.at_end[i][:, None], self.at_start[j][None, :]

    def slew_deg(self, i: int, j: int) -> np.ndarray:
        """The turn from the end of `i` to the start of `j`, for every pair of their starts."""
        if ("slew", i, j) not in self.memo:
            before, after = self._pair(i, j)
            self.memo["slew", i, j] = angle_deg(before.sight, after.sight)
        return self.memo["slew", i, j]

    def link(self, i: int, j: int) -> Link:
        """The setup rule for `j` straight after `i`."""
        link = self._links.get((i, j))
        if link is None:
            windows = self.windows[i], self.windows[j]
            if self.constant is not None:
                link = ConstantLink(*windows, self.duration[i] + self.constant)
            else:
                seconds = np.minimum(setup_seconds(self._setup, *self._pair(i, j)), 1e9)
                steps = self.duration[i] + np.ceil(seconds - TOLERANCE_S).astype(np.int32)
                link = TableLink(*windows, steps)
            self._links[i, j] = link
        return link

    def sequence(self, starts: Sequence[float], free: bool) -> tuple[int, ...]:
        """The targets in the order in which they are imaged."""
        return tuple(sorted(self.given, key=starts.__getitem__)) if free else self.given


def _within_limit(cells: int, what: str) -> None:
    if cells > MAX_TABLE_CELLS:
        raise InputError(
            f"{cells:,} {what} are past the limit of {MAX_TABLE_CELLS:,}; narrow the windows"
        )
