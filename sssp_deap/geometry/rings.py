"""Unwrapping a polygon's ring, so that its longitudes do not jump at the 180th meridian."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, number

#: Map data misses the poles and the 180th meridian by up to this, which is about 10 m.
ROUNDING_DEG = 1e-4
LEAST_LON, MOST_LON = -360, 540


def degrees(name: str, value: float, low: float, high: float) -> float:
    """Check an angle as `number` does, but clamp one that is out of range only by rounding."""
    given = number(name, value)
    nearest = min(max(given, low), high)
    is_near = abs(given - nearest) <= ROUNDING_DEG
    return float(nearest) if is_near else number(name, value, low, high)


def corners_of(ring: ArrayLike) -> np.ndarray:
    """Rows of longitude and latitude, with the first corner again at the end."""
    corners = np.array(ring)[:, :2]
    for lon, lat in corners.min(axis=0).tolist(), corners.max(axis=0).tolist():
        degrees("each latitude", lat, -90, 90)
        degrees("each longitude", lon, LEAST_LON, MOST_LON)
    return np.clip(corners, (LEAST_LON, -90), (MOST_LON, 90))


def middle_lon(corners: np.ndarray) -> float:
    return (corners[:, 0].min() + corners[:, 0].max()) / 2


def unwrap_ring(ring: ArrayLike, near_lon: float, notes: list[str]) -> np.ndarray:
    """A ring's corners, within 180 degrees of `near_lon`. Ambiguities are added to `notes`."""
    corners = corners_of(ring)
    jumps = _jumps(corners)
    if jumps.sum():
        corners = _close_over_pole(corners, jumps)
        notes.append("goes round a pole, and is read as enclosing it")
    elif jumps.any():
        corners = _remove_jumps(corners, jumps)
        notes.append("has edges of over 180 degrees, and is read as crossing the 180th meridian")
    corners[:, 0] -= 360 * round((middle_lon(corners) - near_lon) / 360)
    return corners


def _remove_jumps(corners: np.ndarray, jumps: np.ndarray) -> np.ndarray:
    joined = corners.copy()
    joined[1:, 0] -= 360 * np.cumsum(jumps)
    return joined


def _jumps(corners: np.ndarray) -> np.ndarray:
    """For each edge, the whole turns by which its longitude jumps.

    An edge from 180 to -180 is either a jump or a line all round the Earth. It is a jump unless the
    ring is a better polygon with the line.
    """
    steps = np.diff(corners[:, 0])
    turns = np.round(steps / 360)
    short_way = _balance_at_pole(turns, corners)
    is_full_turn = abs(abs(steps) - 360) <= 2 * ROUNDING_DEG
    all_round = np.where(is_full_turn, 0, turns)
    if not is_full_turn.any() or all_round.sum():
        return short_way
    if short_way.sum():
        return short_way if _is_open_cap(corners) else all_round
    return max(short_way, all_round, key=lambda jumps: _validity(_remove_jumps(corners, jumps)))


def _balance_at_pole(turns: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """An edge along a pole has no length, so it goes whichever way round closes the ring."""
    is_at_pole = abs(corners[:, 1]) >= 90 - ROUNDING_DEG
    is_along_pole = is_at_pole[:-1] & is_at_pole[1:]
    if not turns.sum() or not is_along_pole.any():
        return turns
    widths = np.where(is_along_pole, abs(np.diff(corners[:, 0])), -1)
    balanced = turns.copy()
    balanced[widths.argmax()] -= turns.sum()
    return balanced


def _validity(corners: np.ndarray) -> tuple[bool, bool]:
    """Whether a ring is more than a line along a meridian, and whether it is a valid polygon."""
    import shapely

    return bool(np.ptp(corners[:, 0]) > 2 * ROUNDING_DEG), shapely.Polygon(corners).is_valid


def _is_open_cap(corners: np.ndarray) -> bool:
    """Whether a ring goes round a pole and meets the 180th meridian at a single point.

    World maps draw Antarctica so. A band round the Earth has a whole side along that meridian.
    """
    lon, lat = corners.T
    at_meridian = lat[abs(abs(lon) - 180) <= ROUNDING_DEG]
    is_in_a_hemisphere = lat.min() > 0 or lat.max() < 0
    return bool(is_in_a_hemisphere and at_meridian.size and np.ptp(at_meridian) <= ROUNDING_DEG)


def _close_over_pole(corners: np.ndarray, jumps: np.ndarray) -> np.ndarray:
    if abs(jumps.sum()) > 1 or not _is_open_cap(corners):
        raise InputError("the polygon goes round a pole; give it corners at latitude 90 or -90")
    outline = _remove_jumps(corners, jumps)
    cut = abs(abs(corners[:, 0]) - 180).argmin()
    next_turn = outline[1 : cut + 1] + (outline[-1] - outline[0])
    outline = np.concatenate([outline[cut:], next_turn])
    pole = np.copysign(90, outline[0, 1])
    return np.concatenate([outline, [(outline[-1, 0], pole), (outline[0, 0], pole), outline[0]]])
