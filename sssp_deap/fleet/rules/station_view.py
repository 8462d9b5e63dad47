"""When a satellite is above a ground station's least elevation. Refraction is ignored."""

import math
from collections.abc import Sequence

import numpy as np

from ...geometry import earth
from ...geometry.orbits import Orbit
from .downlink import Station

_COARSE_S = 30
#: No satellite's clearance changes faster than this.
_MOST_KM_S = 25


def clearance_km(orbit: Orbit, station: Station, position_km: np.ndarray) -> np.ndarray:
    """How far Earth-fixed positions are above a station's least elevation; negative if below."""
    apart_km = position_km - orbit.site_km(station.lat, station.lon, station.altitude_m)
    height_km = apart_km @ earth.zenith(station.lat, station.lon)
    range_km = np.sqrt(earth.dot(apart_km, apart_km))
    return height_km - range_km * math.sin(math.radians(station.min_elevation_deg))


def find_station_passes(
    orbit: Orbit, stations: Sequence[Station], duration_s: int
) -> list[tuple[str, int, int]]:
    """Rows of a station's id and the first and last whole second of a pass, in order of time."""
    coarse_s = np.arange(0, duration_s + _COARSE_S, _COARSE_S)
    coarse_km = orbit.position_km(coarse_s)
    passes = []
    for station in stations:
        # Single seconds are tested only round the coarse samples that are nearly in view.
        is_near = clearance_km(orbit, station, coarse_km) > -_MOST_KM_S * _COARSE_S / 2
        t_s = (coarse_s[is_near, None] + np.arange(_COARSE_S) - _COARSE_S // 2).ravel()
        t_s = t_s[(t_s >= 0) & (t_s <= duration_s)]
        if len(t_s):
            seen_s = t_s[clearance_km(orbit, station, orbit.position_km(t_s)) >= 0]
            runs = np.split(seen_s, np.flatnonzero(np.diff(seen_s) > 1) + 1)
            passes += [(station.id, run.item(0), run.item(-1)) for run in runs if len(run) > 1]
    return sorted(passes, key=lambda row: row[1])
