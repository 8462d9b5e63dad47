"""The fitness of a plan, for a toolbox's `evaluate`.

A plan in an editor is valid already, so its objectives are read from the editor's arrays. These
fast values must agree with the checked ones in fleet/objectives/builtin.py, but for the safety
margin that an editor adds to turns.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..engine.editor import PlanEditor
from ..engine.tables.terms import has_term, term_of
from ..errors import InputError
from ..fleet.checking.contact_choice import choose_contacts
from ..fleet.checking.plans import check_plan, timelines
from ..fleet.checking.timeline import Timeline
from ..fleet.objectives import builtin
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.problem import origin
from ..fleet.rules.window import Planned, observation_list
from ..model.objectives import PENALTY, Objective, own_value
from .draft import Draft, editor_of


class Scorer:
    def __init__(self, problem: FleetProblem, objectives: Sequence[Objective]) -> None:
        builtin.require_measurable(problem, objectives)
        self._problem = problem
        self._objectives = tuple(objectives)

    @property
    def objectives(self) -> tuple[Objective, ...]:
        return self._objectives

    def penalty(self, faults: int) -> tuple[float, ...]:
        """The values of a plan that breaks so many rules. They are worse than any valid plan's."""
        return tuple(-sense * (PENALTY + faults) for sense in builtin.senses_of(self._objectives))

    def values_of(self, given: Planned) -> tuple[float, ...]:
        """The values of a draft, or of observations, which go through the checker."""
        if isinstance(given, Draft):
            ours = self._problem.instance
            if given.instance is not ours and given.instance != ours:
                raise InputError(f"this toolbox is for {ours}, and the draft for {given.instance}")
            return self.values(editor_of(given))
        observations = choose_contacts(self._problem, observation_list(given))
        if faults := check_plan(origin(self._problem), observations).violations:
            return self.penalty(len(faults))
        return tuple(builtin.checked_values(self._problem, self._objectives, observations))

    def values(self, editor: PlanEditor) -> tuple[float, ...]:
        """The fast values of the plan that an editor holds."""
        if self._objectives == ("weight",):
            editor.tables.raise_pending()
            return (editor.worth,)
        starts = editor.starts
        plan = _EditedPlan(self._problem, editor, starts, editor.tables.spans.in_order(starts))
        return tuple(_fast_value(objective, plan) for objective in self._objectives)


class _EditedPlan(NamedTuple):
    """The plan in an editor: the start of each span, and the used spans by satellite and time."""

    problem: FleetProblem
    editor: PlanEditor
    starts: np.ndarray
    used: np.ndarray

    def counted_spans(self) -> np.ndarray:
        """The used spans whose images count. One that stays on board may not."""
        return self.used[self.editor.earning_spans(self.starts)[self.used]]

    def timelines(self) -> list[Timeline]:
        return timelines(origin(self.problem), self.editor.observations(self.starts))


def _fast_value(objective: Objective, plan: _EditedPlan) -> float:
    if isinstance(objective, str):
        return float(FAST_VALUES[objective](plan))
    problem, editor, starts, used = plan
    term = term_of(editor.tables, objective) if has_term(objective) else None
    if term is None or term.of_start is None or not len(used):
        return own_value(objective, problem, editor.observations(starts))
    values = -term.at(used, starts[used])
    return float(values.mean() if term.is_mean else values.sum())


def _turnaround(plan: _EditedPlan) -> float:
    counted = plan.counted_spans()
    if not len(counted):
        return plan.problem.longest_wait_s
    return plan.editor.tables.waits_s(plan.starts, counted).mean()


def _energy(plan: _EditedPlan) -> float:
    problem, editor, _, used = plan
    if any(editor.tables.instance.sharing.costly):  # only a timeline knows what sending uses
        return sum(line.energy_wh for line in plan.timelines())
    batteries = builtin.batteries_of(problem)
    loads_w = np.array([(one.imaging_w, one.slew_w) if one else (0, 0) for one in batteries])
    spans = editor.tables.spans.exact
    imaging_w, slew_w = loads_w[spans.satellite[used]].T
    busy_ws = imaging_w @ spans.duration_s[used] + slew_w @ editor.state.visits["setup_s"][used]
    idle_w = sum(one.idle_w for one in batteries if one)
    return (busy_ws + idle_w * problem.duration_s) / 3600


def _quality(plan: _EditedPlan) -> float:
    instance = plan.editor.tables.instance
    start_s = instance.grid.seconds(plan.starts[plan.used])
    at = instance.pointing(instance.spans.window[plan.used], start_s)
    return builtin.mean_quality(at.off_nadir_deg)


def _balance(plan: _EditedPlan) -> float:
    problem, editor, _, used = plan
    spans = editor.tables.spans.exact
    imaging_s = np.bincount(spans.satellite[used], spans.duration_s[used], len(problem.satellites))
    return builtin.imbalance_s(imaging_s)


def _slew(plan: _EditedPlan) -> float:
    instance = plan.editor.tables.instance
    spans = instance.spans.exact.where(plan.used)
    start_s = instance.grid.seconds(plan.starts[plan.used])
    starts_and_ends_s = np.array([start_s, start_s + spans.duration_s])
    at = instance.pointing(instance.spans.window[plan.used], starts_and_ends_s)
    before_turn = np.flatnonzero(np.diff(spans.satellite) == 0)
    return builtin.slew_deg(at[1, before_turn], at[0, before_turn + 1])


def _changes(plan: _EditedPlan) -> int:
    problem, editor, starts, used = plan
    assert problem.past is not None
    kept = np.count_nonzero(starts[used] == editor.tables.past.promised[used])
    return len(problem.past.promised) - int(kept)


FAST_VALUES: dict[str, Callable[[_EditedPlan], float]] = {
    "weight": lambda plan: plan.editor.tables.worths(plan.starts, plan.counted_spans()).sum(),
    "count": lambda plan: int(np.count_nonzero(plan.editor.earning_spans(plan.starts))),
    "turnaround": _turnaround,
    "energy": _energy,
    "quality": _quality,
    "balance": _balance,
    "slew": _slew,
    "delay": lambda plan: builtin.delay_s(plan.problem, plan.timelines()),
    "changes": _changes,
}
