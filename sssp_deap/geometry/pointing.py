"""Where the sensor looks when it images a place."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import earth
from .orbits import Orbit

#: With more times than this, the orbit is propagated only once for each distinct time.
_MANY_TIMES = 5000


@dataclass(frozen=True)
class Pointing:
    """Attitudes, as arrays that broadcast together. Setup models receive two of these.

    Attributes
    ----------
    roll_deg
        About the flight direction; positive to the right of the track.
    pitch_deg
        After the roll; positive ahead.
    off_nadir_deg
        From geocentric nadir: cos(off-nadir) = cos(roll) cos(pitch).
    sight
        The inertial line of sight: unit vectors along one more, last, axis.
    time_s
        When, in seconds from the start.
    id
        The request that it looks at; "" for the attitude before a satellite's first image.
    """

    roll_deg: np.ndarray
    pitch_deg: np.ndarray
    off_nadir_deg: np.ndarray
    sight: np.ndarray
    time_s: Any = None
    id: Any = None

    def __getitem__(self, index: object) -> "Pointing":
        parts: list[Any] = [None if part is None else part[index] for part in vars(self).values()]
        return Pointing(*parts)


def _frames(orbit: Orbit, t_s: np.ndarray) -> list[np.ndarray]:
    """The Earth's angle, and the satellite's position and its axes down, right and ahead."""
    if t_s.size > _MANY_TIMES:
        seconds, inverse = np.unique(t_s, return_inverse=True)
        if 2 * len(seconds) < t_s.size:
            return [part[inverse.reshape(t_s.shape)] for part in _frames(orbit, seconds)]
    position, velocity = orbit.inertial(t_s)
    down = -earth.unit(position)
    right = earth.unit(np.cross(down, velocity))
    return [orbit.earth_angle_rad(t_s), position, down, right, np.cross(right, down)]


def point_at(orbit: Orbit, site_km: np.ndarray, t_s: ArrayLike, ids: ArrayLike = "") -> Pointing:
    """The attitude toward Earth-fixed sites at these times. A site of zeros gives nadir."""
    earth_angle_rad, position, down, right, ahead = _frames(orbit, np.asarray(t_s))
    sight = earth.unit(earth.rotate_east(site_km, earth_angle_rad) - position)
    roll_deg = np.degrees(np.arctan2(earth.dot(sight, right), earth.dot(sight, down)))
    pitch_deg = 90 - earth.angle_deg(sight, ahead)
    labels = _broadcast_labels(roll_deg, t_s, ids)
    return Pointing(roll_deg, pitch_deg, earth.angle_deg(sight, down), sight, *labels)


def from_angles(
    roll_deg: np.ndarray, pitch_deg: np.ndarray, t_s: ArrayLike, ids: ArrayLike
) -> Pointing:
    """An attitude given with no orbit. Its line of sight is in the satellite's own frame."""
    roll, pitch = np.radians(roll_deg), np.radians(pitch_deg)
    down = np.cos(roll) * np.cos(pitch)
    sight = np.stack([np.sin(pitch), np.sin(roll) * np.cos(pitch), down], axis=-1)
    labels = _broadcast_labels(roll_deg, t_s, ids)
    return Pointing(roll_deg, pitch_deg, np.degrees(np.arccos(down)), sight, *labels)


def _broadcast_labels(like: np.ndarray, t_s: ArrayLike, ids: ArrayLike) -> tuple[np.ndarray, ...]:
    shape = np.shape(like)
    return np.broadcast_to(t_s, shape), np.broadcast_to(np.asarray(ids, object), shape)
