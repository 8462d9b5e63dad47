"""Setup models that are a rising function of the distance between two attitudes, as tables."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...geometry.pointing import Pointing
from ...model.setups import TOLERANCE_S, AngleSetup, RollPitchSetup, Setup, SlewSetup
from ..instance import Instance

CURVE_ENTRIES = 4096
_ROWS_AT_ONCE = 200_000
_LONGEST_COMPARED = 600


class Measure(NamedTuple):
    coordinates: Callable[[Pointing], tuple[np.ndarray, ...]]
    #: Whether distance is a straight line, and not a sum over the axes.
    straight: bool
    seconds: Callable[[np.ndarray], np.ndarray]
    #: The distance that an error of one degree can make.
    per_degree: float

    def length(self, differences: np.ndarray) -> np.ndarray:
        if self.straight:
            return np.sqrt(np.einsum("...i,...i->...", differences, differences))
        return abs(differences[..., 0]) + abs(differences[..., 1])

    def points(self, pointing: Pointing) -> np.ndarray:
        return np.stack(self.coordinates(pointing), axis=-1)


def measure_of(setup: Setup) -> Measure | None:
    """None for any other model, a subclass of ours included."""
    if type(setup) is RollPitchSetup:
        roll_rate, pitch_rate = setup.roll_rate_deg_s, setup.pitch_rate_deg_s
        return Measure(
            lambda at: (at.roll_deg / roll_rate, at.pitch_deg / pitch_rate),
            False,
            lambda length: length + setup.settling_s,
            1 / roll_rate + 1 / pitch_rate,
        )
    if type(setup) is AngleSetup:
        return Measure(lambda at: (at.roll_deg, at.pitch_deg), False, setup.turn_s, 2)
    if type(setup) is SlewSetup:
        return Measure(
            lambda at: tuple(np.moveaxis(at.sight, -1, 0)),
            True,
            lambda chord: setup.turn_s(np.degrees(2 * np.arcsin(np.minimum(chord / 2, 1)))),
            math.radians(1),
        )
    return None


class Poses:
    """One satellite's attitudes through each of its spans, every 2 ** `shift` ticks."""

    def __init__(self, instance: Instance, satellite: int, measure: Measure, shift: int) -> None:
        if not instance.has_angles:
            name = type(instance.setups[satellite]).__name__
            raise InputError(
                f"{name} needs angles, and not all windows of {instance.name} have any"
            )
        spans, stride_s = instance.spans, instance.step_s << shift
        own = slice(*spans.begin[satellite : satellite + 2])
        loose = spans.loose.where(own)
        self.measure, self._step_s = measure, instance.step_s
        self.counts = (
            (loose.last_s + loose.duration_s - loose.first_s) // stride_s + 1 + (shift > 0)
        )
        owner = np.repeat(np.arange(len(self.counts)), self.counts)
        nth = np.arange(len(owner)) - (np.cumsum(self.counts) - self.counts)[owner]
        self.rows = np.zeros((len(owner), 4))
        for at in range(0, len(owner), _ROWS_AT_ONCE):
            part = slice(at, at + _ROWS_AT_ONCE)
            time_s = loose.first_s[owner[part]] + nth[part] * stride_s
            points = measure.points(instance.pointing(spans.window[own][owner[part]], time_s))
            self.rows[part, : points.shape[1]] = points
            nadir = measure.points(instance.nadir(satellite, time_s)) if measure.straight else 0
            self.rows[part, 3] = measure.length(points - nadir)
        moves = np.diff(self.rows[:, :3], axis=0)
        inside = owner[1:] == owner[:-1]
        #: The most that an attitude moves in a tick, and that interpolation can be off by.
        self.drift = max(1e-12, 1.000001 * measure.length(moves[inside]).max() / 2**shift)
        bends = np.diff(moves, axis=0)[inside[1:] & inside[:-1]]
        self.error = measure.length(bends).max(initial=0) / 2 if shift else 0.0
        sampled_s = np.arange(0, instance.duration_s + 60, 60)
        nadir = measure.points(instance.nadir(satellite, sampled_s))
        self._swing = 1.05 * measure.length(np.diff(nadir, axis=0)).max() * instance.step_s / 60
        self.drift += self._swing  # so that it holds for the distance from nadir too
        extent = np.ptp(self.rows[:, :3], axis=0)
        self._off_nadir = self.rows[:, 3].max()
        self.longest = max(float(measure.length(extent)), self._off_nadir) + 1e-9
        self.longest = min(self.longest, 2.0) if measure.straight else self.longest
        self._horizon = instance.duration_s // instance.step_s

    def turnable(self, margin: float) -> np.ndarray:
        """The distance that fits in a gap of each number of ticks, until any turn fits.

        It is minus infinity where the gap is too short for any.
        """
        longest_s = float(self.measure.seconds(np.array(self.longest + abs(margin))))
        gaps = np.arange(min(math.ceil(longest_s / self._step_s), self._horizon) + 1)
        gaps_s = gaps * self._step_s + TOLERANCE_S
        low, high = np.zeros(len(gaps)), np.full(len(gaps), self.longest + abs(margin))
        for _ in range(60):
            middle = (low + high) / 2
            fits = self.measure.seconds(middle) <= gaps_s
            low, high = np.where(fits, middle, low), np.where(fits, high, middle)
        table = np.where(self.measure.seconds(np.zeros(1)) <= gaps_s, low - margin, -np.inf)
        needed = np.minimum(self.longest - 1e-9, 2 * self._off_nadir + self._swing * gaps)
        return table[: np.flatnonzero(table < needed).max(initial=-1) + 1]

    def curve_s(self, margin: float, upward: bool) -> tuple[np.ndarray, float]:
        """Setup times at even steps of the distance's root, rounded up or down; and its scale."""
        scale = (CURVE_ENTRIES - 1) / math.sqrt(self.longest)
        lengths = ((np.arange(CURVE_ENTRIES) + upward) / scale) ** 2
        return self.measure.seconds(np.maximum(lengths + margin, 0)), scale

    def spared_s(self, durations: np.ndarray, turnable: np.ndarray) -> np.ndarray:
        """The least turning that is saved by leaving out an observation of each duration.

        It is minus infinity unless the turn that passes it by is sure to fit in the time freed.
        """
        gaps = np.flatnonzero(np.isfinite(turnable))
        spared_s = np.full(len(durations), -np.inf)
        if len(gaps) > _LONGEST_COMPARED:
            return spared_s
        both = turnable[gaps, None] + turnable[gaps]
        padded = np.r_[turnable, np.inf]
        lengths = np.linspace(0, math.sqrt(self.longest), 64) ** 2
        apart_s = self.measure.seconds(lengths)[:, None] + self.measure.seconds(lengths)
        concave = (np.diff(np.diff(apart_s[0]) / np.diff(lengths)) <= 1e-9).all()
        for duration in np.unique(durations).tolist():
            moved = self.drift * duration
            direct = padded[np.minimum(gaps[:, None] + gaps + duration, len(turnable))]
            if (both + moved <= direct).all():
                least_s, moved_s = self.measure.seconds(np.array([0, moved]))
                passing_s = self.measure.seconds(np.array(self.longest))
                spared_s[durations == duration] = 2 * least_s - (moved_s if concave else passing_s)
        return spared_s


def with_waiting(turnable: np.ndarray, drift: float) -> np.ndarray:
    """The same table if the earlier observation may wait, while its attitude drifts."""
    lead = drift * np.arange(len(turnable))
    waiting = np.maximum.accumulate(turnable - lead) + lead
    return np.where(waiting > turnable + 1e-12, waiting, turnable)
