"""The Earth's shape and rotation, and distances over it. Equation numbers are the paper's."""

import math

import numpy as np
from numpy.typing import ArrayLike

RADIUS_KM = 6378.137
FLATTENING = 1 / 298.257223563
#: The square of the ellipsoid's eccentricity.
_E2 = FLATTENING * (2 - FLATTENING)


def great_circle_km(
    lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike
) -> np.ndarray:
    """Distance on the sphere (14, 15), in the haversine form, which is accurate near zero."""
    a, b, apart = np.radians(lat1), np.radians(lat2), np.radians(np.subtract(lon1, lon2))
    h = np.sin((a - b) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(apart / 2) ** 2
    return 2 * RADIUS_KM * np.arcsin(np.sqrt(np.minimum(h, 1)))


def zenith(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Earth-fixed unit vectors of the local vertical."""
    a, b = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)], axis=-1)


def wgs84_km(lat: ArrayLike, lon: ArrayLike, altitude_m: ArrayLike) -> np.ndarray:
    """Earth-fixed positions of geodetic coordinates."""
    up = zenith(lat, lon)
    normal = RADIUS_KM / np.sqrt(1 - _E2 * up[..., 2:] ** 2)
    return up * (normal * (1, 1, 1 - _E2) + np.asarray(altitude_m)[..., None] / 1000)


def km_per_degree(lat: float) -> tuple[float, float]:
    """The length of a degree of latitude and of a degree of longitude, on WGS84."""
    flatness = 1 - _E2 * math.sin(math.radians(lat)) ** 2
    normal_km = math.radians(RADIUS_KM) / math.sqrt(flatness)
    return normal_km * (1 - _E2) / flatness, normal_km * math.cos(math.radians(lat))


def geodetic_latitude(position_km: np.ndarray) -> np.ndarray:
    """WGS84 latitude in degrees under Earth-fixed positions."""
    axial, z = np.hypot(position_km[..., 0], position_km[..., 1]), position_km[..., 2]
    lat = np.arctan2(z, axial)
    for _ in range(4):
        lift = _E2 * RADIUS_KM * np.sin(lat) / np.sqrt(1 - _E2 * np.sin(lat) ** 2)
        lat = np.arctan2(z + lift, axial)
    return np.degrees(lat)


def rotate_east(vectors: np.ndarray, angle_rad: ArrayLike) -> np.ndarray:
    """Rotate vectors eastward about the polar axis."""
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    x, y, z = vectors[..., 0], vectors[..., 1], vectors[..., 2]
    return np.stack(np.broadcast_arrays(cos * x - sin * y, sin * x + cos * y, z), axis=-1)


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Dot products along the last axis."""
    return np.einsum("...i,...i->...", a, b)


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.sqrt(dot(vectors, vectors))[..., None]


def angle_deg(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Angles between unit vectors."""
    return np.degrees(np.arccos(np.clip(dot(a, b), -1, 1)))


def bearing_rad(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> np.ndarray:
    """The direction from the first place to the second, clockwise from north."""
    a, b, east = np.radians(lat1), np.radians(lat2), np.radians(np.subtract(lon2, lon1))
    north = np.cos(a) * np.sin(b) - np.sin(a) * np.cos(b) * np.cos(east)
    return np.arctan2(np.sin(east) * np.cos(b), north)
