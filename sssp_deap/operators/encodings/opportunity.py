"""The default encoding's `evaluate`, `decode` and `encode`."""

import warnings
from collections.abc import Sequence

import numpy as np

from ...engine.editor import PlanEditor, thread_editor
from ...engine.tables.problem_data import problem_data
from ...fleet.checking.contact_choice import attach_contacts
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.spans import NONE
from ...fleet.rules.window import Observation, Planned, is_plan, observation_list
from ...model.objectives import Objective, senses_of
from ...plans.draft import Draft, editor_of
from ...plans.evaluation import Scorer
from ...tcdga.individual import Individual, maker
from .genes import Maker


class OpportunityEncoding:
    """Individuals whose gene is one of its request's opportunities, or -1 for none."""

    def __init__(
        self,
        problem: FleetProblem,
        objectives: Sequence[Objective] = ("weight",),
        kind: Maker | None = None,
    ) -> None:
        self.problem, self._scorer = problem, Scorer(problem, objectives)
        self.make = maker(kind, senses_of(objectives))

    def _editor(self) -> PlanEditor:
        return thread_editor(problem_data(self.problem.instance), left_shifted=False)

    def evaluate(self, individual: Individual | Planned) -> tuple[float, ...]:
        """An infeasible plan ranks last, by how many of its observations must change."""
        if isinstance(individual, Draft) or is_plan(individual):
            return self._scorer.values_of(individual)
        editor = self._editor()
        starts, faults = editor.tables.spans.decode(individual)
        if not editor.try_load(starts):
            editor.reseed(0)
            faults += max(1, int(np.count_nonzero(editor.load(starts) != starts)))
        return self._scorer.penalty(faults) if faults else self._scorer.values(editor)

    def decode(self, individual: Individual | Planned) -> Sequence[Observation]:
        if is_plan(individual):
            return observation_list(individual)
        instance = self.problem.instance
        return attach_contacts(instance, instance.observations(individual), instance.sharing.usual)

    def encode(self, observations: Planned) -> Individual:
        """The individual of a Plan, a Draft or a list of observations."""
        goal, editor = Draft(self.problem, observations), self._editor()
        editor.reseed(0)
        starts = editor.load(editor.tables.within_margin(editor_of(goal).starts))
        if lost := len(goal) - np.count_nonzero(starts != NONE):
            warnings.warn(
                f"{lost} observations were left out: an individual has no say in the contacts, "
                "and keeps a margin on angles",
                stacklevel=2,
            )
        return self.make(editor.tables.spans.encode(starts))
