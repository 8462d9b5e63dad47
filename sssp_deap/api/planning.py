"""`plan`: choose requests, satellites and times, by the planner or by a named algorithm."""

import dataclasses
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Literal

from ..algorithms import NAMED, baseline
from ..cores import cores
from ..errors import InputError, choice, whole
from ..evolution.referee import GENERATION
from ..evolution.stopping import PAPER_TIME_LIMIT_S, Limits, Progress, pick_seed, until_ctrl_c
from ..fleet.draft import Draft
from ..fleet.instance import Instance
from ..fleet.orbital import Fleet, origin
from ..fleet.plan import Plan
from ..fleet.search.planning import require_idle_is_valid, run_planner
from ..fleet.search.results import upper_bound
from .refereed import Terms, refereed

ALGORITHMS = "plan", *NAMED
_STALL = 100
#: A baseline leaves shares of a time limit to the check, and on one thread to the bound.
_CHECKING_SHARE, _BOUND_SHARE = 0.01, 0.1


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
    with until_ctrl_c(limits) as limits:
        deadline = _deadline(problem, limits, began, progress)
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
    if limits.max_generations is not None:
        most = GENERATION * (limits.max_generations + 1)
        most = min(most, limits.max_evaluations or most)
        limits = dataclasses.replace(limits, max_evaluations=most)
    arguments = {"problem": problem}
    if warm_start is not None:
        arguments["warm_start"] = Draft(problem, warm_start).observations

    def bound() -> float:
        return upper_bound(problem.instance, deadline - time.perf_counter(), limits.interrupted)

    if limits.time_limit_s:
        bound_follows = threads == 1 and "bound" not in problem.instance.memo
        search_s = (deadline - time.perf_counter()) * (1 - _BOUND_SHARE * bound_follows)
        limits = dataclasses.replace(limits, time_limit_s=max(search_s, 1e-6))
    with ThreadPoolExecutor(1) as beside:
        answer = beside.submit(bound).result if threads > 1 and limits.time_limit_s else bound
        terms = Terms(problem, ("weight",), limits, seed, {}, None, answer)
        return refereed(terms, baseline(name), name, arguments)


def _deadline(problem: Any, limits: Limits, began: float, progress: bool) -> float:
    """By `time.perf_counter`. Compiling happens once, and is not charged to the search."""
    from ..jit import compile_times
    from ..toolbox.warm_up import load_all_kernels

    if not limits.time_limit_s:
        return math.inf
    with compile_times(progress) as compiling_s:
        load_all_kernels(problem)
    return began + sum(compiling_s) + limits.time_limit_s * (1 - _CHECKING_SHARE)
