"""Setup models that are a rising function of the distance between two attitudes, as tables."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...fleet.problems.instance import Instance
from ...geometry.pointing import Pointing
from ...model.setups import TOLERANCE_S, AngleSetup, RollPitchSetup, Setup, SlewSetup

CURVE_ENTRIES = 4096
_ROWS_AT_ONCE = 200_000
_LONGEST_COMPARED = 600
_MOST_GAPS_A_SECOND = 1024


class Measure(NamedTuple):
    coordinates: Callable[[Pointing], tuple[np.ndarray, ...]]
    #: Whether distance is a straight line, and not a sum over the axes.
    straight: bool
    seconds: Callable[[np.ndarray], np.ndarray]
    #: The distance that an error of one degree can make.
    per_degree: float
    #: Whether a turn, settling apart, never takes longer than two that make it up.
    subadditive: bool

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
            True,
        )
    if type(setup) is AngleSetup:
        return Measure(lambda at: (at.roll_deg, at.pitch_deg), False, setup.turn_s, 2, False)
    if type(setup) is SlewSetup:
        return Measure(
            lambda at: tuple(np.moveaxis(at.sight, -1, 0)),
            True,
            lambda chord: setup.turn_s(np.degrees(2 * np.arcsin(np.minimum(chord / 2, 1)))),
            math.radians(1),
            True,
        )
    return None


class Poses:
    """One satellite's attitudes through each of its spans, every 2 ** `shifts` ticks."""

    def __init__(
        self, instance: Instance, satellite: int, measure: Measure, shifts: np.ndarray
    ) -> None:
        if not instance.has_angles:
            name = type(instance.setups[satellite]).__name__
            raise InputError(
                f"{name} needs angles, and not all windows of {instance.name} have any"
            )
        own = slice(*instance.spans.begin[satellite : satellite + 2])
        exact = instance.spans.exact.where(own)
        self.measure, self.shifts, self._step_s = measure, shifts[own], instance.step_s
        self._instance, self._satellite = instance, satellite
        self._window, self._first_s = instance.spans.window[own], exact.first_s
        self._ticks = instance.grid.ticks(exact.last_s + exact.duration_s - exact.first_s)
        #: The table of what is turnable has an entry for every 2 ** this ticks.
        self.gap_shift = (instance.grid.ticks_a_second // _MOST_GAPS_A_SECOND).bit_length()
        self.counts = (self._ticks >> self.shifts) + 1 + (self.shifts > 0)
        #: Each span's first row.
        self.begin = np.cumsum(self.counts) - self.counts
        owner = np.repeat(np.arange(len(self.counts)), self.counts)
        nth = np.arange(len(owner)) - self.begin[owner]
        self.rows = self._exact(owner, nth << self.shifts[owner])
        #: The most that a distance can be off by, from interpolation.
        self.error = self._error_at_bends(owner) + self._error_at_kinks()
        self._swing = self._swing_of_nadir()
        #: The most that an attitude, or its distance from nadir, moves in a tick.
        self.drift = self._fastest_move(owner) + self._swing
        self._off_nadir = self.rows[:, 3].max()
        extent = float(measure.length(np.ptp(self.rows[:, :3], axis=0)))
        self.longest = max(extent, self._off_nadir) + 1e-9
        self.longest = min(self.longest, 2.0) if measure.straight else self.longest

    def _exact(self, span: np.ndarray, tick: np.ndarray) -> np.ndarray:
        """Rows of poses, at ticks that count from each span's opening."""
        instance, measure, rows = self._instance, self.measure, np.zeros((len(span), 4))
        for at in range(0, len(span), _ROWS_AT_ONCE):
            part = slice(at, at + _ROWS_AT_ONCE)
            time_s = self._first_s[span[part]] + tick[part] * self._step_s
            points = measure.points(instance.pointing(self._window[span[part]], time_s))
            rows[part, : points.shape[1]] = points
            if measure.straight:
                points = points - measure.points(instance.nadir(self._satellite, time_s))
            rows[part, 3] = measure.length(points)
        return rows

    def _fastest_move(self, owner: np.ndarray) -> float:
        moves = self.measure.length(np.diff(self.rows[:, :3], axis=0))
        in_a_tick = moves / (1 << self.shifts)[owner[1:]]
        return max(1e-12, 1.000001 * in_a_tick[owner[1:] == owner[:-1]].max())

    def _swing_of_nadir(self) -> float:
        sampled_s = np.arange(0, self._instance.duration_s + 60, 60)
        nadir = self.measure.points(self._instance.nadir(self._satellite, sampled_s))
        return 1.05 * self.measure.length(np.diff(nadir, axis=0)).max() * self._step_s / 60

    def _error_at_bends(self, owner: np.ndarray) -> float:
        """A smooth path strays by an eighth of its bend. This is twice that, for both ends."""
        thinned = (owner[2:] == owner[:-2]) & (self.shifts > 0)[owner[2:]]
        if not thinned.any():
            return 0.0
        bends = np.diff(self.rows, 2, axis=0)[thinned]
        return self._size(bends) / 2

    def _error_at_kinks(self) -> float:
        """Given angles are straight between their values, so they stray most beside one."""
        spans, ticks = [], []
        for thinned in np.flatnonzero(self.shifts).tolist():
            kinks_s = self._instance.kinks_s(self._window[thinned])
            if len(kinks_s):
                kinks = (kinks_s - self._first_s[thinned]) / self._step_s
                beside = np.r_[np.floor(kinks), np.ceil(kinks)].clip(0, self._ticks[thinned])
                ticks.append(beside.astype(np.int64))
                spans.append(np.full(len(beside), thinned))
        if not spans:
            return 0.0
        span, tick = np.concatenate(spans), np.concatenate(ticks)
        nth, within = np.divmod(tick, 1 << self.shifts[span])
        before, after = (self.rows[self.begin[span] + nth + k] for k in (0, 1))
        share = (within / (1 << self.shifts[span]))[:, None]
        return 2 * self._size(before + share * (after - before) - self._exact(span, tick))

    def _size(self, errors: np.ndarray) -> float:
        """Of the largest of these errors in rows of poses."""
        return max(self.measure.length(errors[:, :3]).max(), abs(errors[:, 3]).max())

    def turnable(self, margin: float, generous: bool) -> np.ndarray:
        """The distance that fits in each gap, until any turn fits. Minus infinity if none does.

        An entry that stands for several gaps is for the shortest. If it is `generous`, it is for
        one stride past the longest, since kernels reckon ahead by the table's slope.
        """
        longest_s = float(self.measure.seconds(np.array(self.longest + abs(margin))))
        stride_s, horizon_s = self._step_s * (1 << self.gap_shift), self._instance.duration_s
        entries = np.arange(min(math.ceil(longest_s / stride_s), int(horizon_s / stride_s)) + 1)
        gaps = (entries + (2 if generous and self.gap_shift else 0)) << self.gap_shift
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
        if len(gaps) > _LONGEST_COMPARED or self.gap_shift:
            return spared_s
        both = turnable[gaps, None] + turnable[gaps]
        padded = np.r_[turnable, np.inf]
        for duration in np.unique(durations).tolist():
            moved = self.drift * duration
            direct = padded[np.minimum(gaps[:, None] + gaps + duration, len(turnable))]
            if (both + moved <= direct).all():
                detour = (
                    moved + self.error if self.measure.subadditive else self.longest + self.error
                )
                least_s, detour_s = self.measure.seconds(np.array([0, detour]))
                spared_s[durations == duration] = 2 * (least_s - TOLERANCE_S) - detour_s
        return spared_s


def with_waiting(turnable: np.ndarray, drift: float) -> np.ndarray:
    """The same table if the earlier observation may wait, while its attitude drifts."""
    lead = drift * np.arange(len(turnable))
    waiting = np.maximum.accumulate(turnable - lead) + lead
    return np.where(waiting > turnable + 1e-12, waiting, turnable)
