"""The time grid on which observations start. Searches count its ticks, and users see seconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError, number

#: The shortest tick is still well above the tolerance on setup times.
FINEST_STEP_S = 1e-5
#: A time such as 0.07 s is no exact multiple of 0.01 s. It may be off by this share of a tick.
_NOISE = 1e-3


@dataclass(frozen=True)
class Grid:
    """Either a tick is `seconds_a_tick` long, or there are `ticks_a_second`. The other is 1."""

    seconds_a_tick: int = 1
    ticks_a_second: int = 1

    @property
    def is_fine(self) -> bool:
        return self.ticks_a_second > 1

    @property
    def step_s(self) -> float:
        return 1 / self.ticks_a_second if self.is_fine else self.seconds_a_tick

    def __str__(self) -> str:
        return "whole seconds" if self.step_s == 1 else f"multiples of {self.step_s:g} s"

    def seconds(self, ticks: ArrayLike) -> np.ndarray:
        """The times of these ticks. They are integers, unless the grid is finer than a second."""
        if self.is_fine:
            return np.divide(ticks, self.ticks_a_second)
        return np.multiply(ticks, self.seconds_a_tick)

    def ticks(self, time_s: ArrayLike) -> np.ndarray:
        """The last tick that is not after each time."""
        if self.is_fine:
            return np.floor(np.multiply(time_s, self.ticks_a_second) + _NOISE).astype(np.int64)
        return np.floor_divide(time_s, self.seconds_a_tick).astype(np.int64, copy=False)

    def next_ticks(self, time_s: ArrayLike) -> np.ndarray:
        """The first tick that is not before each time."""
        return -self.ticks(np.negative(time_s))

    def has(self, time_s: float) -> bool:
        if not self.is_fine:
            return time_s % self.seconds_a_tick == 0
        return (time_s * self.ticks_a_second + _NOISE) % 1 <= 2 * _NOISE

    def snap(self, time_s: float) -> float:
        """Remove the rounding error from a time that is on a tick. Any other time is unchanged."""
        if not self.is_fine or not self.has(time_s):
            return time_s
        return round(time_s * self.ticks_a_second) / self.ticks_a_second

    def run(self, first: int, last: int) -> Sequence[float]:
        """The times of the ticks from `first` to `last`, as a lazy sequence like `range`."""
        if self.is_fine:
            return _FineRange(range(first, last + 1), self.ticks_a_second)
        step_s = self.seconds_a_tick
        return range(first * step_s, last * step_s + 1, step_s)


WHOLE_SECONDS = Grid()


def grid_of(step_s: float) -> Grid:
    ticks_a_second = 1 / number("step_s", step_s, FINEST_STEP_S, 1)
    if abs(ticks_a_second - round(ticks_a_second)) > 1e-6:
        raise InputError(f"step_s must divide a second, as 0.5 and 0.01 do, unlike {step_s}")
    return Grid(ticks_a_second=round(ticks_a_second))


class TickRanges(NamedTuple):
    """The first start, last start and duration of some windows, in ticks."""

    first: np.ndarray
    last: np.ndarray
    duration: np.ndarray

    @property
    def counts(self) -> np.ndarray:
        """How many starts each window has."""
        return np.maximum(self.last - self.first + 1, 0)


@dataclass(frozen=True)
class _FineRange(Sequence[float]):
    ticks: range
    ticks_a_second: int

    def __len__(self) -> int:
        return len(self.ticks)

    @overload
    def __getitem__(self, at: int) -> float: ...
    @overload
    def __getitem__(self, at: slice) -> "_FineRange": ...
    def __getitem__(self, at: int | slice) -> "float | _FineRange":
        if isinstance(at, slice):
            return _FineRange(self.ticks[at], self.ticks_a_second)
        return self.ticks[at] / self.ticks_a_second
