"""Setup models: the time needed between the end of one image and the start of the next."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..errors import InputError, number, positive, settle
from ..geometry.earth import angle_deg
from ..geometry.pointing import Pointing

TOLERANCE_S = 1e-6


class Setup(Protocol):
    """Any object with this method is a setup model."""

    def seconds(self, before: Pointing, after: Pointing) -> np.ndarray | float:
        """Time to go from `before` to `after`, whose arrays broadcast together."""


def setup_seconds(setup: Setup, before: Pointing, after: Pointing) -> np.ndarray:
    """A model's answer, checked and in the full shape."""
    seconds = np.asarray(setup.seconds(before, after), float)
    if not (seconds >= 0).all():
        raise InputError(f"the setup model {type(setup).__name__} gave a negative time or NaN")
    shape = np.broadcast_shapes(before.roll_deg.shape, after.roll_deg.shape)
    return np.broadcast_to(seconds, shape)


@dataclass(frozen=True)
class ConstantSetup:
    """The same time for every turn. The paper's tables imply 22 s."""

    setup_s: float = 22.0

    def __post_init__(self) -> None:
        settle(self, setup_s=number("setup_s", self.setup_s, 0, 86_400))

    def seconds(self, before: Pointing, after: Pointing) -> float:
        return self.setup_s


@dataclass(frozen=True)
class RollPitchSetup:
    """Roll time + pitch time + settling time (7)."""

    roll_rate_deg_s: float
    pitch_rate_deg_s: float
    settling_s: float = 0.0

    def __post_init__(self) -> None:
        settle(
            self,
            roll_rate_deg_s=positive("roll_rate_deg_s", self.roll_rate_deg_s),
            pitch_rate_deg_s=positive("pitch_rate_deg_s", self.pitch_rate_deg_s),
            settling_s=number("settling_s", self.settling_s, 0, 86_400),
        )

    def seconds(self, before: Pointing, after: Pointing) -> np.ndarray:
        roll_s = abs(after.roll_deg - before.roll_deg) / self.roll_rate_deg_s
        pitch_s = abs(after.pitch_deg - before.pitch_deg) / self.pitch_rate_deg_s
        return roll_s + pitch_s + self.settling_s


@dataclass(frozen=True)
class SlewSetup:
    """One turn between inertial lines of sight, limited in rate and acceleration, then settling."""

    rate_deg_s: float
    acceleration_deg_s2: float
    settling_s: float = 0.0

    def __post_init__(self) -> None:
        settle(
            self,
            rate_deg_s=positive("rate_deg_s", self.rate_deg_s),
            acceleration_deg_s2=positive("acceleration_deg_s2", self.acceleration_deg_s2),
            settling_s=number("settling_s", self.settling_s, 0, 86_400),
        )

    def seconds(self, before: Pointing, after: Pointing) -> np.ndarray:
        angle = angle_deg(before.sight, after.sight)
        rate, acceleration = self.rate_deg_s, self.acceleration_deg_s2
        return self.settling_s + np.where(
            angle <= rate**2 / acceleration,
            2 * np.sqrt(angle / acceleration),
            angle / rate + rate / acceleration,
        )
