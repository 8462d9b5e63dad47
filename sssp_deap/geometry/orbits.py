"""Orbits: where the satellite is, by seconds from the scenario's start."""

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache, cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike
from sgp4.api import SGP4_ERRORS, Satrec

from ..errors import InputError, number, positive, set_frozen
from ..times import iso, utc
from . import earth
from .elements import Elements, as_elements

if TYPE_CHECKING:
    from skyfield.timelib import Timescale

STALE_AFTER_DAYS = 14
_J2000 = datetime(2000, 1, 1, 12, tzinfo=UTC)
J2000_JD = 2451545.0


class Orbit(ABC):
    """What the rest of the package needs of an orbit. Every method takes and returns arrays."""

    @abstractmethod
    def inertial(self, t_s: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Position (km) and velocity (km/s) in the inertial frame."""

    @abstractmethod
    def earth_angle_rad(self, t_s: ArrayLike) -> np.ndarray:
        """The angle by which the Earth has rotated in the inertial frame."""

    @abstractmethod
    def site_km(self, lat: ArrayLike, lon: ArrayLike, altitude_m: ArrayLike) -> np.ndarray:
        """Earth-fixed position of a place, on this orbit's model of the Earth."""

    @abstractmethod
    def _latitude(self, position_km: np.ndarray) -> np.ndarray: ...

    def position_km(self, t_s: ArrayLike) -> np.ndarray:
        """Earth-fixed position."""
        return earth.rotate_east(self.inertial(t_s)[0], -self.earth_angle_rad(t_s))

    def subpoint(self, t_s: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Latitude and longitude under the satellite, in degrees."""
        position = self.position_km(t_s)
        return self._latitude(position), np.degrees(np.arctan2(position[..., 1], position[..., 0]))


@dataclass(frozen=True)
class CircularOrbit(Orbit):
    """The paper's orbit: circular and Sun-synchronous, over a spherical Earth, with no date."""

    inclination_deg: float
    period_s: float
    argument_of_latitude_deg: float
    node_longitude_deg: float
    altitude_km: float

    def __post_init__(self) -> None:
        set_frozen(self, inclination_deg=number("inclination_deg", self.inclination_deg, 0, 180))
        set_frozen(self, period_s=number("period_s", self.period_s, 60, 1_000_000))
        for angle in "argument_of_latitude_deg", "node_longitude_deg":
            set_frozen(self, **{angle: number(angle, getattr(self, angle))})
        set_frozen(self, altitude_km=positive("altitude_km", self.altitude_km, 1_000_000))

    def inertial(self, t_s: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        rate = 2 * math.pi / self.period_s
        tilt = math.radians(self.inclination_deg)
        u = math.radians(self.argument_of_latitude_deg) + rate * np.asarray(t_s)[..., None]
        radius = earth.RADIUS_KM + self.altitude_km
        node, apex = radius * np.array([[1, 0, 0], [0, math.cos(tilt), math.sin(tilt)]])
        cos, sin = np.cos(u), np.sin(u)
        return cos * node + sin * apex, rate * (cos * apex - sin * node)

    def earth_angle_rad(self, t_s: ArrayLike) -> np.ndarray:
        return np.radians(np.asarray(t_s) / 240 - self.node_longitude_deg)  # 240 s a degree

    def site_km(self, lat: ArrayLike, lon: ArrayLike, altitude_m: ArrayLike) -> np.ndarray:
        return earth.RADIUS_KM * earth.zenith(lat, lon)

    def _latitude(self, position_km: np.ndarray) -> np.ndarray:
        axial = np.hypot(position_km[..., 0], position_km[..., 1])
        return np.degrees(np.arctan2(position_km[..., 2], axial))


@cache
def _timescale() -> "Timescale":
    from skyfield.api import load

    return load.timescale(builtin=True)


@dataclass(frozen=True)
class Sgp4Orbit(Orbit):
    """A real orbit over WGS84, with second 0 at `start`.

    Parameters
    ----------
    elements
        From `read_orbit`, or a Skyfield ``EarthSatellite``.
    start
        A datetime or an ISO 8601 string.
    benchmark
        Propagate as the public benchmark's verifier does, with UT1 = UTC and the gravity
        constants of WGS84. Otherwise all is as in Skyfield: its table of UT1, and WGS72.
    """

    elements: Elements
    start: datetime
    benchmark: bool = False

    def __post_init__(self) -> None:
        set_frozen(self, elements=as_elements(self.elements), start=utc("start", self.start))
        if not 1950 <= self.start.year <= 2099:
            raise InputError(f"start must be from 1950 to 2099, not {iso(self.start)}")

    def __reduce__(self) -> tuple[type[Self], tuple[Elements, datetime, bool]]:
        return type(self), (self.elements, self.start, self.benchmark)

    @property
    def period_s(self) -> float:
        return 86400 / self.elements.mean_motion_rev_day

    @property
    def inclination_deg(self) -> float:
        return self.elements.inclination_deg

    @cached_property
    def _model(self) -> Satrec:
        return self.elements.satrec(wgs84=self.benchmark)

    @cached_property
    def _dut1_s(self) -> float:
        return 0.0 if self.benchmark else float(_timescale().from_datetime(self.start).dut1)

    def days_from_j2000(self, t_s: ArrayLike) -> np.ndarray:
        return (self.start - _J2000) / timedelta(days=1) + np.asarray(t_s) / 86400

    def inertial(self, t_s: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        days = self.days_from_j2000(t_s)
        flat = np.ravel(days)
        codes, position, velocity = self._model.sgp4_array(np.full(flat.size, J2000_JD), flat)
        failed = np.flatnonzero((codes != 0) | ~np.isfinite(position[:, 0]))
        if failed.size:
            raise InputError(
                f"the orbit of {self.elements.name} has decayed by "
                f"{iso(self.start, round(np.ravel(t_s)[failed[0]]))} "
                f"(SGP4: {SGP4_ERRORS.get(int(codes[failed[0]]), 'no position')}); "
                f"its elements date from {self.elements.epoch:%Y-%m-%d}"
            )
        shape = (*np.shape(days), 3)
        return position.reshape(shape), velocity.reshape(shape)

    def earth_angle_rad(self, t_s: ArrayLike) -> np.ndarray:
        from skyfield.sgp4lib import theta_GMST1982

        return theta_GMST1982(J2000_JD, self.days_from_j2000(t_s) + self._dut1_s / 86400)[0]

    def site_km(self, lat: ArrayLike, lon: ArrayLike, altitude_m: ArrayLike) -> np.ndarray:
        return earth.wgs84_km(lat, lon, altitude_m)

    def _latitude(self, position_km: np.ndarray) -> np.ndarray:
        return earth.geodetic_latitude(position_km)

    def require_aloft(self, until_s: float) -> None:
        """Refuse an orbit that decays before `until_s`.

        Long after a decay SGP4 returns positions again, with no error, so the whole way
        from the epoch is sampled.
        """
        epoch_s = (self.elements.epoch - self.start).total_seconds()
        self.inertial(np.linspace(epoch_s, until_s, 2000))
        self.inertial(np.linspace(epoch_s, 0, 2000))

    def vet(self, until_s: float) -> None:
        """Refuse an orbit that decays before `until_s`, and warn if its epoch is far off."""
        self.require_aloft(until_s)
        epoch_s = (self.elements.epoch - self.start).total_seconds()
        days = max(abs(epoch_s), abs(until_s - epoch_s)) / 86400
        if days > STALE_AFTER_DAYS:
            warnings.warn(
                f"the epoch of {self.elements.name} ({self.elements.epoch:%Y-%m-%d}) is "
                f"{days:.0f} days from the time asked for, so windows may be far off; "
                "use elements nearer that date",
                stacklevel=2,
            )


def still_aloft(sets: Sequence[Elements], start: datetime | str, duration_s: int) -> list[bool]:
    """Whether each satellite lasts the horizon. Warns of those that decay, and fails if all do."""
    orbits = [Sgp4Orbit(elements, utc("start", start)) for elements in sets]
    decays: dict[int, InputError] = {}
    for n, orbit in enumerate(orbits):
        try:
            orbit.require_aloft(duration_s)
        except InputError as error:
            decays[n] = error
    if len(decays) == len(orbits):
        raise decays[0]
    for decay in decays.values():
        warnings.warn(f"{decay}. It is left out", stacklevel=3)
    return [n not in decays for n in range(len(orbits))]
