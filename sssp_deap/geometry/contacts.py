"""When a satellite is above a station's least elevation. There is no refraction."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import earth
from .orbits import Orbit

_COARSE_S = 30
#: No satellite's clearance changes faster than this.
_MOST_KM_S = 25


def clearance_km(orbit: Orbit, station: Any, position_km: np.ndarray) -> np.ndarray:
    """Of Earth-fixed positions: not negative just where a station can see them."""
    apart_km = position_km - orbit.site_km(station.lat, station.lon, station.altitude_m)
    height_km = apart_km @ earth.zenith(station.lat, station.lon)
    range_km = np.sqrt(earth.dot(apart_km, apart_km))
    return height_km - range_km * math.sin(math.radians(station.min_elevation_deg))


def visible_spans(
    orbit: Orbit, stations: Sequence[Any], duration_s: int
) -> list[tuple[str, int, int]]:
    """The station's id, and the first and last whole second of each pass over it, by time."""
    coarse_s = np.arange(0, duration_s + _COARSE_S, _COARSE_S)
    coarse_km, found = orbit.position_km(coarse_s), []
    for station in stations:
        near = clearance_km(orbit, station, coarse_km) > -_MOST_KM_S * _COARSE_S / 2
        t_s = (coarse_s[near, None] + np.arange(_COARSE_S) - _COARSE_S // 2).ravel()
        if len(t_s := t_s[(t_s >= 0) & (t_s <= duration_s)]):
            seen_s = t_s[clearance_km(orbit, station, orbit.position_km(t_s)) >= 0]
            runs = np.split(seen_s, np.flatnonzero(np.diff(seen_s) > 1) + 1)
            found += [(station.id, run.item(0), run.item(-1)) for run in runs if len(run) > 1]
    return sorted(found, key=lambda span: span[1])
