"""The objectives of a plan on a workbench: quick, for `evaluate`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model.objectives import own_value
from ..kernels.tables import NONE
from ..objectives import batteries_of, require_measurable
from ..orbital import origin
from .workbench import Workbench


class Scorer:
    def __init__(self, problem: Any, objectives: Sequence[Any]) -> None:
        require_measurable(problem, objectives)
        self._problem, self._objectives = problem, objectives

    def values(self, bench: Workbench) -> tuple[float, ...]:
        if self._objectives == ("weight",) and not bench.tables.instance.has_worth:
            bench.tables.raise_pending()
            return (round(bench.state.totals.item(0)[0], 9),)
        starts = bench.starts
        used = np.flatnonzero(starts != NONE)
        return tuple(
            float(getattr(self, f"_{one}")(bench, starts, used))
            if isinstance(one, str)
            else own_value(one, self._problem, bench.tables.observations(starts))
            for one in self._objectives
        )

    def _weight(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        return bench.tables.worths(starts, used).sum()

    def _count(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        return len(used)

    def _turnaround(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        return (
            bench.tables.waits_s(starts, used).mean() if len(used) else self._problem.longest_wait_s
        )

    def _energy(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        members = origin(self._problem).spacecraft
        loads_w = np.array(
            [
                (one.battery.imaging_w, one.battery.slew_w) if one.battery else (0, 0)
                for one in members
            ]
        )
        spans = bench.tables.spans.loose
        imaging_w, slew_w = loads_w[spans.satellite[used]].T
        busy_ws = imaging_w @ spans.duration_s[used] + slew_w @ bench.state.visits["setup_s"][used]
        idle_w = sum(one.idle_w for one in batteries_of(self._problem))
        return (busy_ws + idle_w * self._problem.duration_s) / 3600
