"""A fleet's opportunities as arrays, and the genes that stand for them."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from ...errors import InputError
from ...geometry import earth
from ...geometry.orbits import Sgp4Orbit
from ...geometry.pointing import point_at
from ...geometry.sun import sunlit
from ...geometry.windows import Spans, find_spans, split_at
from ...model.satellite import sensor_kind
from ...model.setups import TOLERANCE_S, ConstantSetup, RollPitchSetup, SlewSetup
from ...progress import progress_bar
from ..kernels import layout
from ..kernels.layout import DURATION, FIRST, LAST, SATELLITE, TASK, Arrays
from ..model import Fleet, Observation, Spacecraft

#: Plans keep this far inside the cone and each turn, so that other software agrees.
MARGIN_DEG = 0.001
#: The bound leans the other way, by more than the error of interpolating the track.
_BOUND_MARGIN_DEG = -0.0005
_LIGHT_STEP_S = 4


class FleetTables:
    """`safe` is what plans are built from; `loose` has no margins, for the bound."""

    def __init__(self, fleet: Fleet) -> None:
        self.ids = [target.id for target in fleet.targets]
        self.satellite_ids = [member.id for member in fleet.spacecraft]
        self._passes = sum(map(len, fleet.pass_edges_s))
        members = range(len(fleet.spacecraft))
        duration = np.array([target.duration_s for target in fleet.targets])
        sensor = np.array([sensor_kind(target.sensor or "") for target in fleet.targets])
        nodes_s = np.arange(0, fleet.duration_s + 2 * layout.TRACK_STEP_S, layout.TRACK_STEP_S)
        track = np.array([np.hstack(orbit.inertial(nodes_s)) for orbit in fleet.orbits])
        craft = np.array([_craft(fleet.spacecraft[s], fleet.orbits[s], track[s]) for s in members])
        with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
            jobs = pool.map(lambda s: _windows(fleet, s, duration, sensor), members)
            found = list(progress_bar("windows", True, jobs, total=len(members)))

        def arrays(rows: list[np.ndarray], light: np.ndarray, margin_deg: float) -> Arrays:
            rules = craft.copy()
            rules[:, layout.MARGIN] = margin_deg
            return Arrays(
                np.concatenate(rows),
                np.cumsum([0, *map(len, rows)]),
                rules,
                track,
                light,
                fleet.sites.position_km,
                np.array([target.weight for target in fleet.targets]),
                np.ascontiguousarray(fleet.sites.wanted_s[:, 0]),
                fleet.grids.action_s,
                fleet.duration_s,
            )

        light = [_light(fleet, s) for s in members]
        edges = np.full((len(light), max(len(lit) for lit, _ in light) + 1), np.inf)
        for s, (lit, _) in enumerate(light):
            edges[s, : len(lit)] = lit
        self.most_sunlight_s = np.array([seconds for _, seconds in light])
        self.loose = arrays([loose for loose, _ in found], edges, _BOUND_MARGIN_DEG)
        self.safe = arrays([safe for _, safe in found], edges, MARGIN_DEG)
        self.visible = np.bincount(self.loose.windows[:, TASK], minlength=len(duration)) > 0

        windows = self.safe.windows
        self.window_weight = self.safe.weight[windows[:, TASK]]
        self._by_task = np.lexsort((windows[:, FIRST], windows[:, TASK]))
        starts = (windows[:, LAST] - windows[:, FIRST]) // self.safe.step_s + 1
        self.counts = np.bincount(windows[:, TASK], starts, len(duration)).astype(np.int64)
        self._task_base = np.cumsum(self.counts) - self.counts
        self._sorted_base = np.cumsum(starts[self._by_task]) - starts[self._by_task]
        self._gene_base = np.empty(len(windows), np.int64)
        self._gene_base[self._by_task] = self._sorted_base
        self._gene_base -= self._task_base[windows[:, TASK]]
        #: Whatever the searches derive from these tables and want to keep.
        self.memo: dict[Any, Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"memo": {}}

    def no_prices(self) -> np.ndarray:
        """A zero for each satellite's energy and each pass's heat."""
        return np.zeros(len(self.satellite_ids) + self._passes)

    def empty_plan(self) -> np.ndarray:
        return np.full(len(self.safe.windows), -1, np.int32)

    def decode(self, individual: Any) -> tuple[np.ndarray, int]:
        """Genes as a plan, and how many genes stand for no opportunity.

        A request's opportunities are numbered by window, earliest first, and then by start.
        """
        genes = np.rint(np.array(individual, float))
        if genes.shape != self.counts.shape:
            raise InputError(f"the individual has {genes.size} genes for {len(self.ids)} requests")
        wild = genes >= self.counts
        task = np.flatnonzero((genes >= 0) & ~wild)
        number = self._task_base[task] + genes[task].astype(np.int64)
        k = np.searchsorted(self._sorted_base, number, "right") - 1
        window, at = self._by_task[k], self.empty_plan()
        first = self.safe.windows[window, FIRST]
        at[window] = first + (number - self._sorted_base[k]) * self.safe.step_s
        return at, int(wild.sum())

    def encode(self, at: np.ndarray) -> list[int]:
        used = np.flatnonzero(at >= 0)
        rows, genes = self.safe.windows[used], np.full(len(self.ids), -1)
        offset = (at[used] - rows[:, FIRST]) // self.safe.step_s
        genes[rows[:, TASK]] = self._gene_base[used] + offset
        return genes.tolist()

    def in_order(self, at: np.ndarray) -> np.ndarray:
        """The windows that a plan uses, by satellite and start."""
        used = np.flatnonzero(at >= 0)
        return used[np.lexsort((at[used], self.safe.windows[used, SATELLITE]))]

    def observations(self, at: np.ndarray) -> list[Observation]:
        used = self.in_order(at)
        return [
            Observation(
                self.satellite_ids[row[SATELLITE]], self.ids[row[TASK]], t, t + row[DURATION]
            )
            for row, t in zip(self.safe.windows[used].tolist(), at[used].tolist(), strict=True)
        ]


def _windows(
    fleet: Fleet, s: int, duration: np.ndarray, sensor: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """One satellite's windows: as the rules have them, and with the margin kept."""
    orbit, satellite, sites = fleet.orbits[s], fleet.spacecraft[s].satellite, fleet.sites
    step, cone_deg = fleet.grids.action_s, satellite.cone_deg(orbit)
    site, first, last = find_spans(
        orbit,
        sites,
        (0, fleet.duration_s),
        cone_deg + 1e-6,
        satellite.min_sun_deg,
        math.gcd(step, fleet.grids.geometry_s),
    )
    first = np.ceil(np.maximum(first, sites.wanted_s[site, 0]) / step) * step
    last = np.floor((np.minimum(last, sites.wanted_s[site, 1]) - duration[site]) / step) * step
    keep = (first <= last) & np.isin(sensor[site], ("", sensor_kind(satellite.sensor)))
    spans = Spans(site[keep], first[keep].astype(np.int64), last[keep].astype(np.int64))
    (site, first, last), index = split_at(spans, fleet.pass_edges_s[s])
    first, last = -(-first // step) * step, last // step * step
    index += sum(map(len, fleet.pass_edges_s[:s]))
    loose = np.array([first, last, duration[site], site, np.full_like(site, s), index], np.int32).T
    safe = loose.copy()
    for column, t_s, inward in (FIRST, first, step), (LAST, last + duration[site], -step):
        off_nadir = point_at(orbit, sites.position_km[site], t_s).off_nadir_deg
        safe[off_nadir > cone_deg - MARGIN_DEG, column] += inward

    def ordered(rows: np.ndarray) -> np.ndarray:
        rows = rows[rows[:, FIRST] <= rows[:, LAST]]
        return np.ascontiguousarray(rows[np.argsort(rows[:, FIRST], kind="stable")])

    return ordered(loose), ordered(safe)


def _craft(member: Spacecraft, orbit: Sgp4Orbit, track: np.ndarray) -> np.ndarray:
    """A satellite's row of `Arrays.craft`."""
    row, setup, cone = (
        np.zeros(layout.CHARGE + 1),
        member.satellite.setup,
        member.satellite.cone_deg(orbit),
    )
    radius, speed = np.linalg.norm(track[:, :3], axis=1), np.linalg.norm(track[:, 3:], axis=1)
    swing = 1.01 * math.degrees((speed / radius).max())  # of nadir, in degrees a second
    drift = math.degrees(((speed + 0.5) / np.maximum(radius - earth.RADIUS_KM - 25, 1)).max())
    row[layout.DRIFT] = drift
    if type(setup) is ConstantSetup:
        row[:4], longest_s = (layout.CONSTANT, 1, 1, setup.setup_s), setup.setup_s - TOLERANCE_S
    elif type(setup) is RollPitchSetup:
        row[:4] = layout.ROLL_PITCH, setup.roll_rate_deg_s, setup.pitch_rate_deg_s, setup.settling_s
        row[layout.DRIFT] = (drift + swing) / max(math.cos(math.radians(cone)), 1e-3)
        longest_s = (2 * cone + MARGIN_DEG) * (1 / row[1] + 1 / row[2]) + setup.settling_s + 1
    elif type(setup) is SlewSetup:
        row[:4] = layout.SLEW, setup.rate_deg_s, setup.acceleration_deg_s2, setup.settling_s
        # The turn is at most twice the cone, plus the swing of nadir in the meantime.
        fixed_s = row[1] / row[2] + setup.settling_s + 1
        longest_s = 180 / row[1] + fixed_s
        if swing < row[1]:
            longest_s = min(
                longest_s, (2 * cone + MARGIN_DEG + fixed_s * row[1]) / (row[1] - swing)
            )
    else:
        raise InputError(
            f"{member.id}: the fleet planner's compiled kernels know ConstantSetup, "
            f"RollPitchSetup and SlewSetup, but not {type(setup).__name__}"
        )
    angle = orbit.earth_angle_rad([0, 3600])
    row[layout.LONGEST] = min(math.ceil(longest_s), 1e8)
    row[layout.EARTH_ANGLE], row[layout.EARTH_RATE] = (
        angle[0],
        (angle[1] - angle[0]) % math.tau / 3600,
    )
    row[layout.ROOM] = row[layout.CAPACITY] = row[layout.INITIAL] = np.inf
    if thermal := member.satellite.thermal:
        row[layout.ROOM], row[layout.RE_WARM] = max(0, thermal.room_s), thermal.re_warm_s
    if battery := member.battery:
        row[layout.CAPACITY], row[layout.INITIAL] = battery.capacity_wh, battery.initial_wh
        row[layout.IDLE :] = battery.idle_w, battery.imaging_w, battery.slew_w, battery.charge_w
        row[layout.IDLE :] /= 3600
    return row


def _light(fleet: Fleet, s: int) -> tuple[np.ndarray, float]:
    """Edges of the stretches that are surely sunlit, and the most sunlight that there can be.

    The rules judge sunlight at the middle of each piece of the resource grid. Each stretch is
    narrowed by half a piece, and by a little more for other models of the Sun.
    """
    if fleet.spacecraft[s].battery is None:
        return np.zeros(0), 0.0
    t_s = np.arange(0, fleet.duration_s + _LIGHT_STEP_S, _LIGHT_STEP_S)
    flips = np.flatnonzero(np.diff(sunlit(fleet.orbits[s], t_s), prepend=False, append=False))
    begin, end = t_s[flips[::2]].astype(float), t_s[flips[1::2] - 1].astype(float)
    doubt_s = fleet.grids.resource_s / 2 + 3
    most_s = float((end - begin + 2 * (doubt_s + _LIGHT_STEP_S)).sum())
    begin[begin > 0] += doubt_s
    end[end < fleet.duration_s] -= doubt_s
    return np.array([begin, end]).T[begin < end].ravel(), most_s
