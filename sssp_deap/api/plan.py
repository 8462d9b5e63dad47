"""`plan`: choose requests, satellites and times, by the planner or by a named algorithm."""

import time
from collections.abc import Callable
from typing import Any, Literal

from ..algorithms import NAMED, baseline
from ..bounds.standalone import upper_bound
from ..cores import cores
from ..errors import InputError, choice, whole
from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.rules.problem import origin
from ..planner.run import require_idle_is_valid, run_planner
from ..plans.draft import Draft, carried_on
from ..plans.plan import Plan
from ..runs.stopping import PAPER_TIME_LIMIT_S, Limits, Progress, pick_seed, until_ctrl_c
from .budget_monitor import GENERATION
from .supervised import Terms, refereed
from .timing import bound_beside, deadline_of, in_evaluations

ALGORITHMS = "plan", *NAMED
_STALL = 100
#: Of a time limit.
_CHECKING_SHARE = 0.01


def plan(
    fleet: Fleet | Instance,
    algorithm: str = "plan",
    *,
    seed: int | None = None,
    time_limit_s: float | None = None,
    max_generations: int | None = None,
    max_evaluations: int | None = None,
    stall: int | Literal["auto"] | None = "auto",
    stop: Callable[[Progress], bool] | None = None,
    warm_start: Any = None,
    workers: int | None = None,
    progress: bool = False,
) -> Plan:
    """Plan a fleet or an instance for the most weight. Ctrl-C keeps the best plan so far.

    Parameters
    ----------
    algorithm
        "plan", "memetic", or a baseline: "greedy", "ga", "tcdga", "sa", "tabu" or "alns".
    time_limit_s
        Covers the whole call once the kernels are cached, unless finding the windows alone
        takes longer. It is 30 s if there is no other budget.
    max_generations, max_evaluations
        Rounds of the planner, or plans scored: one for each thread in a round. For the others, a
        generation is 100 evaluations. With either and no time limit, the same seed and `workers`
        give the same plan.
    stall
        Stop after this many generations with no improvement. "auto" is 100 for the planner if no
        budget is given, and otherwise none.
    warm_start
        A Plan, a Draft or observations to begin from.
        After a past, the default is what was promised.
    workers
        Threads; by default one for each core. The others search on one, and bound on another.
    """
    began = time.perf_counter()
    if not isinstance(problem := origin(fleet), Fleet | Instance):
        raise InputError("plan takes a fleet or an instance; solve takes a single pass")
    choice("algorithm", algorithm, ALGORITHMS)
    given_stall = None if stall == "auto" else stall
    limits = Limits(max_generations, max_evaluations, time_limit_s, given_stall, stop)
    if not limits.has_budget:
        given_stall = _STALL if stall == "auto" and algorithm == "plan" else given_stall
        limits = Limits(None, None, PAPER_TIME_LIMIT_S, given_stall, stop)
    threads = cores() if workers is None else whole("workers", workers, 1, 1024)
    seed = pick_seed(seed)
    if algorithm == "plan":
        return run_planner(problem, limits, seed, threads, began, warm_start, progress)
    require_idle_is_valid(problem)
    warm_start = carried_on(problem) if warm_start is None else warm_start
    with until_ctrl_c(limits) as limits:
        deadline = deadline_of(problem, limits, began, progress)
        deadline -= _CHECKING_SHARE * (limits.time_limit_s or 0)
        return _run_baseline(problem, algorithm, limits, seed, threads, deadline, warm_start)


def _run_baseline(
    problem: Any,
    name: str,
    limits: Limits,
    seed: int,
    threads: int,
    deadline: float,
    warm_start: Any,
) -> Plan:
    limits = in_evaluations(limits, GENERATION)
    arguments = {"problem": problem}
    if warm_start is not None:
        arguments["warm_start"] = Draft(problem, warm_start).observations

    def bound(most_s: float) -> float:
        return upper_bound(problem.instance, most_s, limits.interrupted)

    is_made = "bound" in problem.instance.memo
    with bound_beside(bound, is_made, limits, threads, deadline) as (search_limits, answer):
        terms = Terms(problem, ("weight",), search_limits, seed, {}, None, answer)
        return refereed(terms, baseline(name), name, arguments)
