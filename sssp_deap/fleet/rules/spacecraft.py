"""One member of a fleet, and the time steps on which a fleet's rules are judged."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError, number, positive, set_frozen, text
from ...geometry.elements import Elements, as_elements
from ...model.satellite import Satellite
from .downlink import Memory


@dataclass(frozen=True)
class Battery:
    """Stored energy, the power drawn when idle, imaging and slewing, and the charge in sunlight."""

    capacity_wh: float
    initial_wh: float
    idle_w: float
    imaging_w: float
    slew_w: float
    charge_w: float

    def __post_init__(self) -> None:
        set_frozen(self, **{name: number(name, value, 0) for name, value in vars(self).items()})
        number("initial_wh", self.initial_wh, 0, positive("capacity_wh", self.capacity_wh))

    def most_held_wh(self, horizon_s: float) -> float:
        """Its capacity, or less if charging for the whole horizon would not fill it."""
        return min(self.capacity_wh, self.initial_wh + self.charge_w * horizon_s / 3600)


@dataclass(frozen=True)
class Spacecraft:
    """One member of a fleet. `id` defaults to the name in its elements."""

    elements: Elements
    satellite: Satellite = field(default_factory=Satellite)
    battery: Battery | None = None
    id: str = ""
    memory: Memory | None = None

    def __post_init__(self) -> None:
        elements = as_elements(self.elements)
        set_frozen(self, elements=elements, id=text("id", self.id or elements.name))
        if not isinstance(self.satellite, Satellite) or self.satellite.max_off_nadir_deg is None:
            raise InputError("satellite must be a Satellite with max_off_nadir_deg")
        if not isinstance(self.battery, Battery | None):
            raise InputError("battery must be a Battery or None")


class Grids(NamedTuple):
    """The steps on which observations start, visibility is judged and energy is integrated."""

    action_s: int = 1
    geometry_s: int = 1
    resource_s: int = 10
