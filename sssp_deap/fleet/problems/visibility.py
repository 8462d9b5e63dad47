"""From a fleet's orbits and places to its Instance."""

import copy
import math
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...cores import cores
from ...geometry import windows as geometry
from ...geometry.orbits import Orbit
from ...geometry.pointing import Pointing, point_at
from ...geometry.sun import sunlit
from ...model.satellite import sensor_kind
from ...model.setups import longest_turn_s
from ...progress import progress_bar
from ..rules.budget import Budget
from ..rules.narrowing import narrowed_spans
from ..rules.stores import Store
from ..rules.window import Window, WindowArrays
from .instance import Instance

_LIGHT_STEP_S = 4
_ROUNDING_DEG = 1e-6
#: Allowed at each shadow's edge for other models of the Sun.
_SUN_DOUBT_S = 3


class FleetInstance(Instance):
    """The Instance of a Fleet, which it keeps as `fleet`. Its plans are judged by the geometry."""

    #: Plans keep this far inside the cone and each turn, so that other software agrees.
    margin_deg = 0.001

    def __init__(self, fleet: Any) -> None:
        self.fleet = self._origin = fleet
        self.name, self.start, self.duration_s = fleet.name, fleet.start, fleet.duration_s
        self.satellites, self.ids, self.step_s = fleet.satellites, fleet.ids, fleet.grids.action_s
        self.grid = fleet.grid
        self.setup = {member.id: member.satellite.setup for member in fleet.spacecraft}
        self.worth, self.budgets, self.links = fleet.worth, fleet.all_budgets, fleet.all_links
        self.memory = {member.id: member.memory for member in fleet.spacecraft if member.memory}
        self.contact_windows, self.delivered_only = fleet.contact_windows, fleet.delivered_only
        self.station_turn_s = self.station_turns_s = fleet.station_turns_s
        self.has_worth, self.has_angles = fleet.worth is not None, True
        self.has_own_uses, self.blackouts, self.past = False, fleet.blackouts, fleet.past
        self.weights, self.release_s = fleet.weights, fleet.release_s

        duration_s = np.array([target.duration_s for target in fleet.requests])
        sensor = np.array([sensor_kind(target.sensor or "") for target in fleet.requests])
        members = range(len(fleet.spacecraft))
        with ThreadPoolExecutor(min(4, cores())) as pool:
            jobs = pool.map(partial(self._find_windows, duration_s, sensor), members)
            found = list(progress_bar("windows", True, jobs, total=len(members)))
        self.arrays = _joined([exact for exact, _ in found])
        safe = _joined([safe for _, safe in found])
        every = np.arange(len(safe.request))
        self.spans = narrowed_spans(self, every, self.arrays, safe)

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self.fleet, "instance")

    def __copy__(self) -> "FleetInstance":
        return self.fleet.instance

    def __deepcopy__(self, memo: dict[int, object]) -> "FleetInstance":
        return copy.deepcopy(self.fleet, memo).instance

    def arguments(self) -> dict[str, Any]:
        return {"fleet": self.fleet}

    def replace(self, **changes: Any) -> Instance:
        """The instance of the fleet with these changes."""
        return self.fleet.replace(**changes).instance

    @cached_property
    def windows(self) -> tuple[Window, ...]:  # type: ignore[override]
        """Their angles are not stored in them; `pointing` computes those."""
        return tuple(
            Window(
                self.satellites[s], self.ids[request], first, last + duration, duration, weight
            )._replace(pass_number=number)
            for s, request, first, last, duration, weight, number in zip(
                *(column.tolist() for column in self.arrays), strict=True
            )
        )

    def pointing(self, window: Any, time_s: Any) -> Pointing:
        window, time_s = np.broadcast_arrays(window, time_s)
        satellite = self.arrays.satellite[window]
        sites_km = self.fleet.sites.position_km[self.arrays.request[window]]
        ids, orbits = self._id_of[window], self.fleet.orbits
        first = satellite.flat[0] if satellite.size else 0
        found = point_at(orbits[first], sites_km, time_s, ids)
        for other in np.unique(satellite[satellite != first]):
            its = satellite == other
            part = point_at(orbits[other], sites_km[its], time_s[its])
            for name in "roll_deg", "pitch_deg", "off_nadir_deg", "sight":
                getattr(found, name)[its] = getattr(part, name)
        return found

    def turns_first(self, satellite: int) -> bool:
        return True

    def nadir(self, satellite: int, time_s: Any) -> Pointing:
        return point_at(self.fleet.orbits[satellite], np.zeros(3), time_s)

    def kinks_s(self, window: int) -> np.ndarray:
        return np.zeros(0)

    def _amounts(self, budget: Budget, windows: np.ndarray) -> np.ndarray:
        if isinstance(budget.use, float):
            return budget.use + budget.per_second * self.arrays.duration_s[windows]
        return super()._amounts(budget, windows)

    def downlink_costs(self, satellite: int) -> bool:
        member = self.fleet.spacecraft[satellite]
        return bool(member.battery and member.memory and member.memory.downlink_w)

    def batteries(self, safe: bool) -> dict[int, Store]:
        if ("batteries", safe) not in self.memo:
            self.memo["batteries", safe] = self._batteries(safe)
        return self.memo["batteries", safe]

    def _batteries(self, safe: bool) -> dict[int, Store]:
        """In watt-hours.

        The rules judge sunlight at the middle of each piece of the resource grid. So each sunlit
        stretch is narrowed by half a piece and a little more, or else widened.
        """
        doubt_s = self.fleet.grids.resource_s / 2 + _SUN_DOUBT_S
        stores = {}
        for s, (begin_s, end_s) in self._sunlight.items():
            battery = self.fleet.spacecraft[s].battery
            if safe:
                begin_s = np.where(begin_s > 0, begin_s + doubt_s, 0)
                end_s = np.where(end_s < self.duration_s, end_s - doubt_s, end_s)
            else:
                begin_s, end_s = self._most_light(s, begin_s, end_s)
            edges_s = np.array([begin_s, end_s]).T[begin_s < end_s].ravel()
            until_s = np.r_[np.maximum.accumulate(edges_s.clip(0)), np.inf]
            net_w = battery.charge_w * (np.arange(len(until_s)) % 2) - battery.idle_w
            levels = battery.most_held_wh(self.duration_s), battery.initial_wh
            loads = battery.imaging_w / 3600, battery.slew_w / 3600
            stores[s] = Store("energy", s, *levels, *loads, until_s, net_w / 3600)
        return stores

    def _most_light(
        self, s: int, begin_s: np.ndarray, end_s: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Sunlit stretches as wide as the rules could judge them, however the grid is cut.

        An edge moves out to a whole step of the grid. It moves back over a step that has a dark
        middle, and that no plan could cut.
        """
        step_s, orbit = self.fleet.grids.resource_s, self.fleet.orbits[s]
        begin_s = np.floor((begin_s - _LIGHT_STEP_S) / step_s) * step_s
        end_s = np.ceil((end_s + _LIGHT_STEP_S) / step_s) * step_s
        for edges_s, inward_s in (begin_s, step_s), (end_s, -step_s):
            for _ in range(1 + math.ceil(_LIGHT_STEP_S / step_s)):
                middle_s = edges_s + inward_s / 2
                edges_s += inward_s * (~sunlit(orbit, middle_s) & self._is_quiet(s, middle_s))
        return begin_s, end_s

    def _is_quiet(self, s: int, time_s: np.ndarray) -> np.ndarray:
        """Whether no load can begin or end within a step of the resource grid of these times."""
        own, step_s = self.arrays.where(self.arrays.satellite == s), self.fleet.grids.resource_s
        contacts = [one[2:] for one in self.contact_windows if one.satellite == self.satellites[s]]
        contacts_s = np.reshape(contacts, (-1, 2))
        begin_s = np.r_[own.first_s - longest_turn_s(self.setups[s]), contacts_s[:, 0]]
        end_s = np.r_[own.last_s + own.duration_s, contacts_s[:, 1], self.duration_s]
        begun = np.searchsorted(np.sort(np.r_[begin_s, self.duration_s]), time_s + step_s, "right")
        return begun == np.searchsorted(np.sort(end_s), time_s - step_s)

    @cached_property
    def _sunlight(self) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        """The first and last sample of each sunlit stretch, for satellites with a battery."""
        t_s = np.arange(0, self.duration_s + _LIGHT_STEP_S, _LIGHT_STEP_S)
        found = {}
        for s, member in enumerate(self.fleet.spacecraft):
            if member.battery:
                lit = sunlit(self.fleet.orbits[s], t_s)
                flips = np.flatnonzero(np.diff(lit, prepend=False, append=False))
                found[s] = t_s[flips[::2]], t_s[flips[1::2] - 1]
        return found

    def _find_windows(
        self, duration_s: np.ndarray, sensor: np.ndarray, s: int
    ) -> tuple[WindowArrays, WindowArrays]:
        """One satellite's windows, cut where passes begin: by the rules, and with the margin."""
        fleet, step = self.fleet, self.grid.seconds_a_tick
        orbit, satellite, sites = fleet.orbits[s], fleet.spacecraft[s].satellite, fleet.sites
        cone_deg = satellite.cone_deg(orbit)
        sampling_s = math.gcd(step, fleet.grids.geometry_s)
        site, first, last = geometry.find_spans(
            orbit,
            sites,
            (0, self.duration_s),
            cone_deg + _ROUNDING_DEG,
            satellite.min_sun_deg,
            sampling_s,
        )
        release_s, due_s = sites.wanted_s[site].T
        first = np.ceil(np.maximum(first, release_s) / step) * step
        last = np.floor((np.minimum(last, due_s) - duration_s[site]) / step) * step
        suits = np.isin(sensor[site], ("", sensor_kind(satellite.sensor)))
        whole = geometry.Spans(site, first.astype(np.int64), last.astype(np.int64))
        whole = whole.where((first <= last) & suits & (duration_s[site] % step == 0))
        whole = _within_pitch(whole, orbit, sites, fleet.pitch_ranges_deg, step)
        (site, first, last), number = geometry.split_at(whole, fleet.pass_edges_s[s])
        first, last = -(-first // step) * step, last // step * step
        member = np.full_like(site, s)
        exact = WindowArrays(
            member, site, first, last, duration_s[site], self.weights[site], number
        )
        exact = exact.where(first <= last)
        exact = exact.where(np.argsort(exact.first_s, kind="stable"))
        return exact, self._within_margin(exact, orbit, cone_deg)

    def _within_margin(self, exact: WindowArrays, orbit: Orbit, cone_deg: float) -> WindowArrays:
        sites_km, step = self.fleet.sites.position_km[exact.request], self.grid.seconds_a_tick
        first, end = (
            point_at(orbit, sites_km, t_s)
            for t_s in (exact.first_s, exact.last_s + exact.duration_s)
        )
        opens_late = first.off_nadir_deg > cone_deg - self.margin_deg
        closes_early = end.off_nadir_deg > cone_deg - self.margin_deg
        limits_deg = self.fleet.pitch_ranges_deg[exact.request]
        if np.isfinite(limits_deg).any():
            last = point_at(orbit, sites_km, exact.last_s)
            opens_late |= ~_is_within(first.pitch_deg, limits_deg, self.margin_deg)
            closes_early |= ~_is_within(last.pitch_deg, limits_deg, self.margin_deg)
        return exact._replace(
            first_s=exact.first_s + step * opens_late, last_s=exact.last_s - step * closes_early
        )


def _is_within(angle_deg: np.ndarray, limits_deg: np.ndarray, margin_deg: float) -> np.ndarray:
    least_deg, most_deg = limits_deg.T
    return (least_deg + margin_deg <= angle_deg) & (angle_deg <= most_deg - margin_deg)


def _within_pitch(
    spans: geometry.Spans, orbit: Orbit, sites: geometry.Sites, limits_deg: np.ndarray, step_s: int
) -> geometry.Spans:
    """The runs of starts at which the pitch is within its site's limits."""
    is_limited = np.isfinite(limits_deg[spans.site, 0])
    if not is_limited.any():
        return spans
    runs = []
    for site, first_s, last_s in zip(*spans.where(is_limited), strict=True):
        start_s = np.arange(first_s, last_s + 1, step_s)
        pitch_deg = point_at(orbit, sites.position_km[site], start_s).pitch_deg
        fits = _is_within(pitch_deg, limits_deg[site], -_ROUNDING_DEG)
        flips = np.flatnonzero(np.diff(fits, prepend=False, append=False)).reshape(-1, 2)
        runs += [(site, start_s[begin], start_s[end - 1]) for begin, end in flips]
    columns = np.c_[spans.where(~is_limited), np.array(runs, np.int64).reshape(-1, 3).T]
    return geometry.Spans(*columns[:, np.lexsort(columns[1::-1])])


def _joined(parts: list[WindowArrays]) -> WindowArrays:
    return WindowArrays(*map(np.concatenate, zip(*parts, strict=True)))
