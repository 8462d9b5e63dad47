"""Tables for the setup models whose time is a rising function of a distance between attitudes.

A pose is an attitude as a point in the model's metric. The kernels test a turn by comparing the
distance between two poses with the distance that is `turnable` in the gap between them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...fleet.problems.instance import Instance
from ...geometry.pointing import Pointing
from ...model.setups import TOLERANCE_S, AngleSetup, RollPitchSetup, Setup, SlewSetup

#: The table of setup time by distance has this many entries.
CURVE_ENTRIES = 4096
_ROWS_AT_ONCE = 200_000
#: `spared_s` compares every pair of gaps, so it gives up if there are more than this many.
_MOST_GAPS_COMPARED = 600
_MOST_GAPS_A_SECOND = 1024


class Metric(NamedTuple):
    """How a setup model measures the distance between attitudes, and the time for a distance."""

    coordinates: Callable[[Pointing], tuple[np.ndarray, ...]]
    seconds: Callable[[np.ndarray], np.ndarray]
    #: An error of one degree changes a distance by at most this much.
    per_degree: float
    #: Whether distance is a straight line, and not a sum over the axes.
    straight: bool = False
    #: Whether a turn, apart from settling, never takes longer than two that make it up.
    subadditive: bool = True

    def length(self, differences: np.ndarray) -> np.ndarray:
        if self.straight:
            return np.sqrt(np.einsum("...i,...i->...", differences, differences))
        return abs(differences[..., 0]) + abs(differences[..., 1])

    def points(self, pointing: Pointing) -> np.ndarray:
        return np.stack(self.coordinates(pointing), axis=-1)


def metric_of(setup: Setup) -> Metric | None:
    """The metric of a built-in model by distance. Any other has none, not even a subclass."""
    if type(setup) is RollPitchSetup:
        roll_rate, pitch_rate = setup.roll_rate_deg_s, setup.pitch_rate_deg_s
        return Metric(
            coordinates=lambda at: (at.roll_deg / roll_rate, at.pitch_deg / pitch_rate),
            seconds=lambda length: length + setup.settling_s,
            per_degree=1 / roll_rate + 1 / pitch_rate,
        )
    if type(setup) is AngleSetup:
        return Metric(
            coordinates=lambda at: (at.roll_deg, at.pitch_deg),
            seconds=setup.turn_s,
            per_degree=2,
            subadditive=False,
        )
    if type(setup) is SlewSetup:
        return Metric(
            coordinates=lambda at: tuple(np.moveaxis(at.sight, -1, 0)),
            seconds=lambda chord: setup.turn_s(np.degrees(2 * np.arcsin(np.minimum(chord / 2, 1)))),
            per_degree=math.radians(1),
            straight=True,
        )
    return None


class Poses:
    """One satellite's poses through each of its spans, sampled every 2 ** `shifts` ticks."""

    def __init__(
        self, instance: Instance, satellite: int, metric: Metric, shifts: np.ndarray
    ) -> None:
        if not instance.has_angles:
            model = type(instance.setups[satellite]).__name__
            message = f"{model} needs angles, and not all windows of {instance.name} have any"
            raise InputError(message)
        own = slice(*instance.spans.begin[satellite : satellite + 2])
        exact = instance.spans.exact.where(own)
        self._instance, self._satellite, self.metric = instance, satellite, metric
        self.shifts = shifts[own]
        self._step_s = instance.step_s
        self._window, self._first_s = instance.spans.window[own], exact.first_s
        self._ticks = instance.grid.ticks(exact.last_s + exact.duration_s - exact.first_s)
        #: The table of what is turnable has an entry for every 2 ** this ticks.
        self.gap_shift = (instance.grid.ticks_a_second // _MOST_GAPS_A_SECOND).bit_length()
        counts = (self._ticks >> self.shifts) + 1
        counts[self.shifts > 0] += 1  # interpolation needs a sample beyond the end
        #: For each span, its first row.
        self.begin = np.cumsum(counts) - counts
        owner = np.repeat(np.arange(len(counts)), counts)
        nth = np.arange(len(owner)) - self.begin[owner]
        #: A row for each sample: three coordinates, and the distance from nadir.
        self.rows = self._sample(owner, nth << self.shifts[owner])
        #: Interpolation changes a distance by at most this much.
        self.error = self._error_at_bends(owner) + self._error_at_kinks()
        self._nadir_drift = self._fastest_move_of_nadir()
        #: A pose, or its distance from nadir, moves by at most this much in a tick.
        self.drift = self._fastest_move(owner) + self._nadir_drift
        self._off_nadir = self.rows[:, 3].max()
        extent = float(metric.length(np.ptp(self.rows[:, :3], axis=0)))
        self._longest = max(extent, self._off_nadir) + 1e-9
        if metric.straight:  # the distances are chords of the unit sphere
            self._longest = min(self._longest, 2.0)

    def _sample(self, span: np.ndarray, tick: np.ndarray) -> np.ndarray:
        """Compute rows of poses, at ticks that count from each span's opening."""
        instance, metric = self._instance, self.metric
        rows = np.zeros((len(span), 4))
        for at in range(0, len(span), _ROWS_AT_ONCE):
            part = slice(at, at + _ROWS_AT_ONCE)
            time_s = self._first_s[span[part]] + tick[part] * self._step_s
            points = metric.points(instance.pointing(self._window[span[part]], time_s))
            rows[part, : points.shape[1]] = points
            if metric.straight:
                points = points - metric.points(instance.nadir(self._satellite, time_s))
            rows[part, 3] = metric.length(points)
        return rows

    def _fastest_move(self, owner: np.ndarray) -> float:
        moves = self.metric.length(np.diff(self.rows[:, :3], axis=0))
        in_a_tick = moves / (1 << self.shifts)[owner[1:]]
        return max(1e-12, 1.000001 * in_a_tick[owner[1:] == owner[:-1]].max())

    def _fastest_move_of_nadir(self) -> float:
        """The most that nadir moves in a tick, from a sample each minute and a safety factor."""
        sampled_s = np.arange(0, self._instance.duration_s + 60, 60)
        nadir = self.metric.points(self._instance.nadir(self._satellite, sampled_s))
        return 1.05 * self.metric.length(np.diff(nadir, axis=0)).max() * self._step_s / 60

    def _error_at_bends(self, owner: np.ndarray) -> float:
        """Linear interpolation of a smooth path errs by an eighth of its second difference.

        That is doubled for safety, and again because a turn has two ends.
        """
        thinned = (owner[2:] == owner[:-2]) & (self.shifts > 0)[owner[2:]]
        return self._largest(np.diff(self.rows, 2, axis=0)[thinned]) / 2 if thinned.any() else 0.0

    def _error_at_kinks(self) -> float:
        """A window's given angles are piecewise linear, so the error is largest beside a kink."""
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
        return 2 * self._largest(before + share * (after - before) - self._sample(span, tick))

    def _largest(self, pose_errors: np.ndarray) -> float:
        return max(self.metric.length(pose_errors[:, :3]).max(), abs(pose_errors[:, 3]).max())

    def turnable(self, margin: float, generous: bool) -> np.ndarray:
        """Tabulate the distance that fits in each gap, or minus infinity if no turn does.

        The table ends where any turn fits. An entry that stands for several gaps is for the
        shortest. If `generous`, it is for one stride past the longest, since the kernels
        extrapolate by the table's slope.
        """
        longest_s = float(self.metric.seconds(np.array(self._longest + abs(margin))))
        stride_s = self._step_s * (1 << self.gap_shift)
        last = min(math.ceil(longest_s / stride_s), int(self._instance.duration_s / stride_s))
        lead = 2 if generous and self.gap_shift else 0
        gaps = (np.arange(last + 1) + lead) << self.gap_shift
        gaps_s = gaps * self._step_s + TOLERANCE_S
        low, high = np.zeros(len(gaps)), np.full(len(gaps), self._longest + abs(margin))
        for _ in range(60):  # bisection inverts `seconds`
            middle = (low + high) / 2
            fits = self.metric.seconds(middle) <= gaps_s
            low, high = np.where(fits, middle, low), np.where(fits, high, middle)
        table = np.where(self.metric.seconds(np.zeros(1)) <= gaps_s, low - margin, -np.inf)
        needed = np.minimum(self._longest - 1e-9, 2 * self._off_nadir + self._nadir_drift * gaps)
        return table[: np.flatnonzero(table < needed).max(initial=-1) + 1]

    def curve_s(self, margin: float, upward: bool) -> tuple[np.ndarray, float]:
        """Tabulate setup times by the distance's square root. Also returns that root's scale."""
        scale = (CURVE_ENTRIES - 1) / math.sqrt(self._longest)
        first = 1 if upward else 0
        lengths = (np.arange(first, first + CURVE_ENTRIES) / scale) ** 2
        return self.metric.seconds(np.maximum(lengths + margin, 0)), scale

    def spared_s(self, durations: np.ndarray, turnable: np.ndarray) -> np.ndarray:
        """The least turning that is saved by leaving out an observation of each duration.

        It is minus infinity unless the direct turn that replaces its two is sure to fit.
        """
        gaps = np.flatnonzero(np.isfinite(turnable))
        spared_s = np.full(len(durations), -np.inf)
        if len(gaps) > _MOST_GAPS_COMPARED or self.gap_shift:
            return spared_s
        two_turns = turnable[gaps, None] + turnable[gaps]
        padded = np.r_[turnable, np.inf]
        for duration in np.unique(durations).tolist():
            moved = self.drift * duration
            direct = padded[np.minimum(gaps[:, None] + gaps + duration, len(turnable))]
            if (two_turns + moved <= direct).all():
                detour = moved if self.metric.subadditive else self._longest
                least_s, detour_s = self.metric.seconds(np.array([0, detour + self.error]))
                spared_s[durations == duration] = 2 * (least_s - TOLERANCE_S) - detour_s
        return spared_s


def with_waiting(turnable: np.ndarray, drift: float) -> np.ndarray:
    """The distances that are turnable if the earlier observation may wait as its pose drifts."""
    lead = drift * np.arange(len(turnable))
    waiting = np.maximum.accumulate(turnable - lead) + lead
    return np.where(waiting > turnable + 1e-12, waiting, turnable)
