"""The `Instance` of a `Fleet`: its windows and its sunlight, computed from the orbits."""

import copy
import math
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...cores import cores
from ...geometry.orbits import Orbit
from ...geometry.pointing import Pointing, point_at
from ...geometry.sun import sunlit
from ...geometry.windows import Intervals, Sites, find_intervals, split_at
from ...model.satellite import sensor_kind
from ...model.setups import longest_turn_s
from ...progress import progress_bar
from ..rules.budget import Budget
from ..rules.narrowing import narrow_spans
from ..rules.problem import OrbitRules
from ..rules.spans import Spans
from ..rules.stores import Store
from ..rules.window import Window, WindowArrays
from .instance import Instance

_ROUNDING_DEG = 1e-6
#: Sunlight is sampled at this step.
_LIGHT_STEP_S = 4
#: Plans allow this much at each edge of a shadow, for other software's models of the Sun.
_SUN_MARGIN_S = 3


class FleetInstance(Instance):
    """The Instance of a Fleet, which it keeps as `fleet`. Its plans are checked on the orbits."""

    #: Plans keep this far inside the cone and each slew, so that other software accepts them.
    margin_deg = 0.001

    def __init__(self, fleet: OrbitRules) -> None:
        self.fleet = self._origin = fleet
        self.name, self.start, self.duration_s = fleet.name, fleet.start, fleet.duration_s
        self.satellites, self.ids = fleet.satellites, fleet.ids
        self.grid, self.step_s = fleet.grid, fleet.grids.action_s
        self.weights, self.release_s = fleet.weights, fleet.release_s
        self.worth, self.budgets, self.links = fleet.worth, fleet.all_budgets, fleet.all_links
        self.blackouts, self.past = fleet.blackouts, fleet.past
        self.setup = {member.id: member.satellite.setup for member in fleet.spacecraft}
        self.memory = {member.id: member.memory for member in fleet.spacecraft if member.memory}
        self.contact_windows = fleet.contact_windows
        self.station_turn_s = self.station_turns_s = fleet.station_turns_s
        self.delivered_only = fleet.delivered_only
        self.has_worth = fleet.worth is not None
        self.has_angles, self.has_own_uses = True, False

        self._durations_s = np.array([target.duration_s for target in fleet.requests])
        self._sensor = np.array([sensor_kind(target.sensor or "") for target in fleet.requests])
        members = range(len(fleet.spacecraft))
        with ThreadPoolExecutor(min(4, cores())) as pool:
            jobs = pool.map(self._find_windows, members)
            found = list(progress_bar("windows", True, jobs, total=len(members)))
        self.arrays = _concatenate([exact for exact, _ in found])
        with_margin = _concatenate([with_margin for _, with_margin in found])
        window = np.arange(len(self.arrays.request))
        spans = Spans(window, self.arrays, with_margin, self.satellites, self.ids, self.grid)
        self.spans = narrow_spans(spans, self.blackouts, self.past)

    def __reduce__(self) -> tuple[object, ...]:
        return getattr, (self.fleet, "instance")

    def __copy__(self) -> "FleetInstance":
        return self

    def __deepcopy__(self, memo: dict[int, object]) -> "FleetInstance":
        return _instance_of(copy.deepcopy(self.fleet, memo))

    def arguments(self) -> dict[str, object]:
        return {"fleet": self.fleet}

    def replace(self, **changes: Any) -> Instance:
        """The instance of the fleet with these changes."""
        return _instance_of(self.fleet.replace(**changes))

    @cached_property
    def windows(self) -> tuple[Window, ...]:  # type: ignore[override]
        """These windows hold no angles, because `pointing` computes those from the orbit."""
        names, ids = self.satellites, self.ids
        rows = zip(*(column.tolist() for column in self.arrays), strict=True)
        return tuple(
            Window(names[s], ids[request], first, last + duration, duration, weight, pass_number=n)
            for s, request, first, last, duration, weight, n in rows
        )

    def pointing(self, window: ArrayLike, time_s: ArrayLike) -> Pointing:
        window, time_s = np.broadcast_arrays(window, time_s)
        satellite = self.arrays.satellite[window]
        sites_km = self.fleet.sites.position_km[self.arrays.request[window]]
        # Most calls concern one satellite. So all is computed on the first orbit, then corrected.
        first = satellite.flat[0] if satellite.size else 0
        pointing = point_at(self.fleet.orbits[first], sites_km, time_s, self._id_of[window])
        for other in np.unique(satellite[satellite != first]):
            rows = satellite == other
            part = point_at(self.fleet.orbits[other], sites_km[rows], time_s[rows])
            for name in "roll_deg", "pitch_deg", "off_nadir_deg", "sight":
                getattr(pointing, name)[rows] = getattr(part, name)
        return pointing

    def turns_first(self, satellite: int) -> bool:
        return True

    def nadir(self, satellite: int, time_s: ArrayLike) -> Pointing:
        return point_at(self.fleet.orbits[satellite], np.zeros(3), time_s)

    def kinks_s(self, window: int) -> np.ndarray:
        return np.zeros(0)

    def amounts(self, budget: Budget, windows: np.ndarray | None = None) -> np.ndarray:
        if not isinstance(budget.use, float):
            return super().amounts(budget, windows)
        duration_s = self.arrays.duration_s if windows is None else self.arrays.duration_s[windows]
        return budget.use + budget.per_second * duration_s

    def downlink_costs(self, satellite: int) -> bool:
        member = self.fleet.spacecraft[satellite]
        return bool(member.battery and member.memory and member.memory.downlink_w)

    def batteries(self, safe: bool) -> dict[int, Store]:
        if ("batteries", safe) not in self.memo:
            self.memo["batteries", safe] = {s: self._battery(s, safe) for s in self._sunlight}
        return self.memo["batteries", safe]

    def _battery(self, s: int, safe: bool) -> Store:
        """One satellite's battery as a store of watt-hours.

        The checker tests sunlight at the middle of each step of the resource grid. So each sunlit
        interval is narrowed by a little over half a step for plans, and is widened for bounds.
        """
        battery = self.fleet.spacecraft[s].battery
        assert battery is not None
        begin_s, end_s = self._sunlight[s]
        if safe:
            margin_s = self.fleet.grids.resource_s / 2 + _SUN_MARGIN_S
            begin_s = np.where(begin_s > 0, begin_s + margin_s, 0)
            end_s = np.where(end_s < self.duration_s, end_s - margin_s, end_s)
        else:
            begin_s, end_s = self._widen_sunlight(s)
        edges_s = np.array([begin_s, end_s]).T[begin_s < end_s].ravel()
        until_s = np.r_[np.maximum.accumulate(edges_s.clip(0)), np.inf]
        net_w = battery.charge_w * (np.arange(len(until_s)) % 2) - battery.idle_w
        levels = battery.most_held_wh(self.duration_s), battery.initial_wh
        loads = battery.imaging_w / 3600, battery.slew_w / 3600
        return Store("energy", s, *levels, *loads, until_s, net_w / 3600)

    def _widen_sunlight(self, s: int) -> tuple[np.ndarray, np.ndarray]:
        """Widen sunlit intervals to the most that the checker could count, in any plan.

        Each edge moves out to a whole step of the grid. It then moves back over any step whose
        middle is dark, and which no change of load could split.
        """
        step_s, orbit = self.fleet.grids.resource_s, self.fleet.orbits[s]
        begin_s, end_s = self._sunlight[s]
        begin_s = np.floor((begin_s - _LIGHT_STEP_S) / step_s) * step_s
        end_s = np.ceil((end_s + _LIGHT_STEP_S) / step_s) * step_s
        for edges_s, inward_s in (begin_s, step_s), (end_s, -step_s):
            for _ in range(1 + math.ceil(_LIGHT_STEP_S / step_s)):
                middle_s = edges_s + inward_s / 2
                edges_s[~sunlit(orbit, middle_s) & self._is_idle(s, middle_s)] += inward_s
        return begin_s, end_s

    def _is_idle(self, s: int, time_s: np.ndarray) -> np.ndarray:
        """Whether no load can begin or end within a step of the resource grid of these times."""
        step_s = self.fleet.grids.resource_s
        own = self.arrays.where(self.arrays.satellite == s)
        contacts = [one[2:] for one in self.contact_windows if one.satellite == self.satellites[s]]
        contacts_s = np.reshape(contacts, (-1, 2))
        begin_s = np.r_[own.first_s - longest_turn_s(self.setups[s]), contacts_s[:, 0]]
        end_s = np.r_[own.last_s + own.duration_s, contacts_s[:, 1], self.duration_s]
        begun = np.searchsorted(np.sort(np.r_[begin_s, self.duration_s]), time_s + step_s, "right")
        return begun == np.searchsorted(np.sort(end_s), time_s - step_s)

    @cached_property
    def _sunlight(self) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        """The first and last sample of each sunlit interval, for satellites with a battery."""
        t_s = np.arange(0, self.duration_s + _LIGHT_STEP_S, _LIGHT_STEP_S)
        found = {}
        for s, member in enumerate(self.fleet.spacecraft):
            if member.battery:
                lit = sunlit(self.fleet.orbits[s], t_s)
                flips = np.flatnonzero(np.diff(lit, prepend=False, append=False))
                found[s] = t_s[flips[::2]], t_s[flips[1::2] - 1]
        return found

    def _find_windows(self, s: int) -> tuple[WindowArrays, WindowArrays]:
        """One satellite's windows, cut where passes begin: exact, and with the safety margin."""
        fleet, step = self.fleet, self.grid.seconds_a_tick
        orbit, satellite, sites = fleet.orbits[s], fleet.spacecraft[s].satellite, fleet.sites
        cone_deg = satellite.cone_deg(orbit)
        limits_deg = cone_deg + _ROUNDING_DEG, satellite.min_sun_deg
        sampling_s = math.gcd(step, fleet.grids.geometry_s)
        span_s = 0, self.duration_s
        site, first, last = find_intervals(orbit, sites, span_s, *limits_deg, sampling_s)

        # From here on, `first` and `last` are starts on the grid.
        release_s, due_s = sites.wanted_s[site].T
        first = np.ceil(np.maximum(first, release_s) / step) * step
        last = np.floor((np.minimum(last, due_s) - self._durations_s[site]) / step) * step
        has_sensor = np.isin(self._sensor[site], ("", sensor_kind(satellite.sensor)))
        starts = Intervals(site, first.astype(np.int64), last.astype(np.int64))
        starts = starts.where((first <= last) & has_sensor & (self._durations_s[site] % step == 0))
        starts = _within_pitch(starts, orbit, sites, fleet.pitch_ranges_deg, step)

        (site, first, last), passes = split_at(starts, fleet.pass_edges_s[s])
        first = -(-first // step) * step  # rounded up
        last = last // step * step
        columns = site, first, last, self._durations_s[site], self.weights[site], passes
        exact = WindowArrays(np.full_like(site, s), *columns).where(first <= last)
        exact = exact.where(np.argsort(exact.first_s, kind="stable"))
        return exact, self._within_margin(exact, orbit, cone_deg)

    def _within_margin(self, exact: WindowArrays, orbit: Orbit, cone_deg: float) -> WindowArrays:
        """Drop each first or last start that is within the margin of a limit on an angle."""
        sites_km = self.fleet.sites.position_km[exact.request]
        first = point_at(orbit, sites_km, exact.first_s)
        end = point_at(orbit, sites_km, exact.last_s + exact.duration_s)
        drop_first = first.off_nadir_deg > cone_deg - self.margin_deg
        drop_last = end.off_nadir_deg > cone_deg - self.margin_deg
        limits_deg = self.fleet.pitch_ranges_deg[exact.request]
        if np.isfinite(limits_deg).any():
            last = point_at(orbit, sites_km, exact.last_s)
            drop_first |= ~_is_within(first.pitch_deg, limits_deg, self.margin_deg)
            drop_last |= ~_is_within(last.pitch_deg, limits_deg, self.margin_deg)
        first_s = exact.first_s + np.where(drop_first, self.grid.seconds_a_tick, 0)
        last_s = exact.last_s - np.where(drop_last, self.grid.seconds_a_tick, 0)
        return exact._replace(first_s=first_s, last_s=last_s)


def _instance_of(fleet: OrbitRules) -> FleetInstance:
    assert isinstance(fleet.instance, FleetInstance)
    return fleet.instance


def _is_within(angle_deg: np.ndarray, limits_deg: np.ndarray, margin_deg: float) -> np.ndarray:
    least_deg, most_deg = limits_deg.T
    return (least_deg + margin_deg <= angle_deg) & (angle_deg <= most_deg - margin_deg)


def _within_pitch(
    starts: Intervals, orbit: Orbit, sites: Sites, limits_deg: np.ndarray, step_s: int
) -> Intervals:
    """Cut intervals of starts down to those at which the pitch is within its site's limits."""
    is_limited = np.isfinite(limits_deg[starts.site, 0])
    if not is_limited.any():
        return starts
    runs = []
    for site, first_s, last_s in zip(*starts.where(is_limited), strict=True):
        start_s = np.arange(first_s, last_s + 1, step_s)
        pitch_deg = point_at(orbit, sites.position_km[site], start_s).pitch_deg
        fits = _is_within(pitch_deg, limits_deg[site], -_ROUNDING_DEG)
        flips = np.flatnonzero(np.diff(fits, prepend=False, append=False)).reshape(-1, 2)
        runs += [(site, start_s[begin], start_s[end - 1]) for begin, end in flips]
    kept = Intervals(*np.c_[starts.where(~is_limited), np.array(runs, np.int64).reshape(-1, 3).T])
    return kept.where(np.lexsort((kept.first_s, kept.site)))


def _concatenate(parts: list[WindowArrays]) -> WindowArrays:
    return WindowArrays(*map(np.concatenate, zip(*parts, strict=True)))
