"""Opportunity windows (5): the whole seconds in which a site is inside the sensor's cone.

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
    """Places, a row each: position, the vertical that sets the horizon, and when it is wanted."""

    position_km: np.ndarray
    up: np.ndarray
    wanted_s: np.ndarray


class Spans(NamedTuple):
    """Windows as columns, sorted by site and then by time. Both ends are included."""

    site: np.ndarray
    first_s: np.ndarray
    last_s: np.ndarray

    def where(self, keep: np.ndarray) -> "Spans":
        return Spans(self.site[keep], self.first_s[keep], self.last_s[keep])


def find_spans(
    orbit: Orbit,
    sites: Sites,
    span_s: tuple[int, int],
    cone_deg: float,
    min_sun_deg: float | None = None,
    step_s: int = 1,
    progress: bool = False,
) -> Spans:
    """Runs of the samples `span_s[0]`, `+ step_s`, ... at which each site can be imaged."""
    times = np.arange(span_s[0], span_s[1] + 1, step_s)
    edges = [np.empty((3, 0), np.int64)]
    for at in progress_bar("windows", progress, range(0, len(times), _SAMPLES_AT_ONCE)):
        t_s = times[at : at + _SAMPLES_AT_ONCE]
        found = list(_runs(orbit, sites, t_s, max(8, _BLOCK_S // step_s), cone_deg, min_sun_deg))
        if found:
            edges.append(_joined(np.concatenate(found, axis=1), step_s))
    return Spans(*_joined(np.concatenate(edges, axis=1), step_s))


def _runs(
    orbit: Orbit,
    sites: Sites,
    t_s: np.ndarray,
    block: int,
    cone_deg: float,
    min_sun_deg: float | None,
) -> Iterator[np.ndarray]:
    """Rows of site, first and last second, block by block."""
    wanted = np.flatnonzero((sites.wanted_s[:, 0] <= t_s[-1]) & (sites.wanted_s[:, 1] >= t_s[0]))
    if not wanted.size:
        return
    ground, up, (opens, closes) = (
        sites.position_km[wanted],
        sites.up[wanted],
        sites.wanted_s[wanted].T,
    )
    ground2, level = earth.dot(ground, ground), earth.dot(ground, up)
    directions = np.ascontiguousarray(earth.unit(ground).T)
    position = orbit.position_km(t_s)
    radius2, nadir = earth.dot(position, position), earth.unit(position)
    reach = _reach_rad(np.sqrt(radius2 / ground2.min()), math.radians(cone_deg))
    cone2 = radius2 * math.cos(math.radians(cone_deg)) ** 2
    sun, lowest_sun = None, math.sin(math.radians(min_sun_deg or 0))
    if min_sun_deg is not None and isinstance(orbit, Sgp4Orbit):
        sun = sun_fixed(orbit, t_s)

    for at in range(0, len(t_s), block):
        now = slice(at, at + block)
        times, centre = t_s[now], nadir[now][len(t_s[now]) // 2]
        cap = math.acos(min(1.0, (nadir[now] @ centre).min())) + reach[now].max()
        near = np.flatnonzero(centre @ directions >= math.cos(min(cap, math.pi)))
        near = near[(opens[near] <= times[-1]) & (closes[near] >= times[0])]
        for begin in range(0, len(near), _SITES_AT_ONCE):
            rows = near[begin : begin + _SITES_AT_ONCE]
            below = radius2[now] - ground[rows] @ position[now].T
            range2 = 2 * below + (ground2[rows, None] - radius2[now])
            seen = np.zeros((len(rows), len(times) + 2), bool)
            inside = seen[:, 1:-1]
            np.greater_equal(below * below, cone2[now] * range2, out=inside)
            inside &= up[rows] @ position[now].T > level[rows, None]
            if sun is not None:
                inside &= up[rows] @ sun[now].T >= lowest_sun
            row, flip = np.divmod(np.flatnonzero(seen[:, 1:] != seen[:, :-1]), len(times) + 1)
            yield np.array([wanted[rows[row[::2]]], times[flip[::2]], times[flip[1::2] - 1]])


def _reach_rad(height_ratio: np.ndarray, cone_rad: float) -> np.ndarray:
    """The most that the angle at the Earth's centre can be between nadir and a site in view."""
    edge = height_ratio * math.sin(cone_rad)
    in_cone = np.arcsin(np.minimum(edge, 1)) - cone_rad + 1e-6
    to_horizon = np.arccos(np.minimum(1 / height_ratio, 1)) + _HORIZON_TILT_RAD
    return np.where(edge < 0.99, in_cone, to_horizon)


def _joined(runs: np.ndarray, step_s: int) -> np.ndarray:
    """Join the runs of one site that touch. They arrive in order of time."""
    if not runs.size:
        return runs
    site, first, last = runs[:, np.argsort(runs[0], kind="stable")]
    apart = (site[1:] != site[:-1]) | (first[1:] != last[:-1] + step_s)
    opens, closes = np.r_[True, apart], np.r_[apart, True]
    return np.array([site[opens], first[opens], last[closes]])


def pass_edges(orbit: Sgp4Orbit, duration_s: int) -> np.ndarray:
    """Seconds at which the paper's single passes begin: 0, then each turn of latitude.

    A near-equatorial orbit has no clear turns, and is cut every half period.
    """
    if not 1 < orbit.inclination_deg < 179:
        return np.arange(0, duration_s, orbit.period_s / 2).astype(np.int64)
    t_s = np.arange(0, duration_s + 30, 30)
    position, velocity = orbit.inertial(t_s)
    up = earth.unit(position)
    north = velocity[:, 2] - up[:, 2] * earth.dot(velocity, up)
    k = np.flatnonzero((north[1:] > 0) != (north[:-1] > 0))
    turns = np.ceil(t_s[k] + 30 * north[k] / (north[k] - north[k + 1])).astype(np.int64)
    return np.r_[0, turns[(turns > 0) & (turns < duration_s)]]


def split_at(spans: Spans, edges_s: np.ndarray) -> tuple[Spans, np.ndarray]:
    """Cut windows where passes begin. Also returns the pass of each piece."""
    first = np.searchsorted(edges_s, spans.first_s, "right") - 1
    count = np.searchsorted(edges_s, spans.last_s, "right") - first
    row = np.repeat(np.arange(len(first)), count)
    index = first[row] + np.arange(len(row)) - np.repeat(np.cumsum(count) - count, count)
    ends = np.r_[edges_s[1:] - 1, np.iinfo(np.int64).max]
    begin = np.maximum(spans.first_s[row], edges_s[index])
    return Spans(spans.site[row], begin, np.minimum(spans.last_s[row], ends[index])), index
