"""When a satellite can start imaging each target, and why it cannot."""

from collections.abc import Sequence

import numpy as np

from ..geometry import earth
from ..geometry.orbits import Orbit, Sgp4Orbit
from ..geometry.pointing import point_at
from ..geometry.sun import sun_fixed
from ..geometry.windows import Intervals, Sites, find_intervals
from .satellite import Satellite
from .target import Target, sites_of


def start_spans(
    orbit: Orbit, satellite: Satellite, targets: Sequence[Target], span_s: tuple[int, int]
) -> Intervals:
    """The allowed starts within `span_s`: the paper's windows (5), cut to release and due times."""
    return starts_and_closings(orbit, satellite, targets, span_s, progress=False)[0]


def starts_and_closings(
    orbit: Orbit,
    satellite: Satellite,
    targets: Sequence[Target],
    span_s: tuple[int, int],
    progress: bool,
) -> tuple[Intervals, np.ndarray]:
    """As `start_spans`, with the second at which each window closes or its target is due."""
    sites = sites_of(targets, orbit)
    cone_deg, sun_deg = satellite.cone_deg(orbit), satellite.min_sun_deg
    site, first, last = find_intervals(orbit, sites, span_s, cone_deg, sun_deg, 1, progress)
    duration = np.array([target.duration_s for target in targets])
    has_sensor = np.array([satellite.carries(target.sensor) for target in targets])
    first = np.maximum(first, np.ceil(sites.wanted_s[site, 0]))
    due = np.floor(sites.wanted_s[site, 1])
    closing = np.minimum(last, due)
    last = np.minimum(last, due - duration[site])
    keep = (first <= last) & has_sensor[site]
    spans = Intervals(site[keep], first[keep].astype(np.int64), last[keep].astype(np.int64))
    return spans, closing[keep].astype(np.int64)


def longest_window_of_each(spans: Intervals) -> dict[int, tuple[int, int]]:
    """The longest window of each site; of equal ones, the earliest."""
    ranked = spans.where(np.lexsort((-spans.first_s, spans.last_s - spans.first_s)))
    site, first, last = (column.tolist() for column in ranked)  # the last of a site is kept
    return dict(zip(site, zip(first, last, strict=True), strict=True))


def why_unseen(
    orbit: Orbit, satellite: Satellite, targets: Sequence[Target], span_s: tuple[int, int]
) -> list[str]:
    """For each of these targets, which have no window within `span_s`, the reason in words."""
    if not targets:
        return []
    sites = sites_of(targets, orbit)
    cone_deg, sun_deg = satellite.cone_deg(orbit), satellite.min_sun_deg
    always = Sites(sites.position_km, sites.up, np.tile([-np.inf, np.inf], (len(targets), 1)))
    in_view = lit = set(find_intervals(orbit, always, span_s, cone_deg).site.tolist())
    if sun_deg is not None:
        lit = set(find_intervals(orbit, always, span_s, cone_deg, sun_deg).site.tolist())

    def cause(n: int) -> str:
        if not satellite.carries(targets[n].sensor):
            return f"needs sensor type {targets[n].sensor}"
        if n not in in_view:
            return f"never visible within {cone_deg:.4g} degrees of nadir"
        if n not in lit:
            return f"in view only with the Sun below {sun_deg:g} degrees"
        return "in view only outside its release and due times"

    return [cause(n) for n in range(len(targets))]


def blind_spots(
    orbit: Orbit, satellite: Satellite, site_km: np.ndarray, up: np.ndarray, t_s: np.ndarray
) -> dict[int, str]:
    """Those of these (site, time) pairs that are out of sight, by their places, with the reason.

    The checkers call this. It goes by the angles, and so is independent of the search for windows.
    """
    off_nadir = point_at(orbit, site_km, t_s).off_nadir_deg
    cone_deg = satellite.cone_deg(orbit)
    faults = {}
    if satellite.min_sun_deg is not None and isinstance(orbit, Sgp4Orbit):
        sun = 90 - earth.angle_deg(up, sun_fixed(orbit, t_s))
        for k in np.flatnonzero(sun < satellite.min_sun_deg - 1e-6).tolist():
            faults[k] = f"the Sun is at {sun[k]:.2f} degrees, below {satellite.min_sun_deg:g}"
    for k in np.flatnonzero(off_nadir > cone_deg + 1e-6).tolist():
        faults[k] = f"it is {off_nadir[k]:.3f} degrees off nadir, past the limit of {cone_deg:.5g}"
    for k in np.flatnonzero(earth.dot(up, orbit.position_km(t_s) - site_km) < -1e-6).tolist():
        faults[k] = "the satellite is below its horizon"
    return faults
