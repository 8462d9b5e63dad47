"""The Sun's direction and the Earth's shadow, from ERFA's series: no ephemeris file."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from . import earth
from .orbits import J2000_JD, Sgp4Orbit

#: The Sun is computed at this many nodes in a day, and interpolated between them.
_NODES_PER_DAY = 4
_TT_MINUS_UTC_DAYS = 69.184 / 86400


@lru_cache(maxsize=4096)
def _at_node(node: int) -> np.ndarray:
    """The apparent Sun in SGP4's frame (TEME), in astronomical units."""
    import erfa

    tt = node / _NODES_PER_DAY + _TT_MINUS_UTC_DAYS
    about_sun, about_barycentre = erfa.epv00(J2000_JD, tt)
    range_au = np.linalg.norm(about_sun["p"])
    apparent = -about_sun["p"] + range_au * about_barycentre["v"] / erfa.DC
    return earth.rotate_east(erfa.pnm00b(J2000_JD, tt) @ apparent, -erfa.ee00b(J2000_JD, tt))


def sun_inertial(orbit: Sgp4Orbit, t_s: ArrayLike) -> np.ndarray:
    """Unit vectors toward the Sun in the orbit's inertial frame."""
    at = orbit.days_from_j2000(t_s) * _NODES_PER_DAY
    nodes = range(int(np.floor(at.min())), int(np.floor(at.max())) + 2)
    table = np.array([_at_node(node) for node in nodes])
    return earth.unit(np.stack([np.interp(at, nodes, axis) for axis in table.T], axis=-1))


def sun_fixed(orbit: Sgp4Orbit, t_s: ArrayLike) -> np.ndarray:
    """Earth-fixed unit vectors toward the Sun."""
    return earth.rotate_east(sun_inertial(orbit, t_s), -orbit.earth_angle_rad(t_s))


def sunlit(orbit: Sgp4Orbit, t_s: ArrayLike) -> np.ndarray:
    """Whether the satellite is outside a cylindrical shadow of the equatorial radius."""
    position = orbit.inertial(t_s)[0]
    sunward = earth.dot(position, sun_inertial(orbit, t_s))
    return (sunward >= 0) | (earth.dot(position, position) - sunward**2 > earth.RADIUS_KM**2)
