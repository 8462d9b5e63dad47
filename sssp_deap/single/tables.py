"""A problem's geometry as look-up tables: one entry for each target and second of its window."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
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
from .transitions import ConstantTransition, TableTransition, Transition

#: So many targets are computed together, which keeps their arrays in the processor's cache.
_BATCH_SIZE = 16


@dataclass(eq=False, repr=False)
class Tables:
    """Each table is a list with an array per target, and is computed when first read."""

    orbit: Orbit
    satellite: Satellite
    targets: Sequence[Target]
    sites: Sites
    windows: Sequence[tuple[int, int]]

    def __post_init__(self) -> None:
        self.size = len(self.targets)
        self.given_order = tuple(range(self.size))
        self.ids = [target.id for target in self.targets]
        self.duration_s = [target.duration_s for target in self.targets]
        self.widths = [last - first + 1 for first, last in self.windows]
        _check_size(sum(self.widths), "seconds of windows")
        setup, thermal = self.satellite.setup, self.satellite.thermal
        #: Whole seconds of setup, or None if the setup depends on the pointing.
        self.constant_setup_s: int | None = None
        if type(setup) is ConstantSetup:
            self.constant_setup_s = math.ceil(setup.setup_s - TOLERANCE_S)
        self.setup_varies = self.constant_setup_s is None
        self.thermal_complaint = thermal.complaint(self.duration_s) if thermal else None
        self.thermal_excess_s = 0.0
        if thermal and self.thermal_complaint:
            self.thermal_excess_s = thermal.load_s(self.duration_s) - thermal.limit_s
        #: A cache for whatever the searches derive from these tables.
        self.memo: dict[Hashable, Any] = {}
        self._transitions: dict[tuple[int, int], Transition] = {}

    def seconds(self, n: int) -> np.ndarray:
        """Every start in target `n`'s window."""
        return np.arange(self.windows[n][0], self.windows[n][1] + 1)

    def clip(self, n: int, start: int) -> int:
        """The second of target `n`'s window that is nearest to `start`."""
        first, last = self.windows[n]
        return first if start < first else min(start, last)

    def earliest_ready(self, n: int) -> int:
        """A second before which nothing can follow target `n`."""
        return self.windows[n][0] + self.duration_s[n] + (self.constant_setup_s or 0)

    def sequence(self, starts: Sequence[float], free: bool) -> tuple[int, ...]:
        """The targets in the order in which they are imaged."""
        return tuple(sorted(self.given_order, key=starts.__getitem__)) if free else self.given_order

    def _batches(self) -> Iterator[tuple[np.ndarray, np.ndarray, list[slice]]]:
        """For each batch: the target and second of every entry, and each target's slice of them."""
        for begin in range(0, self.size, _BATCH_SIZE):
            members = self.given_order[begin : begin + _BATCH_SIZE]
            widths = [self.widths[n] for n in members]
            rows = [slice(*ends) for ends in pairwise([0, *np.cumsum(widths).tolist()])]
            t_s = np.concatenate([self.seconds(n) for n in members])
            yield np.repeat(members, widths), t_s, rows

    @cached_property
    def distance_km(self) -> list[np.ndarray]:
        """The distance from the target to the point under the satellite (15)."""
        lat, lon = np.array([(target.lat, target.lon) for target in self.targets]).T
        table = []
        for n, t_s, rows in self._batches():
            seconds, index = np.unique(t_s, return_inverse=True)
            under_lat, under_lon = self.orbit.subpoint(seconds)
            flat = great_circle_km(lat[n], lon[n], under_lat[index], under_lon[index])
            flat.flags.writeable = False
            table += [flat[row] for row in rows]
        return table

    def _pointing(self, delay_s: np.ndarray) -> list[Pointing]:
        """The attitude toward each target, its `delay_s` after each of its starts."""
        ids = np.array(self.ids, object)
        table = []
        for n, t_s, rows in self._batches():
            flat = point_at(self.orbit, self.sites.position_km[n], t_s + delay_s[n], ids[n])
            table += [flat[row] for row in rows]
        return table

    @cached_property
    def at_start(self) -> list[Pointing]:
        return self._pointing(np.zeros(self.size))

    @cached_property
    def at_end(self) -> list[Pointing]:
        return self._pointing(np.array(self.duration_s))

    def _turn_attitudes(self, i: int, j: int) -> tuple[Pointing, Pointing]:
        """The attitudes at the end of `i`, as rows, and at the start of `j`, as columns."""
        _check_size(self.widths[i] * self.widths[j], f"pairs of starts for {self.ids[j]}")
        return self.at_end[i][:, None], self.at_start[j][None, :]

    def slew_deg(self, i: int, j: int) -> np.ndarray:
        """The turn from the end of `i` to the start of `j`, for every pair of their starts."""
        if ("slew", i, j) not in self.memo:
            before, after = self._turn_attitudes(i, j)
            self.memo["slew", i, j] = angle_deg(before.sight, after.sight)
        return self.memo["slew", i, j]

    def transition(self, i: int, j: int) -> Transition:
        """The setup rule for `j` straight after `i`."""
        found = self._transitions.get((i, j))
        if found is None:
            windows = self.windows[i], self.windows[j]
            if self.constant_setup_s is not None:
                found = ConstantTransition(*windows, self.duration_s[i] + self.constant_setup_s)
            else:
                setup_s = setup_seconds(self.satellite.setup, *self._turn_attitudes(i, j))
                whole_s = np.ceil(np.minimum(setup_s, 1e9) - TOLERANCE_S).astype(np.int32)
                found = TableTransition(*windows, self.duration_s[i] + whole_s)
            self._transitions[i, j] = found
        return found


def _check_size(cells: int, what: str) -> None:
    if cells > MAX_TABLE_CELLS:
        raise InputError(
            f"{cells:,} {what} are past the limit of {MAX_TABLE_CELLS:,}; narrow the windows"
        )
