"""Setup models: the time needed between the end of one image and the start of the next."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, choice, number, positive, set_frozen, show, text
from ..geometry.earth import angle_deg
from ..geometry.pointing import Pointing

#: A turn fits if it is short of time by no more than this, which rounding can cause.
TOLERANCE_S = 1e-6
#: "standard" is the rule of Liu and others (2017), which most papers on agile satellites use.
_ANGLE_TABLES = {"standard": ((10, 35 / 3), (30, 25), (60, 40), (90, 52), (180, 82))}


class Setup(Protocol):
    """Any object with this method is a setup model."""

    def seconds(self, before: Pointing, after: Pointing) -> np.ndarray | float:
        """Time to go from `before` to `after`, whose arrays broadcast together."""


def setup_seconds(setup: Setup, before: Pointing, after: Pointing) -> np.ndarray:
    """The setup times that a model gives, checked and broadcast to the shape of the attitudes."""
    seconds = np.asarray(setup.seconds(before, after), float)
    if not (seconds >= 0).all():
        hint = "; these windows have no angles" if np.isnan(after.roll_deg).any() else ""
        name = type(setup).__name__
        raise InputError(f"the setup model {name} gave a negative time or NaN{hint}")
    shape = np.broadcast_shapes(before.roll_deg.shape, after.roll_deg.shape)
    return np.broadcast_to(seconds, shape)


@dataclass(frozen=True)
class ConstantSetup:
    """The same time for every turn. The paper's tables imply 22 s."""

    setup_s: float = 22.0

    def __post_init__(self) -> None:
        set_frozen(self, setup_s=number("setup_s", self.setup_s, 0, 86_400))

    def seconds(self, before: Pointing, after: Pointing) -> float:
        return self.setup_s


@dataclass(frozen=True)
class RollPitchSetup:
    """Roll time + pitch time + settling time (7)."""

    roll_rate_deg_s: float
    pitch_rate_deg_s: float
    settling_s: float = 0.0

    def __post_init__(self) -> None:
        for name in "roll_rate_deg_s", "pitch_rate_deg_s":
            set_frozen(self, **{name: positive(name, getattr(self, name))})
        set_frozen(self, settling_s=number("settling_s", self.settling_s, 0, 86_400))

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
        for name in "rate_deg_s", "acceleration_deg_s2":
            set_frozen(self, **{name: positive(name, getattr(self, name))})
        set_frozen(self, settling_s=number("settling_s", self.settling_s, 0, 86_400))

    def seconds(self, before: Pointing, after: Pointing) -> np.ndarray:
        return self.turn_s(angle_deg(before.sight, after.sight))

    def turn_s(self, angle: np.ndarray) -> np.ndarray:
        """The time for turns of these many degrees. Only a long one reaches the full rate."""
        rate, acceleration = self.rate_deg_s, self.acceleration_deg_s2
        short_s, long_s = 2 * np.sqrt(angle / acceleration), angle / rate + rate / acceleration
        return self.settling_s + np.where(angle <= rate**2 / acceleration, short_s, long_s)


@dataclass(frozen=True)
class AngleSetup:
    """Seconds by |Δroll| + |Δpitch|, from a table of (degrees, seconds) or the name of one.

    It is linear between rows, level before the first, and keeps its last slope after the last.
    """

    table: str | Mapping[float, float] | Sequence[Sequence[float]] | np.ndarray = "standard"

    def __post_init__(self) -> None:
        given = self.table
        if isinstance(given, str):
            given = _ANGLE_TABLES[choice("angle table", given, _ANGLE_TABLES)]
        elif isinstance(given, dict):
            given = list(given.items())
        rows = _matrix("table", given, None, 2)
        steps = np.diff(rows, axis=0)
        if (steps[:, 0] <= 0).any() or (steps[:, 1] < 0).any():
            raise InputError("down the table, the degrees must rise and the seconds must not fall")
        set_frozen(self, table=rows)

    def seconds(self, before: Pointing, after: Pointing) -> np.ndarray:
        roll_deg = abs(after.roll_deg - before.roll_deg)
        return self.turn_s(roll_deg + abs(after.pitch_deg - before.pitch_deg))

    def turn_s(self, angle: np.ndarray) -> np.ndarray:
        """The time for turns of these many degrees."""
        degrees, seconds = np.array(self.table).T
        slopes = np.r_[0, np.diff(seconds) / np.diff(degrees)]
        return np.interp(angle, degrees, seconds) + slopes[-1] * np.maximum(angle - degrees[-1], 0)


@dataclass(frozen=True, repr=False)
class MatrixSetup:
    """A time for each ordered pair of requests. It need not obey the triangle inequality.

    Parameters
    ----------
    ids, matrix_s
        ``matrix_s[i][j]`` is the setup from request ``ids[i]`` to request ``ids[j]``.
    first_s
        For each request, its setup if it comes first, counted from second 0.
    not_before_s
        For each request, the second before which its setup cannot begin.
    """

    ids: Sequence[str]
    matrix_s: Sequence[Sequence[float]] | np.ndarray
    first_s: Sequence[float] | None = None
    not_before_s: Sequence[float] | None = None

    def __post_init__(self) -> None:
        ids = tuple(text("each id", name) for name in self.ids)
        if len(set(ids)) < len(ids):
            raise InputError("an id stands twice in the setup matrix")
        set_frozen(self, ids=ids, matrix_s=_matrix("matrix_s", self.matrix_s, len(ids), len(ids)))
        for name in "first_s", "not_before_s":
            if getattr(self, name) is not None:
                set_frozen(self, **{name: _matrix(name, [getattr(self, name)], 1, len(ids))[0]})

    def __repr__(self) -> str:
        return f"MatrixSetup of {len(self.ids)} requests"

    @cached_property
    def full_s(self) -> np.ndarray:
        """The matrix, with one more row for coming first."""
        return np.array([*self.matrix_s, self.first_s or np.zeros(len(self.ids))])

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate((*self.ids, ""))}

    def rows_of(self, ids: ArrayLike) -> np.ndarray:
        """The row of `full_s` for each id. The empty id stands for coming first."""
        try:
            return np.vectorize(self._rows.__getitem__, otypes=[int])(ids)
        except KeyError as error:
            raise InputError(f"the setup matrix has no request {show(error.args[0])}") from None

    def seconds(self, before: Pointing, after: Pointing) -> np.ndarray:
        rows, columns = self.rows_of(before.id), self.rows_of(after.id)
        if self.not_before_s is None:
            return self.full_s[rows, columns]
        free_s = np.where(rows == len(self.ids), 0, before.time_s)
        wait_s = np.maximum(np.array(self.not_before_s)[columns] - free_s, 0)
        return wait_s + self.full_s[rows, columns]


def longest_turn_s(setup: Setup) -> float:
    """The longest setup while roll and pitch stay within 90 degrees, or infinity if unknown."""
    if type(setup) is ConstantSetup:
        return setup.setup_s
    if type(setup) is RollPitchSetup:
        return 180 / setup.roll_rate_deg_s + 180 / setup.pitch_rate_deg_s + setup.settling_s
    if type(setup) is SlewSetup or type(setup) is AngleSetup:
        return float(setup.turn_s(np.array(360.0)))
    return math.inf


def _matrix(name: str, value: object, rows: int | None, columns: int) -> Sequence[Sequence[float]]:
    """A user's table of times, checked. If `rows` is None, any number of rows will do."""
    try:
        array = np.array(value, float)
    except (TypeError, ValueError):
        array = np.zeros(0)
    if array.ndim != 2 or array.shape != (rows or len(array), columns) or not array.size:
        raise InputError(f"{name} must have {rows or 'some'} rows of {columns} numbers")
    if not ((array >= 0) & (array < 1e9)).all():
        raise InputError(f"{name} must have finite numbers that are not negative")
    return tuple(map(tuple, array.tolist()))


#: The built-in models, by their names in files.
SETUPS: dict[str, type[Setup]] = {
    "constant": ConstantSetup,
    "roll-pitch": RollPitchSetup,
    "slew": SlewSetup,
    "angle": AngleSetup,
    "matrix": MatrixSetup,
}
