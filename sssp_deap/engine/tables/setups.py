"""Each satellite's setup model, in the form that the kernels read."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from ...cores import cores
from ...fleet.problems.instance import Instance
from ...model.setups import TOLERANCE_S, ConstantSetup, MatrixSetup
from ..kernels.tables import BY_CALLBACK, BY_DISTANCE, BY_MATRIX
from .distances import CURVE_ENTRIES, Poses, measure_of, with_waiting
from .setup_callback import SetupCallback

#: Past this many attitudes, of 32 bytes each, they are kept at wider steps and interpolated.
MOST_POSES = 8_000_000
#: So they are on a fine clock, past so many for each second, unless that is only a few.
_POSES_A_SECOND, _FEW_POSES = 16, 250_000
_FEWEST_STRIDES = 8
#: A distance may be off by this much, from the order in which it is worked out.
_PLAN_MARGIN, _BOUND_MARGIN = 1e-12, 1e-9


def poses_of(instance: Instance) -> dict[int, Poses]:
    """The attitudes of each satellite whose setup goes by distance."""
    exact = instance.spans.exact
    measures = {
        satellite: measure
        for satellite in np.unique(exact.satellite).tolist()
        if (measure := measure_of(instance.setups[satellite]))
    }
    lengths_s = exact.last_s - exact.first_s + exact.duration_s
    lengths_s = lengths_s * np.isin(exact.satellite, list(measures))
    most_poses = min(MOST_POSES, max(_POSES_A_SECOND * lengths_s.sum(), _FEW_POSES))
    shifts = _pose_shifts(instance.grid.ticks(lengths_s), most_poses)
    with ThreadPoolExecutor(min(4, cores())) as pool:
        found = pool.map(lambda s: Poses(instance, s, measures[s], shifts), measures)
        return dict(zip(measures, found, strict=True))


def _pose_shifts(ticks: np.ndarray, most_poses: float) -> np.ndarray:
    """For spans of these lengths. The longest are thinned first, and each keeps a few strides."""
    shifts = np.zeros(len(ticks), np.int64)
    most_strides = int(ticks.max(initial=0))
    while (ticks >> shifts).sum() > most_poses and most_strides > _FEWEST_STRIDES:
        most_strides = most_strides * 3 // 4
        shifts += ticks >> shifts > most_strides
    return shifts


class Turning:
    """Fills in the fields of `satellites` and `spans` that are about turns, with their tables."""

    def __init__(
        self,
        instance: Instance,
        spans: np.ndarray,
        satellites: np.ndarray,
        poses: dict[int, Poses],
        safe: bool,
        margin_deg: float,
    ) -> None:
        self._margin_deg = margin_deg
        self._instance, self._spans, self._safe = instance, spans, safe
        self._matrices: dict[int, int] = {}
        self.matrix_s, self.turnable = np.zeros(0), np.zeros(0)
        self.curves_s = np.zeros((len(satellites) if poses else 1, CURVE_ENTRIES))
        #: For each span, the least turning that leaving it out saves; see `Poses.spared_s`.
        self.spared_s = np.full(len(instance.spans), -np.inf)
        asked = []
        pose_at = 0
        for satellite, (sat, setup) in enumerate(zip(satellites, instance.setups, strict=True)):
            sat["turns_first"] = instance.turns_first(satellite)
            if satellite in poses:
                self._by_distance(satellite, sat, poses[satellite], pose_at)
                pose_at += len(poses[satellite].rows)
            elif type(setup) is ConstantSetup:
                self._by_matrix(sat, setup, np.full((1, 1), setup.setup_s))
                self.spared_s[sat["begin"] : sat["end"]] = setup.setup_s - TOLERANCE_S
            elif type(setup) is MatrixSetup and self._on_the_grid(setup):
                self._by_matrix(sat, setup, setup.full_s)
                self._index_matrix(sat, setup)
            elif sat["end"] > sat["begin"]:
                asked.append(satellite)
        self.callback = SetupCallback(instance, spans, bool(asked))
        for satellite in asked:
            satellites[satellite]["kind"] = BY_CALLBACK
            satellites[satellite]["reach"] = self.callback.usual_longest(satellite)

    def _ticks(self, seconds: float) -> int:
        longest_s = min(seconds, self._instance.duration_s + 1)
        return math.ceil((longest_s - TOLERANCE_S) / self._instance.step_s)

    def _on_the_grid(self, setup: MatrixSetup) -> bool:
        return all(map(self._instance.grid.has, setup.not_before_s or ()))

    def _by_matrix(self, sat: Any, setup: Any, matrix_s: np.ndarray) -> None:
        if id(setup) not in self._matrices:
            self._matrices[id(setup)] = len(self.matrix_s)
            self.matrix_s = np.r_[self.matrix_s, matrix_s.ravel()]
        sat["kind"], sat["matrix_at"] = BY_MATRIX, self._matrices[id(setup)]
        sat["matrix_width"] = matrix_s.shape[1]
        sat["least_s"], sat["least"] = matrix_s.min(), self._ticks(matrix_s.min())
        sat["reach"] = self._ticks(matrix_s.max())

    def _index_matrix(self, sat: Any, setup: MatrixSetup) -> None:
        own = self._spans[sat["begin"] : sat["end"]]
        own["matrix_row"] = setup.rows_of(np.array(self._instance.ids, object)[own["request"]])
        self._spans["matrix_row"][sat["head"]] = len(setup.ids)
        if setup.not_before_s:
            own["ready"] = self._instance.grid.ticks(setup.not_before_s)[own["matrix_row"]]

    def _by_distance(self, satellite: int, sat: Any, poses: Poses, at: int) -> None:
        margin = self._margin_deg * poses.measure.per_degree + poses.error
        margin = margin + _PLAN_MARGIN if self._safe else -poses.error - _BOUND_MARGIN
        turnable, stride = poses.turnable(margin, not self._safe), 1 << poses.gap_shift
        waiting = with_waiting(turnable, poses.drift * stride)
        too_short = np.isinf(turnable).sum()
        sat["kind"], sat["straight"] = BY_DISTANCE, poses.measure.straight
        sat["drift"], sat["gap_shift"] = poses.drift, poses.gap_shift
        sat["least"], sat["reach"] = too_short * stride, len(turnable) * stride
        sat["least_s"] = poses.measure.seconds(np.zeros(1)).item()
        slopes = np.diff(waiting[too_short:]), np.diff(turnable[too_short:])
        sat["steepest"] = np.concatenate(slopes).max(initial=0) / stride
        sat["closing"] = sat["steepest"] + poses.drift
        sat["turnable_at"] = sat["waiting_at"] = len(self.turnable)
        self.turnable = np.r_[self.turnable, turnable]
        if (waiting > turnable).any():
            sat["waiting_at"] = len(self.turnable)
            self.turnable = np.r_[self.turnable, waiting]
        self.curves_s[satellite], sat["curve_scale"] = poses.curve_s(margin, upward=self._safe)
        own = slice(sat["begin"], sat["end"])
        self._spans["pose_at"][own] = at + poses.begin
        self._spans["pose_shift"][own] = poses.shifts
        self._spans["least_x"][own] = np.minimum.reduceat(poses.rows[:, 0], poses.begin)
        self._spans["most_x"][own] = np.maximum.reduceat(poses.rows[:, 0], poses.begin)
        self.spared_s[own] = poses.spared_s(self._spans["duration"][own], turnable)
