"""What a satellite can do: its sensor, how fast it turns, and its thermal limit."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError, number, positive, set_frozen, text
from ..geometry import mask
from ..geometry.orbits import CircularOrbit, Orbit
from .setups import ConstantSetup, Setup

SENSORS = "optical", "radar"
_SENSOR_NAMES = dict.fromkeys(("optical", "eo", "electro-optical", "光學", "光学"), "optical")
_SENSOR_NAMES |= dict.fromkeys(("radar", "sar", "雷達", "雷达"), "radar")


def sensor_kind(name: str) -> str:
    """The usual name of a type of sensor: SAR is radar, and EO is optical. Others keep theirs."""
    return _SENSOR_NAMES.get(name.lower(), name)


@dataclass(frozen=True)
class Thermal:
    """The paper's limit on powered time in one pass (6). The defaults are FORMOSAT-2's."""

    limit_s: float = 600.0
    warm_up_s: float = 120.0
    re_warm_s: float = 28.0

    def __post_init__(self) -> None:
        set_frozen(self, **{name: number(name, value, 0) for name, value in vars(self).items()})

    def load_s(self, durations_s: Sequence[int]) -> float:
        """Powered time for these images: the left side of (6)."""
        return self.warm_up_s + (len(durations_s) - 1) * self.re_warm_s + sum(durations_s)

    @property
    def room_s(self) -> float:
        """What a pass has to spend, if each image costs its duration and one re-warm."""
        return self.limit_s - self.warm_up_s + self.re_warm_s

    def complaint(self, durations_s: Sequence[int]) -> str | None:
        """A message that says by how much these images exceed the limit, or None if they fit."""
        load_s = self.load_s(durations_s)
        if load_s <= self.limit_s + 1e-9:
            return None
        return (
            f"the thermal limit of {self.limit_s:g} s is passed by {load_s - self.limit_s:g} s: "
            f"warm-up {self.warm_up_s:g} + {len(durations_s) - 1} x {self.re_warm_s:g} re-warm "
            f"+ {sum(durations_s)} imaging = {load_s:g} s"
        )


@dataclass(frozen=True, kw_only=True)
class Satellite:
    """A satellite's rules, apart from its orbit.

    Parameters
    ----------
    max_off_nadir_deg
        The view angle of (1, 2); 45 unless `mask_radius_km` is given.
    mask_radius_km
        The elevation mask itself, in place of the view angle. For circular orbits only.
    setup
        A setup model; by default a constant 22 s.
    thermal
        The thermal limit, or None for no limit.
    sensor
        "optical" needs the Sun at least `min_sun_elevation_deg` high at the target.
        Any other type, such as "radar", works day and night.
    """

    max_off_nadir_deg: float | None = None
    mask_radius_km: float | None = None
    setup: Setup = field(default_factory=ConstantSetup)
    thermal: Thermal | None = None
    sensor: str = "optical"
    min_sun_elevation_deg: float = 10.0

    def __post_init__(self) -> None:
        if self.mask_radius_km is None:
            cone = 45 if self.max_off_nadir_deg is None else self.max_off_nadir_deg
            set_frozen(self, max_off_nadir_deg=positive("max_off_nadir_deg", cone, 90))
        elif self.max_off_nadir_deg is None:
            set_frozen(self, mask_radius_km=positive("mask_radius_km", self.mask_radius_km))
        else:
            raise InputError("give max_off_nadir_deg or mask_radius_km, not both")
        if not callable(getattr(self.setup, "seconds", None)):
            raise InputError("setup must be a setup model, such as ConstantSetup(22)")
        if not isinstance(self.thermal, Thermal | None):
            raise InputError("thermal must be a Thermal or None")
        lowest = number("min_sun_elevation_deg", self.min_sun_elevation_deg, -90, 90)
        set_frozen(self, sensor=text("sensor", self.sensor), min_sun_elevation_deg=lowest)

    @classmethod
    def changeable(cls) -> list[str]:
        """The keywords of `replace`."""
        return ["setup_s", *(item.name for item in dataclasses.fields(cls))]

    def replace(self, **changes: Any) -> "Satellite":
        """A copy with other values. `setup_s` stands for a constant setup."""
        if "setup_s" in changes:
            changes["setup"] = ConstantSetup(changes.pop("setup_s"))
        if changes.keys() & {"max_off_nadir_deg", "mask_radius_km"}:
            changes = {"max_off_nadir_deg": None, "mask_radius_km": None} | changes
        return dataclasses.replace(self, **changes)

    @property
    def min_sun_deg(self) -> float | None:
        """The least elevation of the Sun for imaging, or None if the sensor needs no daylight."""
        return self.min_sun_elevation_deg if self.carries("optical") else None

    def carries(self, sensor: str | None) -> bool:
        """Whether it can serve a target that needs this sensor. None stands for any sensor."""
        return sensor is None or sensor_kind(sensor) == sensor_kind(self.sensor)

    def cone_deg(self, orbit: Orbit) -> float:
        """The greatest off-nadir angle on this orbit."""
        if self.max_off_nadir_deg is not None:
            return self.max_off_nadir_deg
        if not isinstance(orbit, CircularOrbit):
            raise InputError("mask_radius_km is for circular orbits; give max_off_nadir_deg")
        horizon_km = mask.mask_radius_km(90, orbit.altitude_km)
        radius_km = number("mask_radius_km", self.mask_radius_km, 0, round(horizon_km, 2))
        return mask.view_angle_deg(radius_km, orbit.altitude_km)
