"""A place to image."""

import math
import operator
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from numbers import Real
from typing import TYPE_CHECKING, Protocol, TypedDict, Unpack

import numpy as np

from ..errors import InputError, number, set_frozen, show, text, whole
from ..geometry import earth
from ..geometry.areas import Area, area_of
from ..geometry.orbits import Orbit
from ..geometry.rings import degrees
from ..geometry.windows import Sites
from ..limits import MAX_HORIZON_S, MAX_TARGETS, MAX_VISITS
from ..times import utc

if TYPE_CHECKING:
    from shapely import Geometry


class _Place(Protocol):
    @property
    def lat(self) -> float: ...
    @property
    def lon(self) -> float: ...
    @property
    def altitude_m(self) -> float: ...


class _Options(TypedDict, total=False):
    duration_s: int
    weight: float
    release: datetime | float | None
    due: datetime | float | None
    altitude_m: float
    sensor: str | None
    stereo: bool
    visits: int
    spacing_s: float | None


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
    stereo
        It wants two images from one pass, looking ahead and behind: both or neither.
    visits, spacing_s
        It wants up to so many images, whose starts are at least so far apart.
    area
        A polygon in WKT or from Shapely, which is imaged in scenes. `Target.covering` makes one.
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
    stereo: bool = False
    visits: int = 1
    spacing_s: float | None = None
    area: str | None = None

    @classmethod
    def covering(cls, id: str, area: "Geometry | str", **fields: Unpack[_Options]) -> "Target":
        """A target for an area. Its `lat` and `lon` are of a point inside."""
        found = _checked_area(id, area)
        return cls(id, found.lat, found.lon, area=found.wkt, **fields)

    def __post_init__(self) -> None:
        text("id", self.id)
        if self.sensor is not None:
            text("sensor", self.sensor)
        check_position(self)
        set_frozen(
            self,
            duration_s=whole("duration_s", self.duration_s, 1, 86_400),
            window_s=None if self.window_s is None else seconds_pair("window_s", self.window_s),
            weight=number("weight", self.weight, 0, 10**9),
            release=_moment("release", self.release),
            due=_moment("due", self.due),
        )
        if self.stereo is not False or self.visits != 1 or self.spacing_s or self.area is not None:
            self._check_parts()
        release, due = self.release, self.due
        if release is None or due is None or type(release) is not type(due):
            return  # a date and a number of seconds cannot be compared without a scenario
        if operator.gt(release, due):
            raise InputError(f"due ({due}) is before release ({release})")

    def _check_parts(self) -> None:
        if not isinstance(self.stereo, bool):
            raise InputError(f"stereo must be true or false, not {show(self.stereo)}")
        set_frozen(self, visits=whole("visits", self.visits, 1, MAX_VISITS))
        if self.spacing_s is not None:
            set_frozen(self, spacing_s=number("spacing_s", self.spacing_s, 0))
        elif self.visits > 1:
            raise InputError("several visits need a spacing_s, the least time between their starts")
        if self.area is not None:
            set_frozen(self, area=_checked_area(self.id, self.area).wkt)

    @property
    def has_parts(self) -> bool:
        """Whether a fleet makes several requests of it."""
        return self.stereo or self.visits > 1 or self.area is not None

    def wanted_s(self, start: datetime | None) -> tuple[float, float]:
        """Release and due as seconds from `start`; infinite where there is none."""

        def offset(moment: datetime | float | None, default: float) -> float:
            if moment is None:
                return default
            if not isinstance(moment, datetime):
                return moment
            if start is None:
                raise InputError(
                    f"target {show(self.id)}: a circular orbit has no date, "
                    "so give release and due in seconds"
                )
            return (moment - start).total_seconds()

        return offset(self.release, -math.inf), offset(self.due, math.inf)


def _checked_area(name: str, given: "Geometry | str") -> Area:
    area = area_of(given)
    for warning in area.ambiguities:
        warnings.warn(f"the area {show(name)} {warning}", stacklevel=3)
    return area


def as_points(targets: tuple[Target, ...]) -> tuple[Target, ...]:
    """The targets without stereo or visits, for a single pass, which takes one image of each."""
    with_parts = [target for target in targets if target.has_parts]
    if area := next((target for target in with_parts if target.area), None):
        raise InputError(f"{show(area.id)} is an area, which only a fleet can image: use sssp plan")
    if not with_parts:
        return targets
    others = f" and {len(with_parts) - 1:,} more" if len(with_parts) > 1 else ""
    warnings.warn(
        f"stereo and visits are passed over for {show(with_parts[0].id)}{others}: "
        "a single pass takes one image of each target, and sssp plan takes them all",
        stacklevel=3,
    )
    return tuple(replace(target, stereo=False, visits=1, spacing_s=None) for target in targets)


def check_position(place: _Place) -> None:
    """Check and store the `lat`, `lon` and `altitude_m` of a target or a station."""
    lon = degrees("longitude", place.lon, -180, 360)
    set_frozen(
        place,
        lat=degrees("latitude", place.lat, -90, 90),
        lon=round(lon - 360, 11) if lon > 180 else lon,
        altitude_m=number("altitude_m", place.altitude_m, -12_000, 20_000),
    )


def _moment(name: str, value: object) -> datetime | float | None:
    if value is None:
        return None
    return number(name, value) if isinstance(value, Real) else utc(name, value)


def seconds_pair(name: str, value: object) -> tuple[int, int]:
    """`value` as a first and last second, in that order."""
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != 2:
        raise InputError(f"{name} must be [first, last] in seconds, not {show(value)}")
    first, last = (whole(name, edge, -MAX_HORIZON_S, MAX_HORIZON_S) for edge in value)
    if first > last:
        raise InputError(f"{name} ends at {last}, before it starts at {first}")
    return first, last


def target_tuple(targets: Iterable[Target]) -> tuple[Target, ...]:
    """The targets as a tuple. There must be from one up to the limit, with no id twice."""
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
    """The targets as arrays of positions and times, for the search for windows."""
    lat, lon, altitude_m = np.array([(t.lat, t.lon, t.altitude_m) for t in targets]).T
    start = getattr(orbit, "start", None)
    wanted_s = np.array([target.wanted_s(start) for target in targets])
    return Sites(orbit.site_km(lat, lon, altitude_m), earth.zenith(lat, lon), wanted_s)
