"""From observations to a Plan. None reaches a user but through the checker, here."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ..errors import InfeasibleError
from ..fleet.checking.contact_choice import completed
from ..fleet.objectives.builtin import checked_scores, checked_values, require_measurable
from ..fleet.problems.fleet import origin
from ..fleet.problems.instance import Instance
from ..fleet.rules.window import Observation
from ..model.objectives import MAXIMISED, name_of
from ..runs.stopping import Limits
from .plan import Plan

#: The work of a bound that stands alone, as the path search counts it.
_BOUND_WORK, _LEAST_STEPS, _MOST_STEPS = 4e8, 12, 1500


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
    observations = completed(problem, observations)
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


def upper_bound(
    instance: Instance, most_s: float = math.inf, interrupted: Callable[[], bool] = bool
) -> float:
    """The bound on its own. It is computed once, unless it was hurried."""
    from ..bounds.bounder import Bounder
    from ..engine.editor import Workbench
    from ..engine.shared_state import Board, Clock
    from ..engine.tables.problem_data import tabulated

    if "bound" in instance.memo:
        return instance.memo["bound"]
    limits = Limits(time_limit_s=max(most_s, 1e-6) if most_s < math.inf else None)
    clock = Clock(limits, time.perf_counter(), interrupted)
    bench = Workbench(tables := tabulated(instance))
    greedy = bench.fill()
    board = Board(clock, greedy, bench.worth_of(greedy))
    bounder = Bounder(tables, bench.usual_busy_s, board, quick=True)
    for _ in range(_MOST_STEPS):
        is_spent = bounder.work > _BOUND_WORK and bounder.steps >= _LEAST_STEPS
        if is_spent or bounder.finished or bounder.branching or clock.halt():
            break
        bounder.step(board)
        tables.raise_pending()
        bounder.harvest()
    bounder.conclude()
    tables.raise_pending()
    if clock.left_s > clock.elapsed_s and not interrupted():
        instance.memo["bound"] = bounder.bound
    return bounder.bound
