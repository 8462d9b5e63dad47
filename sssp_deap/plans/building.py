"""From observations to a Plan. Every Plan that reaches a user goes through the checker here."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Unpack

from ..bounds.standalone import upper_bound
from ..errors import InfeasibleError
from ..fleet.checking.contact_choice import choose_contacts
from ..fleet.objectives.builtin import MAXIMISED, checked_values, require_measurable, require_valid
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.problem import origin
from ..fleet.rules.window import Observation
from ..model.objectives import Objective, name_of
from ..model.outcome import RunStats
from .plan import Plan


class PlanStats(RunStats, total=False):
    """The statistics of a run, and the other fields of a Plan that the checker does not give."""

    retimed_passes: int
    workers: int
    objective: str
    maximised: bool
    _value: float


def checked_plan(
    problem: FleetProblem,
    observations: Sequence[Observation],
    bound: Callable[[], float],
    **fields: Unpack[PlanStats],
) -> Plan:
    """A Plan of these observations. `bound` is called only once they have passed the checker."""
    scores = require_valid(problem, observations).scores
    return Plan(
        fleet=origin(problem),
        # A subclass of tuple may carry contacts, which a copy would lose.
        observations=observations if isinstance(observations, tuple) else tuple(observations),
        bound=bound(),
        wcr=scores["WCR"],
        cr=scores["CR"],
        tat_s=scores["TAT"],
        pc_wh=scores["PC"],
        **fields,
    )


def plan_of(
    problem: FleetProblem,
    observations: Sequence[Observation],
    objective: Objective = "weight",
    bound: Callable[[], float] | None = None,
    **fields: Unpack[RunStats],
) -> Plan:
    """A Plan that did not come from the planner, and so may lack its contacts and a bound."""
    observations = choose_contacts(problem, observations)
    stats: PlanStats = {**fields}
    if objective != "weight":
        require_measurable(problem, [objective])
        stats["objective"] = name_of(objective)
        stats["maximised"] = objective in MAXIMISED
        stats["_value"] = checked_values(problem, [objective], observations)[0]
    bound = bound or partial(upper_bound, problem.instance)
    return checked_plan(problem, observations, bound, **stats)


def observations_of_genes(problem: FleetProblem, genes: Sequence[float]) -> list[Observation]:
    spans = problem.instance.spans
    starts, invalid = spans.decode(genes)
    if invalid:
        raise InfeasibleError(f"the plan is not valid: {invalid} genes stand for no opportunity")
    return spans.observations(starts)


def plan_of_genes(problem: FleetProblem, genes: Sequence[float], **stats: Unpack[RunStats]) -> Plan:
    return plan_of(problem, observations_of_genes(problem, genes), **stats)
