"""The arrays that the fleet's kernels read, and the meaning of their columns.

A plan is one array, `at`, with an entry for each window: the start chosen in it, or -1.
"""

from typing import NamedTuple

import numpy as np

# Columns of `windows`. FIRST and LAST are starts at which the whole observation is in view.
FIRST, LAST, DURATION, TASK, SATELLITE, PASS = range(6)

# Columns of `craft`. LONGEST is a time within which any turn can be made. DRIFT is the
# fastest that the attitude changes while it follows a place, in degrees a second.
KIND, RATE, SECOND_RATE, SETTLING, LONGEST, MARGIN, EARTH_ANGLE, EARTH_RATE = range(8)
DRIFT, ROOM, RE_WARM, CAPACITY, INITIAL, IDLE, IMAGING, SLEWING, CHARGE = range(8, 17)

# Values of KIND. SECOND_RATE is the pitch rate, or the acceleration.
CONSTANT, ROLL_PITCH, SLEW = range(3)

TRACK_STEP_S = 30


class Arrays(NamedTuple):
    windows: np.ndarray  # sorted by satellite, then by first start; none spans two passes
    begin: np.ndarray  # satellite s has the windows begin[s] to begin[s + 1]
    craft: np.ndarray  # a row for each satellite; energy in Wh, power in Wh per second
    track: np.ndarray  # [satellite, node]: inertial position and velocity
    light: np.ndarray  # [satellite]: seconds at which sunlight begins, ends, begins, ...
    place: np.ndarray  # [task]: Earth-fixed position
    weight: np.ndarray  # [task]
    release: np.ndarray  # [task]
    step_s: int
    horizon_s: int
