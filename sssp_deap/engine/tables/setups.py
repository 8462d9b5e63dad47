"""Each satellite's setup model, in the form that the kernels read."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...cores import cores
from ...fleet.problems.instance import Instance
from ...model.setups import TOLERANCE_S, ConstantSetup, MatrixSetup, Setup
from ..kernels.tables import BY_CALLBACK, BY_DISTANCE, BY_MATRIX
from .distances import CURVE_ENTRIES, Poses, metric_of, with_waiting
from .setup_callback import SetupCallback

#: Past this many poses, of 32 bytes each, they are sampled at wider steps and interpolated.
MOST_POSES = 8_000_000
#: Fine ticks get no more poses than this for each second, unless there are few in all.
_POSES_A_SECOND, _FEW_POSES = 16, 250_000
_FEWEST_POSES_A_SPAN = 8
#: These allow for rounding errors in a distance, which depend on the order of the arithmetic.
_PLAN_MARGIN, _BOUND_MARGIN = 1e-12, 1e-9


def poses_of(instance: Instance) -> dict[int, Poses]:
    """The poses of each satellite whose setup time is a function of distance."""
    exact = instance.spans.exact
    metrics = {
        satellite: metric
        for satellite in np.unique(exact.satellite).tolist()
        if (metric := metric_of(instance.setups[satellite]))
    }
    lengths_s = exact.last_s - exact.first_s + exact.duration_s
    lengths_s = np.where(np.isin(exact.satellite, list(metrics)), lengths_s, 0)
    most_poses = min(MOST_POSES, max(_POSES_A_SECOND * lengths_s.sum(), _FEW_POSES))
    shifts = _pose_shifts(instance.grid.ticks(lengths_s), most_poses)
    with ThreadPoolExecutor(min(4, cores())) as pool:
        poses = pool.map(lambda s: Poses(instance, s, metrics[s], shifts), metrics)
        return dict(zip(metrics, poses, strict=True))


def pool_rows(all_poses: Sequence[Poses]) -> np.ndarray:
    """Join the poses' rows in one array. Each then keeps a view of it, to save memory."""
    rows = np.concatenate([np.zeros((0, 4)), *(poses.rows for poses in all_poses)])
    ends = np.cumsum([len(poses.rows) for poses in all_poses], dtype=int)
    for poses, own in zip(all_poses, np.split(rows, ends), strict=False):
        poses.rows = own
    return rows


def _pose_shifts(ticks: np.ndarray, most_poses: float) -> np.ndarray:
    """How widely to sample spans of these lengths. The longest are thinned first."""
    shifts = np.zeros(len(ticks), np.int64)
    most_a_span = int(ticks.max(initial=0))
    while (ticks >> shifts).sum() > most_poses and most_a_span > _FEWEST_POSES_A_SPAN:
        most_a_span = most_a_span * 3 // 4
        shifts[(ticks >> shifts) > most_a_span] += 1
    return shifts


class SetupTables:
    """Builds the tables for turns, and fills in the matching fields of `satellites` and `spans`.

    With `for_plans` it rounds so that turns take longer, and otherwise so that they take less.
    """

    def __init__(
        self,
        instance: Instance,
        spans: np.ndarray,
        satellites: np.ndarray,
        poses: dict[int, Poses],
        for_plans: bool,
        margin_deg: float,
    ) -> None:
        self._instance, self._spans = instance, spans
        self._for_plans, self._margin_deg = for_plans, margin_deg
        #: For the `id` of each setup, where its matrix begins in `matrix_s`.
        self._matrix_at: dict[int, int] = {}
        self.matrix_s, self.turnable = np.zeros(0), np.zeros(0)
        self.curves_s = np.zeros((len(satellites) if poses else 1, CURVE_ENTRIES))
        self.spared_s = np.full(len(instance.spans), -np.inf)
        by_callback = []
        pose_at = 0
        for satellite, (sat, setup) in enumerate(zip(satellites, instance.setups, strict=True)):
            sat["turns_first"] = instance.turns_first(satellite)
            if satellite in poses:
                self._add_poses(satellite, sat, poses[satellite], pose_at)
                pose_at += len(poses[satellite].rows)
            elif type(setup) is ConstantSetup:
                self._add_matrix(sat, setup, np.full((1, 1), setup.setup_s))
                self.spared_s[sat["begin"] : sat["end"]] = setup.setup_s - TOLERANCE_S
            elif type(setup) is MatrixSetup and self._on_the_grid(setup):
                self._add_matrix(sat, setup, setup.full_s)
                self._index_matrix(sat, setup)
            elif sat["end"] > sat["begin"]:
                by_callback.append(satellite)
        self.callback = SetupCallback(instance, spans, bool(by_callback))
        for satellite in by_callback:
            satellites[satellite]["kind"] = BY_CALLBACK
            satellites[satellite]["reach"] = self.callback.estimate_reach(satellite)

    def _ticks(self, seconds: float) -> int:
        longest_s = min(seconds, self._instance.duration_s + 1)
        return math.ceil((longest_s - TOLERANCE_S) / self._instance.step_s)

    def _on_the_grid(self, setup: MatrixSetup) -> bool:
        return all(map(self._instance.grid.has, setup.not_before_s or ()))

    def _add_matrix(self, sat: np.void, setup: Setup, matrix_s: np.ndarray) -> None:
        if id(setup) not in self._matrix_at:
            self._matrix_at[id(setup)] = len(self.matrix_s)
            self.matrix_s = np.r_[self.matrix_s, matrix_s.ravel()]
        sat["kind"] = BY_MATRIX
        sat["matrix_at"], sat["matrix_width"] = self._matrix_at[id(setup)], matrix_s.shape[1]
        sat["least_s"], sat["least"] = matrix_s.min(), self._ticks(matrix_s.min())
        sat["reach"] = self._ticks(matrix_s.max())

    def _index_matrix(self, sat: np.void, setup: MatrixSetup) -> None:
        own = self._spans[sat["begin"] : sat["end"]]
        own["matrix_row"] = setup.rows_of(np.array(self._instance.ids, object)[own["request"]])
        self._spans["matrix_row"][sat["head"]] = len(setup.ids)
        if setup.not_before_s:
            own["ready"] = self._instance.grid.ticks(setup.not_before_s)[own["matrix_row"]]

    def _add_poses(self, satellite: int, sat: np.void, poses: Poses, pose_at: int) -> None:
        if self._for_plans:
            margin = self._margin_deg * poses.metric.per_degree + poses.error + _PLAN_MARGIN
        else:
            margin = -poses.error - _BOUND_MARGIN
        turnable = poses.turnable(margin, generous=not self._for_plans)
        stride = 1 << poses.gap_shift
        waiting = with_waiting(turnable, poses.drift * stride)
        too_short = np.isinf(turnable).sum()  # the first gaps allow no turn at all
        sat["kind"] = BY_DISTANCE
        sat["straight"] = poses.metric.straight
        sat["drift"], sat["gap_shift"] = poses.drift, poses.gap_shift
        sat["least"], sat["reach"] = too_short * stride, len(turnable) * stride
        sat["least_s"] = poses.metric.seconds(np.zeros(1)).item()
        slopes = np.diff(waiting[too_short:]), np.diff(turnable[too_short:])
        sat["steepest"] = np.concatenate(slopes).max(initial=0) / stride
        sat["closing"] = sat["steepest"] + poses.drift
        sat["turnable_at"] = sat["waiting_at"] = len(self.turnable)
        self.turnable = np.r_[self.turnable, turnable]
        if (waiting > turnable).any():
            sat["waiting_at"] = len(self.turnable)
            self.turnable = np.r_[self.turnable, waiting]
        self.curves_s[satellite], sat["curve_scale"] = poses.curve_s(margin, upward=self._for_plans)
        own = slice(sat["begin"], sat["end"])
        self._spans["pose_at"][own] = pose_at + poses.begin
        self._spans["pose_shift"][own] = poses.shifts
        self._spans["least_x"][own] = np.minimum.reduceat(poses.rows[:, 0], poses.begin)
        self._spans["most_x"][own] = np.maximum.reduceat(poses.rows[:, 0], poses.begin)
        self.spared_s[own] = poses.spared_s(self._spans["duration"][own], turnable)
