"""Running the planner, or a named algorithm, for the most weight on a fleet or an instance."""

from dataclasses import replace
from functools import partial

from ..algorithms import NAMED, baseline
from ..bounds.standalone import upper_bound
from ..fleet.problems.fleet import FleetProblem
from ..planner.run import require_plannable, run_planner
from ..plans.draft import Draft, past_and_promised_plan
from ..plans.plan import Plan
from ..runs.stopping import until_ctrl_c
from .deadlines import bound_beside_search, deadline_of
from .run_function import Function, run_function
from .spec import RunSpec

ALGORITHMS = "plan", *NAMED
#: This share of a time limit is kept for checking the plan.
_PLAN_CHECK_SHARE = 0.01


def run_on_fleet(spec: RunSpec[FleetProblem], algorithm: str) -> Plan:
    require_plannable(problem := spec.problem)
    if algorithm == "plan":
        with until_ctrl_c(spec.limits) as limits:
            return run_planner(
                problem, limits, spec.seed, spec.workers, spec.began, spec.warm_start, spec.progress
            )
    with until_ctrl_c(spec.limits_in_evaluations()) as limits:
        return _run_named(replace(spec, limits=limits), algorithm)


def _run_named(spec: RunSpec[FleetProblem], name: str) -> Plan:
    problem, limits = spec.problem, spec.limits
    deadline = deadline_of(spec) - _PLAN_CHECK_SHARE * (limits.time_limit_s or 0)
    arguments: dict[str, object] = {"problem": problem}
    warm_start = past_and_promised_plan(problem) if spec.warm_start is None else spec.warm_start
    if warm_start is not None:
        arguments["warm_start"] = Draft(problem, warm_start).observations
    compute_bound = partial(upper_bound, problem.instance, interrupted=limits.interrupted)
    is_cached = "bound" in problem.instance.memo
    with bound_beside_search(spec, compute_bound, is_cached, deadline) as (search, bound):
        function = Function(name, baseline(name), arguments)
        plan = run_function(replace(search, plan_bound=bound), function)
    assert isinstance(plan, Plan)
    return plan
