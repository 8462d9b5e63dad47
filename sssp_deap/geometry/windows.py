"""Opportunity windows (the paper's 5): the whole seconds in which a site is in the sensor's cone.

Every second is tested, so no grazing pass is missed. Speed comes from testing, for each block
of time, only the sites near that stretch of the ground track.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..progress import progress_bar
from . import earth
from .orbits import Orbit, Sgp4Orbit
from .sun import sun_fixed

_BLOCK_S = 120
_SAMPLES_AT_ONCE = 21_600
_SITES_AT_ONCE = 512
_HORIZON_TILT_RAD = math.radians(0.25)  # the geodetic vertical leans by under 0.2 degrees


@dataclass(frozen=True)
class Sites:
    """Places, one in each row: the position, the local vertical, and the release and due times."""

    position_km: np.ndarray
    up: np.ndarray
    wanted_s: np.ndarray


class Intervals(NamedTuple):
    """Intervals of time as columns, sorted by site and then by time. Both ends are included."""

    site: np.ndarray
    first_s: np.ndarray
    last_s: np.ndarray

    def where(self, keep: np.ndarray) -> "Intervals":
        return Intervals(self.site[keep], self.first_s[keep], self.last_s[keep])


def find_intervals(
    orbit: Orbit,
    sites: Sites,
    span_s: tuple[int, int],
    cone_deg: float,
    min_sun_deg: float | None = None,
    step_s: int = 1,
    progress: bool = False,
) -> Intervals:
    """The intervals in which each site can be imaged, from samples of `span_s` at each `step_s`."""
    times_s = np.arange(span_s[0], span_s[1] + 1, step_s)
    block = max(8, _BLOCK_S // step_s)
    found = [np.empty((3, 0), np.int64)]
    for begin in progress_bar("windows", progress, range(0, len(times_s), _SAMPLES_AT_ONCE)):
        t_s = times_s[begin : begin + _SAMPLES_AT_ONCE]
        if runs := list(_visible_runs(orbit, sites, t_s, block, cone_deg, min_sun_deg)):
            found.append(_join_runs(np.concatenate(runs, axis=1), step_s))
    return Intervals(*_join_runs(np.concatenate(found, axis=1), step_s))


def _visible_runs(
    orbit: Orbit, sites: Sites, t_s: np.ndarray, block: int, cone_deg: float, sun_deg: float | None
) -> Iterator[np.ndarray]:
    """Yield rows of site, first second and last second, for `block` samples at a time.

    A name that ends in 2 holds a squared length. Comparing squares saves the roots.
    """
    wanted = np.flatnonzero((sites.wanted_s[:, 0] <= t_s[-1]) & (sites.wanted_s[:, 1] >= t_s[0]))
    if not wanted.size:
        return
    ground, up = sites.position_km[wanted], sites.up[wanted]
    release_s, due_s = sites.wanted_s[wanted].T
    ground2 = earth.dot(ground, ground)
    horizon_km = earth.dot(ground, up)
    directions = np.ascontiguousarray(earth.unit(ground).T)
    position = orbit.position_km(t_s)
    radius2 = earth.dot(position, position)
    subpoints = earth.unit(position)
    reach_rad = _reach_rad(np.sqrt(radius2 / ground2.min()), math.radians(cone_deg))
    cone2 = radius2 * math.cos(math.radians(cone_deg)) ** 2
    sun = sun_fixed(orbit, t_s) if sun_deg is not None and isinstance(orbit, Sgp4Orbit) else None

    for at in range(0, len(t_s), block):
        now = slice(at, at + block)
        times_s = t_s[now]
        near = _near_track(subpoints[now], reach_rad[now].max(), directions)
        near = near[(release_s[near] <= times_s[-1]) & (due_s[near] >= times_s[0])]
        for begin in range(0, len(near), _SITES_AT_ONCE):
            rows = near[begin : begin + _SITES_AT_ONCE]
            # This is the radius, times the range, times the cosine of the off-nadir angle.
            depth = radius2[now] - ground[rows] @ position[now].T
            range2 = 2 * depth + (ground2[rows, None] - radius2[now])
            padded = np.zeros((len(rows), len(times_s) + 2), bool)
            in_view = padded[:, 1:-1]
            np.greater_equal(depth * depth, cone2[now] * range2, out=in_view)
            in_view &= up[rows] @ position[now].T > horizon_km[rows, None]
            if sun is not None:
                in_view &= up[rows] @ sun[now].T >= math.sin(math.radians(sun_deg or 0))
            row, flip = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), len(times_s) + 1)
            yield np.array([wanted[rows[row[::2]]], times_s[flip[::2]], times_s[flip[1::2] - 1]])


def _near_track(subpoints: np.ndarray, reach_rad: float, directions: np.ndarray) -> np.ndarray:
    """The sites in a spherical cap that holds all that is in reach of a stretch of the track."""
    centre = subpoints[len(subpoints) // 2]
    cap_rad = math.acos(min(1.0, (subpoints @ centre).min())) + reach_rad
    return np.flatnonzero(centre @ directions >= math.cos(min(cap_rad, math.pi)))


def _reach_rad(height_ratio: np.ndarray, cone_rad: float) -> np.ndarray:
    """The largest angle at the Earth's centre between the satellite and a site in its view."""
    edge = height_ratio * math.sin(cone_rad)
    in_cone = np.arcsin(np.minimum(edge, 1)) - cone_rad + 1e-6
    to_horizon = np.arccos(np.minimum(1 / height_ratio, 1)) + _HORIZON_TILT_RAD
    return np.where(edge < 0.99, in_cone, to_horizon)


def _join_runs(runs: np.ndarray, step_s: int) -> np.ndarray:
    """Join the runs of one site that touch. They arrive in order of time."""
    if not runs.size:
        return runs
    site, first, last = runs[:, np.argsort(runs[0], kind="stable")]
    apart = (site[1:] != site[:-1]) | (first[1:] != last[:-1] + step_s)
    opens, closes = np.r_[True, apart], np.r_[apart, True]
    return np.array([site[opens], first[opens], last[closes]])


def pass_edges(orbit: Sgp4Orbit, duration_s: int) -> np.ndarray:
    """The seconds at which the paper's single passes begin: 0, then each extreme of latitude.

    A near-equatorial orbit has no clear extremes, and is cut every half period.
    """
    if not 1 < orbit.inclination_deg < 179:
        return np.arange(0, duration_s, orbit.period_s / 2).astype(np.int64)
    t_s = np.arange(0, duration_s + 30, 30)
    position, velocity = orbit.inertial(t_s)
    up = earth.unit(position)
    north = velocity[:, 2] - up[:, 2] * earth.dot(velocity, up)  # the northward speed
    k = np.flatnonzero((north[1:] > 0) != (north[:-1] > 0))
    edges_s = np.ceil(t_s[k] + 30 * north[k] / (north[k] - north[k + 1])).astype(np.int64)
    return np.r_[0, edges_s[(edges_s > 0) & (edges_s < duration_s)]]


def split_at(intervals: Intervals, edges_s: np.ndarray) -> tuple[Intervals, np.ndarray]:
    """Cut intervals where passes begin. Also returns the pass of each piece."""
    first_pass = np.searchsorted(edges_s, intervals.first_s, "right") - 1
    pieces = np.searchsorted(edges_s, intervals.last_s, "right") - first_pass
    row = np.repeat(np.arange(len(pieces)), pieces)
    number = first_pass[row] + np.arange(len(row)) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    pass_ends_s = np.r_[edges_s[1:] - 1, np.iinfo(np.int64).max]
    first_s = np.maximum(intervals.first_s[row], edges_s[number])
    last_s = np.minimum(intervals.last_s[row], pass_ends_s[number])
    return Intervals(intervals.site[row], first_s, last_s), number
