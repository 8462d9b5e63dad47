"""From observations to a Plan. None reaches a user but through the checker, here."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ..bounds.standalone import upper_bound
from ..errors import InfeasibleError
from ..fleet.checking.contact_choice import choose_contacts
from ..fleet.objectives.builtin import checked_scores, checked_values, require_measurable
from ..fleet.rules.problem import origin
from ..fleet.rules.window import Observation
from ..model.objectives import MAXIMISED, name_of
from .plan import Plan


def checked_plan(
    problem: Any, observations: Sequence[Observation], bound: Callable[[], float], **fields: Any
) -> Plan:
    """`bound` is asked for only once the plan has passed."""
    scores = checked_scores(problem, observations)
    return Plan(
        fleet=origin(problem),
        observations=observations if isinstance(observations, tuple) else tuple(observations),
        bound=bound(),
        wcr=scores["WCR"],
        cr=scores["CR"],
        tat_s=scores["TAT"],
        pc_wh=scores["PC"],
        **fields,
    )


def plan_of(
    problem: Any,
    observations: Sequence[Observation],
    objective: Any = "weight",
    bound: Callable[[], float] | None = None,
    **fields: Any,
) -> Plan:
    """For a plan that did not come from the planner. `bound` stands in for `upper_bound`."""
    observations = choose_contacts(problem, observations)
    if objective != "weight":
        require_measurable(problem, [objective])
        (value,) = checked_values(problem, [objective], observations)
        fields |= {"objective": name_of(objective), "_value": value}
        fields["maximised"] = objective in MAXIMISED
    bound = bound or partial(upper_bound, problem.instance)
    return checked_plan(problem, observations, bound, **fields)


def observations_of_genes(problem: Any, genes: Sequence[float]) -> list[Observation]:
    spans = problem.instance.spans
    starts, wild = spans.decode(genes)
    if wild:
        raise InfeasibleError(f"the plan is not valid: {wild} genes stand for no opportunity")
    return spans.observations(starts)


def plan_of_genes(problem: Any, genes: Sequence[float], **fields: Any) -> Plan:
    return plan_of(problem, observations_of_genes(problem, genes), **fields)
