"""The elevation mask: the circle from over which a target can be imaged (the paper's 1-4)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .earth import RADIUS_KM


def mask_radius_km(view_angle_deg: float, altitude_km: float) -> float:
    """Ground radius of the mask (1, 2). A cone wider than the limb reaches the horizon."""
    ratio = (RADIUS_KM + altitude_km) / RADIUS_KM
    alpha = min(math.radians(view_angle_deg), math.asin(1 / ratio))
    theta = math.acos(min(1.0, ratio * math.sin(alpha)))
    return RADIUS_KM * (math.pi / 2 - theta - alpha)


def view_angle_deg(radius_km: float, altitude_km: float) -> float:
    """The view angle whose mask has this radius: the inverse of `mask_radius_km`."""
    zeta = radius_km / RADIUS_KM
    drop = RADIUS_KM + altitude_km - RADIUS_KM * math.cos(zeta)
    return math.degrees(math.atan2(RADIUS_KM * math.sin(zeta), drop))


def travel(
    lat: ArrayLike, lon: ArrayLike, bearing_rad: ArrayLike, distance_km: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude reached along a great circle."""
    a, zeta = np.radians(lat), np.divide(distance_km, RADIUS_KM)
    north, east = np.sin(zeta) * np.cos(bearing_rad), np.sin(zeta) * np.sin(bearing_rad)
    b = np.arcsin(np.clip(np.sin(a) * np.cos(zeta) + np.cos(a) * north, -1, 1))
    turn = np.degrees(np.arctan2(east, np.cos(a) * np.cos(zeta) - np.sin(a) * north))
    return np.degrees(b), (turn + lon + 180) % 360 - 180


def mask_outline(
    lat: float, lon: float, radius_km: float, points: int = 181
) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes round the mask: both halves of the circle of (3, 4).

    The circle is stepped by bearing, so it also holds where it encloses a pole.
    """
    return travel(lat, lon, np.linspace(0, 2 * np.pi, points), radius_km)
