"""The objectives of a plan on a workbench: quick, for `evaluate`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..engine.editor import PlanEditor
from ..engine.tables.terms import has_term, term_of
from ..errors import InputError
from ..fleet.checking.contact_choice import choose_contacts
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
from .draft import Draft, editor_of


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
        observations = choose_contacts(self._problem, observation_list(given))
        if faults := check_plan(origin(self._problem), observations).violations:
            return self.penalty(len(faults))
        return tuple(checked_values(self._problem, self._objectives, observations))

    def _values_of_draft(self, draft: Draft) -> tuple[float, ...]:
        instance = self._problem.instance
        if draft.instance is not instance and draft.instance != instance:
            raise InputError(f"this toolbox is for {instance}, and the draft for {draft.instance}")
        return self.values(editor_of(draft))

    def values(self, editor: PlanEditor) -> tuple[float, ...]:
        if self._objectives == ("weight",):
            editor.tables.raise_pending()
            return (editor.worth,)
        starts = editor.starts
        used = editor.tables.spans.in_order(starts)
        return tuple(self._value(one, editor, starts, used) for one in self._objectives)

    def _value(
        self, objective: Objective, editor: PlanEditor, starts: np.ndarray, used: np.ndarray
    ) -> float:
        if isinstance(objective, str):
            return float(getattr(self, f"_{objective}")(editor, starts, used))
        term = term_of(editor.tables, objective) if has_term(objective) else None
        if term is None or term.of_start is None or not len(used):
            return own_value(objective, self._problem, editor.observations(starts))
        added = -term.at(used, starts[used])
        return float(added.mean() if term.is_mean else added.sum())

    def _weight(self, editor: PlanEditor, starts: np.ndarray, used: np.ndarray) -> Any:
        return editor.tables.worths(starts, used[editor.counts(starts)[used]]).sum()

    def _count(self, editor: PlanEditor, starts: np.ndarray, used: np.ndarray) -> Any:
        return np.count_nonzero(editor.counts(starts))

    def _changes(self, editor: PlanEditor, starts: np.ndarray, used: np.ndarray) -> int:
        promised = editor.tables.past.promised
        kept = np.count_nonzero(starts[used] == promised[used])
        return len(self._problem.past.promised) - int(kept)

    def _turnaround(self, editor: PlanEditor, starts: np.ndarray, used: np.ndarray) -> Any:
        counted = used[editor.counts(starts)[used]]
        if not len(counted):
            return self._problem.longest_wait_s
        return editor.tables.waits_s(starts, counted).mean()

    def _energy(self, editor: PlanEditor, starts: np.ndarray, used: np.ndarray) -> Any:
        if any(editor.tables.instance.sharing.costly):
            return sum(line.energy_wh for line in self._lines(editor, starts))
        batteries = [one.battery for one in origin(self._problem).spacecraft]
        loads_w = np.array([(one.imaging_w, one.slew_w) if one else (0, 0) for one in batteries])
        spans = editor.tables.spans.exact
        imaging_w, slew_w = loads_w[spans.satellite[used]].T
        busy_ws = imaging_w @ spans.duration_s[used] + slew_w @ editor.state.visits["setup_s"][used]
        idle_w = sum(one.idle_w for one in batteries_of(self._problem))
        return (busy_ws + idle_w * self._problem.duration_s) / 3600

    def _lines(self, editor: PlanEditor, starts: np.ndarray) -> list[Any]:
        return timelines(origin(self._problem), editor.observations(starts))

    def _delay(self, editor: PlanEditor, starts: np.ndarray, used: np.ndarray) -> Any:
        return delay_s(self._problem, self._lines(editor, starts))

    def _quality(self, editor: PlanEditor, starts: np.ndarray, used: np.ndarray) -> Any:
        instance = editor.tables.instance
        at = instance.pointing(instance.spans.window[used], instance.grid.seconds(starts[used]))
        return mean_quality(at.off_nadir_deg)

    def _balance(self, editor: PlanEditor, starts: np.ndarray, used: np.ndarray) -> Any:
        spans, satellites = editor.tables.spans.exact, len(self._problem.satellites)
        return imbalance_s(np.bincount(spans.satellite[used], spans.duration_s[used], satellites))

    def _slew(self, editor: PlanEditor, starts: np.ndarray, used: np.ndarray) -> Any:
        instance = editor.tables.instance
        spans, start_s = instance.spans.exact.where(used), instance.grid.seconds(starts[used])
        times_s = np.array([start_s, start_s + spans.duration_s])
        at = instance.pointing(instance.spans.window[used], times_s)
        follows = np.flatnonzero(np.diff(spans.satellite) == 0)
        return slew_deg(at[1, follows], at[0, follows + 1])
