"""The default encoding's `evaluate`, `decode` and `encode`."""

import warnings
from collections.abc import Sequence

import numpy as np

from ...engine.editor import PlanEditor, thread_editor
from ...engine.tables.problem_data import problem_data
from ...fleet.checking.contact_choice import attach_contacts
from ...fleet.objectives.builtin import senses_of
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.spans import NONE
from ...fleet.rules.window import Observation, Planned, observation_list
from ...model.objectives import Objective
from ...plans.draft import Draft, editor_of
from ...plans.evaluation import Scorer
from ...tcdga.individual import Individual, individual_factory
from .genes import IndividualFactory, is_individual


class OpportunityEncoding:
    """Each gene numbers one of its request's allowed starts, or is -1 if that is not served."""

    def __init__(
        self,
        problem: FleetProblem,
        objectives: Sequence[Objective] = ("weight",),
        factory: IndividualFactory | None = None,
    ) -> None:
        self.problem = problem
        self._scorer = Scorer(problem, objectives)
        self.make = individual_factory(factory, senses_of(objectives))

    def _editor(self) -> PlanEditor:
        return thread_editor(problem_data(self.problem.instance), left_shifted=False)

    def evaluate(self, individual: Individual | Planned) -> tuple[float, ...]:
        """The objective values. An infeasible plan gets a penalty that grows with its faults."""
        if not is_individual(individual):
            return self._scorer.values_of(individual)
        editor = self._editor()
        starts, faults = editor.tables.spans.decode(individual)
        if not editor.try_load(starts):
            editor.reseed(0)
            faults += max(1, int(np.count_nonzero(editor.load(starts) != starts)))
        return self._scorer.penalty(faults) if faults else self._scorer.values(editor)

    def decode(self, individual: Individual | Planned) -> Sequence[Observation]:
        if not is_individual(individual):
            return observation_list(individual)
        instance = self.problem.instance
        return attach_contacts(instance, instance.observations(individual), instance.sharing.usual)

    def encode(self, observations: Planned) -> Individual:
        """The individual of a Plan, a Draft or a list of observations."""
        draft = Draft(self.problem, observations)
        editor = self._editor()
        editor.reseed(0)
        starts = editor.load(editor.tables.within_margin(editor_of(draft).starts))
        if lost := len(draft) - np.count_nonzero(starts != NONE):
            warnings.warn(
                f"{lost} observations were left out: an individual has no say in the contacts, "
                "and keeps a margin on angles",
                stacklevel=2,
            )
        return self.make(editor.tables.spans.encode(starts))
