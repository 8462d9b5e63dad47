"""`plan`: choose requests, satellites and times, by the planner or by a named algorithm."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from ..errors import InputError, choice
from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.rules.problem import origin
from ..fleet.rules.window import Planned
from ..plans.plan import Plan
from ..runs.stopping import PAPER_STALL, PAPER_TIME_LIMIT_S, Limits, Progress, pick_seed
from .run import run_algorithm
from .run_fleet import ALGORITHMS
from .spec import RunSpec, worker_count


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
    warm_start: Planned | None = None,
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
    if not isinstance(problem := origin(fleet), Fleet | Instance):
        raise InputError("plan takes a fleet or an instance; solve takes a single pass")
    choice("algorithm", algorithm, ALGORITHMS)
    given_stall = None if stall == "auto" else stall
    limits = Limits(max_generations, max_evaluations, time_limit_s, given_stall, stop)
    if not limits.has_budget:
        limits = replace(limits, time_limit_s=PAPER_TIME_LIMIT_S)
        if stall == "auto" and algorithm == "plan":
            limits = replace(limits, stall=PAPER_STALL)
    spec = RunSpec(
        problem,
        ("weight",),
        limits,
        began=time.perf_counter(),
        workers=worker_count(workers),
        seed=pick_seed(seed),
        warm_start=warm_start,
        progress=progress,
    )
    result = run_algorithm(spec, algorithm)
    assert isinstance(result, Plan)
    return result
