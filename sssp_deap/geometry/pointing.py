"""Where the sensor looks when it images a place."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import earth
from .orbits import Orbit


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
    """

    roll_deg: np.ndarray
    pitch_deg: np.ndarray
    off_nadir_deg: np.ndarray
    sight: np.ndarray

    def __getitem__(self, index: Any) -> "Pointing":
        return Pointing(
            self.roll_deg[index],
            self.pitch_deg[index],
            self.off_nadir_deg[index],
            self.sight[index],
        )


def point_at(orbit: Orbit, site_km: np.ndarray, t_s: ArrayLike) -> Pointing:
    """The attitude toward Earth-fixed sites at these times. A site of zeros gives nadir."""
    position, velocity = orbit.inertial(t_s)
    sight = earth.unit(earth.turned(site_km, orbit.earth_angle_rad(t_s)) - position)
    down = -earth.unit(position)
    right = earth.unit(np.cross(down, velocity))
    ahead = np.cross(right, down)
    return Pointing(
        np.degrees(np.arctan2(earth.dot(sight, right), earth.dot(sight, down))),
        90 - earth.angle_deg(sight, ahead),
        earth.angle_deg(sight, down),
        sight,
    )
