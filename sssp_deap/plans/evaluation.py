"""The objectives of a plan on a workbench: quick, for `evaluate`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..engine.editor import Workbench
from ..engine.tables.terms import has_term, term_of
from ..errors import InputError
from ..fleet.checking.contact_choice import completed
from ..fleet.checking.plans import check_plan, timelines
from ..fleet.objectives.builtin import (
    batteries_of,
    checked_values,
    delay_s,
    imbalance_s,
    mean_quality,
    require_measurable,
    slew_deg,
)
from ..fleet.rules.problem import origin
from ..fleet.rules.window import Planned, observation_list
from ..model.objectives import PENALTY, Objective, own_value, senses_of
from .draft import Draft, bench_of


class Scorer:
    def __init__(self, problem: Any, objectives: Sequence[Any]) -> None:
        require_measurable(problem, objectives)
        self._problem, self._objectives = problem, tuple(objectives)

    @property
    def objectives(self) -> tuple[Objective, ...]:
        return self._objectives

    def penalty(self, faults: int) -> tuple[float, ...]:
        return tuple(-sense * (PENALTY + faults) for sense in senses_of(self._objectives))

    def values_of(self, given: Planned) -> tuple[float, ...]:
        """Observations are judged by the checker, and rank last if they break a rule."""
        if isinstance(given, Draft):
            return self._values_of_draft(given)
        observations = completed(self._problem, observation_list(given))
        if faults := check_plan(origin(self._problem), observations).violations:
            return self.penalty(len(faults))
        return tuple(checked_values(self._problem, self._objectives, observations))

    def _values_of_draft(self, draft: Draft) -> tuple[float, ...]:
        instance = self._problem.instance
        if draft.instance is not instance and draft.instance != instance:
            raise InputError(f"this toolbox is for {instance}, and the draft for {draft.instance}")
        return self.values(bench_of(draft))

    def values(self, bench: Workbench) -> tuple[float, ...]:
        if self._objectives == ("weight",):
            bench.tables.raise_pending()
            return (bench.worth,)
        starts = bench.starts
        used = bench.tables.spans.in_order(starts)
        return tuple(self._value(one, bench, starts, used) for one in self._objectives)

    def _value(
        self, objective: Objective, bench: Workbench, starts: np.ndarray, used: np.ndarray
    ) -> float:
        if isinstance(objective, str):
            return float(getattr(self, f"_{objective}")(bench, starts, used))
        term = term_of(bench.tables, objective) if has_term(objective) else None
        if term is None or term.of_start is None or not len(used):
            return own_value(objective, self._problem, bench.observations(starts))
        added = -term.at(used, starts[used])
        return float(added.mean() if term.is_mean else added.sum())

    def _weight(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        return bench.tables.worths(starts, used[bench.counts(starts)[used]]).sum()

    def _count(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        return np.count_nonzero(bench.counts(starts))

    def _changes(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> int:
        promised = bench.tables.past.promised
        kept = np.count_nonzero(starts[used] == promised[used])
        return len(self._problem.past.promised) - int(kept)

    def _turnaround(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        counted = used[bench.counts(starts)[used]]
        if not len(counted):
            return self._problem.longest_wait_s
        return bench.tables.waits_s(starts, counted).mean()

    def _energy(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        if any(bench.tables.instance.sharing.costly):
            return sum(line.energy_wh for line in self._lines(bench, starts))
        batteries = [one.battery for one in origin(self._problem).spacecraft]
        loads_w = np.array([(one.imaging_w, one.slew_w) if one else (0, 0) for one in batteries])
        spans = bench.tables.spans.loose
        imaging_w, slew_w = loads_w[spans.satellite[used]].T
        busy_ws = imaging_w @ spans.duration_s[used] + slew_w @ bench.state.visits["setup_s"][used]
        idle_w = sum(one.idle_w for one in batteries_of(self._problem))
        return (busy_ws + idle_w * self._problem.duration_s) / 3600

    def _lines(self, bench: Workbench, starts: np.ndarray) -> list[Any]:
        return timelines(origin(self._problem), bench.observations(starts))

    def _delay(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        return delay_s(self._problem, self._lines(bench, starts))

    def _quality(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        instance = bench.tables.instance
        at = instance.pointing(instance.spans.window[used], instance.grid.seconds(starts[used]))
        return mean_quality(at.off_nadir_deg)

    def _balance(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        spans, satellites = bench.tables.spans.loose, len(self._problem.satellites)
        return imbalance_s(np.bincount(spans.satellite[used], spans.duration_s[used], satellites))

    def _slew(self, bench: Workbench, starts: np.ndarray, used: np.ndarray) -> Any:
        instance = bench.tables.instance
        spans, start_s = instance.spans.loose.where(used), instance.grid.seconds(starts[used])
        times_s = np.array([start_s, start_s + spans.duration_s])
        at = instance.pointing(instance.spans.window[used], times_s)
        follows = np.flatnonzero(np.diff(spans.satellite) == 0)
        return slew_deg(at[1, follows], at[0, follows + 1])
