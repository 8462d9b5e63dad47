"""Mean orbital elements, in a form that can be pickled, compared and saved."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sgp4.api import WGS72, WGS84, Satrec

from ..errors import InputError, number, positive, set_frozen, text, whole
from ..times import utc

_SGP4_EPOCH = datetime(1949, 12, 31, tzinfo=UTC)
_SGP4_EPOCH_JD = 2433281.5
_RAD_PER_MINUTE = 2 * math.pi / 1440


@dataclass(frozen=True)
class Elements:
    """One satellite's SGP4 element set, as a TLE or an OMM gives it."""

    name: str
    catalogue_number: int
    epoch: datetime
    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    ascending_node_deg: float
    argument_of_perigee_deg: float
    mean_anomaly_deg: float
    bstar: float

    def __post_init__(self) -> None:
        text("name", self.name)
        positive("mean motion", self.mean_motion_rev_day, 20)
        number("eccentricity", self.eccentricity, 0, 0.9999999)
        number("inclination", self.inclination_deg, 0, 180)
        for angle in ("ascending_node_deg", "argument_of_perigee_deg", "mean_anomaly_deg"):
            number(angle, getattr(self, angle), -360, 360)
        number("bstar", self.bstar)
        catalogue_number = whole("catalogue number", self.catalogue_number, 0)
        set_frozen(self, epoch=utc("epoch", self.epoch), catalogue_number=catalogue_number)

    def satrec(self, wgs84: bool = False) -> Satrec:
        """A new SGP4 propagator. Elements are fitted with the gravity constants of WGS72."""
        model = Satrec()
        model.sgp4init(
            WGS84 if wgs84 else WGS72,
            "i",
            0,
            (self.epoch - _SGP4_EPOCH) / timedelta(days=1),
            self.bstar,
            0.0,
            0.0,
            self.eccentricity,
            math.radians(self.argument_of_perigee_deg),
            math.radians(self.inclination_deg),
            math.radians(self.mean_anomaly_deg),
            self.mean_motion_rev_day * _RAD_PER_MINUTE,
            math.radians(self.ascending_node_deg),
        )
        return model


def from_satrec(model: Satrec, name: str | None) -> Elements:
    epoch = _SGP4_EPOCH + timedelta(model.jdsatepoch - _SGP4_EPOCH_JD)
    epoch += timedelta(model.jdsatepochF)
    rev_day = round(model.no_kozai / _RAD_PER_MINUTE, 12)
    angles_rad = model.inclo, model.nodeo, model.argpo, model.mo
    inclination, node, perigee, anomaly = (round(math.degrees(a), 11) for a in angles_rad)
    orbit = rev_day, model.ecco, inclination, node, perigee, anomaly
    bstar = float(f"{model.bstar:.12g}")
    return Elements(name or str(model.satnum), model.satnum, epoch, *orbit, bstar)


def as_elements(source: object) -> Elements:
    """`source` if it is Elements, or those of a Skyfield EarthSatellite."""
    if isinstance(source, Elements):
        return source
    if hasattr(source, "model") and hasattr(source.model, "no_kozai"):
        return from_satrec(source.model, getattr(source, "name", None))
    kind = type(source).__name__
    raise InputError(f"an orbit must come from read_orbit or be an EarthSatellite, not {kind}")
