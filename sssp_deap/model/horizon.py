"""The stretch of time that is planned."""

import math

from ..errors import InputError, number
from ..limits import MAX_HORIZON_S


def horizon_s(hours: float) -> int:
    """The length of a horizon in whole seconds, from one second up to the limit."""
    if number("hours", hours) > MAX_HORIZON_S / 3600 or hours * 3600 < 1:
        raise InputError(
            f"hours must be above 0 and within the limit of {MAX_HORIZON_S // 3600} "
            f"({MAX_HORIZON_S // 86400} days), not {hours:g}"
        )
    return math.floor(hours * 3600 + 1e-6)
