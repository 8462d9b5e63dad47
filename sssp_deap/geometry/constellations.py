"""Designed orbits: one from Keplerian elements, or a constellation in Walker's pattern."""

import math
from dataclasses import replace
from datetime import datetime

from ..errors import InputError, number, positive, text, whole
from ..limits import MAX_SATELLITES
from ..times import utc
from . import earth
from .elements import Elements

_GRAVITY_KM3_S2 = 398_600.8
_LOWEST_KM = 100
_HIGHEST_KM = 400_000
_CORRECTIONS = 3


def keplerian(
    *,
    inclination_deg: float,
    epoch: datetime | str,
    altitude_km: float | None = None,
    semi_major_axis_km: float | None = None,
    eccentricity: float = 0.0,
    ascending_node_deg: float = 0.0,
    argument_of_perigee_deg: float = 0.0,
    mean_anomaly_deg: float = 0.0,
    name: str = "satellite",
) -> Elements:
    """An orbit with these mean elements, in the true-equator frame of SGP4, and no drag.

    Give either the semi-major axis, or `altitude_km`, which is that less the equator's radius.
    The Earth's oblateness makes the plane precess, as it does that of a real orbit.
    """
    if (altitude_km is None) == (semi_major_axis_km is None):
        raise InputError("give either altitude_km or semi_major_axis_km")
    if semi_major_axis_km is None:
        semi_major_axis_km = earth.RADIUS_KM + positive("altitude_km", altitude_km, _HIGHEST_KM)
    axis_km = positive("semi_major_axis_km", semi_major_axis_km, _HIGHEST_KM + earth.RADIUS_KM)
    perigee_km = axis_km * (1 - number("eccentricity", eccentricity, 0, 1)) - earth.RADIUS_KM
    if perigee_km < _LOWEST_KM:
        raise InputError(f"its perigee is {perigee_km:,.0f} km up, and must be {_LOWEST_KM} km")
    angles_deg = inclination_deg, ascending_node_deg, argument_of_perigee_deg, mean_anomaly_deg
    rev_day = math.sqrt(_GRAVITY_KM3_S2 / axis_km**3) * 86_400 / math.tau
    elements = Elements(name, 0, utc("epoch", epoch), rev_day, eccentricity, *angles_deg, 0.0)
    for _ in range(_CORRECTIONS):  # SGP4's mean motion is Kozai's, which is not quite Kepler's
        model = elements.satrec()
        rev_day *= (model.a * model.radiusearthkm / axis_km) ** 1.5
        elements = replace(elements, mean_motion_rev_day=round(rev_day, 10))
    return elements


def walker(
    satellites: int,
    planes: int,
    phasing: int = 0,
    *,
    altitude_km: float,
    inclination_deg: float,
    epoch: datetime | str,
    ascending_node_deg: float = 0.0,
    spread_deg: float = 360.0,
    name: str = "walker",
) -> list[Elements]:
    """The circular orbits of Walker's pattern i: t/p/f, plane by plane, named `NAME-PLANE-SLOT`.

    Parameters
    ----------
    phasing
        Each plane is ahead of the one before by this many times 360 / `satellites` degrees.
    ascending_node_deg, spread_deg
        The first plane's node, and the arc that the nodes share: 360 for a delta, 180 for a star.
    """
    satellites = whole("satellites", satellites, 1, MAX_SATELLITES)
    planes = whole("planes", planes, 1, satellites)
    if satellites % planes:
        raise InputError(f"{satellites} satellites cannot be shared evenly among {planes} planes")
    phasing = whole("phasing", phasing, 0, planes - 1)
    spread_deg = positive("spread_deg", spread_deg, 360)
    first = keplerian(
        altitude_km=altitude_km,
        inclination_deg=inclination_deg,
        epoch=epoch,
        ascending_node_deg=ascending_node_deg,
        name=text("name", name),
    )
    return [
        replace(
            first,
            name=f"{name}-{plane + 1}-{slot + 1}",
            ascending_node_deg=(ascending_node_deg + spread_deg * plane / planes) % 360,
            mean_anomaly_deg=360 * (slot * planes + phasing * plane) / satellites % 360,
        )
        for plane in range(planes)
        for slot in range(satellites // planes)
    ]
