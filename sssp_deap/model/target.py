"""A place to image."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from numbers import Real
from typing import Any

import numpy as np

from ..errors import InputError, number, settle, show, text, whole
from ..geometry import earth
from ..geometry.orbits import Orbit
from ..geometry.windows import Sites
from ..limits import MAX_HORIZON_S, MAX_TARGETS
from ..times import utc


@dataclass(frozen=True)
class Target:
    """A ground target; in a fleet, a request.

    Parameters
    ----------
    id
        Unique among the targets.
    lat, lon
        Degrees. Longitudes from 180 to 360 are stored as negative ones.
    duration_s
        Whole seconds of imaging.
    window_s
        First and last second at which imaging may start. Computed from the orbit when absent.
    weight
        What serving it is worth, when not all targets fit.
    release, due
        Imaging starts no earlier than `release` and ends no later than `due`. Each is a UTC
        time, or seconds from the scenario's start.
    sensor
        The type of sensor it needs; None accepts any.
    """

    id: str
    lat: float
    lon: float
    duration_s: int = 10
    window_s: tuple[int, int] | None = None
    weight: float = 1.0
    release: datetime | float | None = None
    due: datetime | float | None = None
    altitude_m: float = 0.0
    sensor: str | None = None

    def __post_init__(self) -> None:
        text("id", self.id)
        if self.sensor is not None:
            text("sensor", self.sensor)
        settle_position(self)
        settle(
            self,
            duration_s=whole("duration_s", self.duration_s, 1, 86_400),
            window_s=None if self.window_s is None else seconds_pair("window_s", self.window_s),
            weight=number("weight", self.weight, 0, 10**9),
            release=_moment("release", self.release),
            due=_moment("due", self.due),
        )
        times: Any = self.release, self.due
        if self.due is not None and type(self.release) is type(self.due) and times[0] > times[1]:
            raise InputError(f"due ({self.due}) is before release ({self.release})")

    def wanted_s(self, start: datetime | None) -> tuple[float, float]:
        """Release and due as seconds from `start`; infinite where there is none."""

        def offset(moment: datetime | float | None, default: float) -> float:
            if not isinstance(moment, datetime):
                return default if moment is None else moment
            if start is None:
                raise InputError(
                    f"target {show(self.id)}: a circular orbit has no date, "
                    "so give release and due in seconds"
                )
            return (moment - start).total_seconds()

        return offset(self.release, -math.inf), offset(self.due, math.inf)


def settle_position(place: Any) -> None:
    """Check and store the `lat`, `lon` and `altitude_m` of a target or a station."""
    lon = number("longitude", place.lon, -180, 360)
    settle(
        place,
        lat=number("latitude", place.lat, -90, 90),
        lon=round(lon - 360, 11) if lon > 180 else lon,
        altitude_m=number("altitude_m", place.altitude_m, -12_000, 20_000),
    )


def _moment(name: str, value: Any) -> datetime | float | None:
    if value is None:
        return None
    return number(name, value) if isinstance(value, Real) else utc(name, value)


def seconds_pair(name: str, value: Any) -> tuple[int, int]:
    """`value` as a first and last second, in that order."""
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != 2:
        raise InputError(f"{name} must be [first, last] in seconds, not {show(value)}")
    first, last = (whole(name, edge, -MAX_HORIZON_S, MAX_HORIZON_S) for edge in value)
    if first > last:
        raise InputError(f"{name} ends at {last}, before it starts at {first}")
    return first, last


def target_tuple(targets: Iterable[Target]) -> tuple[Target, ...]:
    """At least one Target and no more than the limit, with no id twice."""
    found = tuple(targets)
    if not 1 <= len(found) <= MAX_TARGETS:
        raise InputError(f"there must be from 1 to {MAX_TARGETS:,} targets, not {len(found):,}")
    if not all(isinstance(target, Target) for target in found):
        raise InputError("targets must be Target objects; read_targets reads them from a file")
    name, count = Counter(target.id for target in found).most_common(1)[0]
    if count > 1:
        raise InputError(f"duplicate target id {show(name)}")
    return found


def sites_of(targets: Sequence[Target], orbit: Orbit) -> Sites:
    """The targets as the geometry wants them."""
    lat, lon, altitude_m = np.array([(t.lat, t.lon, t.altitude_m) for t in targets]).T
    start = getattr(orbit, "start", None)
    wanted_s = np.array([target.wanted_s(start) for target in targets])
    return Sites(orbit.site_km(lat, lon, altitude_m), earth.zenith(lat, lon), wanted_s)
