"""`plan`: choose requests, satellites and times for a fleet."""

import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np

from ...cores import cores
from ...errors import InfeasibleError, InputError, whole
from ...evolution.stopping import PAPER_TIME_LIMIT_S, Limits, Progress, interruptible, pick_seed
from ...model.setups import ConstantSetup
from ..checking.plans import check_plan, warn_of_thin_margins
from ..instance import Instance
from ..orbital import Fleet, origin
from ..plan import Plan
from ..retiming import retime
from ..window import Observation
from .board import Clock
from .results import checked_plan

_STALL = 100
#: Time set aside for each observation: to check it and write it, and to re-time it.
_CHECK_S, _RETIME_CONSTANT_S, _RETIME_TURNING_S = 1.5e-4, 6e-4, 2.5e-3
_CHECK_DAY_S = 0.02
_MOST_RETIMING_SHARE = 0.1


def plan(
    fleet: Fleet | Instance,
    *,
    seed: int | None = None,
    time_limit_s: float | None = None,
    max_generations: int | None = None,
    max_evaluations: int | None = None,
    stall: int | Literal["auto"] | None = "auto",
    stop: Callable[[Progress], bool] | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Plan:
    """Plan a fleet or an instance for the most weight. Ctrl-C keeps the best plan so far.

    Parameters
    ----------
    time_limit_s
        Covers the whole call once the kernels are cached, unless finding the windows alone
        takes longer. It is 30 s if there is no other budget.
    max_generations, max_evaluations
        Rounds of the search, or plans scored: one for each thread in a round. With either and no
        time limit, the same seed and `workers` give the same plan.
    stall
        Stop after this many rounds with no improvement. "auto" is 100 if no budget is given.
    workers
        Threads; by default one for each core.
    """
    began = time.perf_counter()
    if not isinstance(problem := origin(fleet), Fleet | Instance):
        raise InputError("plan takes a fleet or an instance; solve takes a single pass")
    given_stall = None if stall == "auto" else stall
    limits = Limits(max_generations, max_evaluations, time_limit_s, given_stall, stop)
    if not limits.has_budget:
        limits = Limits(None, None, PAPER_TIME_LIMIT_S, _STALL if stall == "auto" else stall, stop)
    threads = cores() if workers is None else whole("workers", workers, 1, 1024)
    if not (idle := check_plan(problem, [])):
        raise InfeasibleError(f"even with no observations, {idle.violations[0].message}")
    with interruptible() as interrupted:
        clock = Clock(limits, began, interrupted)
        return _planned(problem, limits, clock, pick_seed(seed), threads, progress)


def _planned(
    problem: Any, limits: Limits, clock: Clock, seed: int, workers: int, progress: bool
) -> Plan:
    from ...jit import compile_times
    from ..tabulating.tables import tabulated
    from .planner import Planner
    from .warm_up import load_kernels

    tables = tabulated(problem.instance)
    with compile_times(progress) as compiling_s:
        load_kernels(tables)
    clock.began += sum(compiling_s)  # it happens once, and is not charged to the search
    if clock.elapsed_s > clock.limit_s > 1:
        warnings.warn(
            "the time limit leaves no time to search, so the plan is only a greedy one",
            stacklevel=3,
        )
    closing = _Closing(problem, clock)
    planner = Planner(tables, limits, clock, seed, workers, closing.reserve_s)
    with tables.hurried_by(clock.halt):
        fields = planner.run(None, progress)
    observations = tables.observations(planner.board.best)
    observations, retimed = closing.retimed(observations, planner.holds)
    warn_of_thin_margins(problem, observations)
    fields |= {"algorithm": "plan", "seed": seed, "workers": workers, "retimed_passes": retimed}
    bound = planner.team.bound
    return checked_plan(problem, observations, bound, elapsed_s=clock.elapsed_s, **fields)


class _Closing:
    """What follows the search, and the time that it needs."""

    def __init__(self, problem: Any, clock: Clock) -> None:
        self._problem, self._clock = problem, clock
        has_orbits = isinstance(problem, Fleet)
        self._days = has_orbits * len(problem.satellites) * problem.duration_s / 86_400
        self._retime_s = 0.0
        if has_orbits and not problem.benchmark and problem.worth is None:
            constant = all(type(setup) is ConstantSetup for setup in problem.instance.setups)
            self._retime_s = _RETIME_CONSTANT_S if constant else _RETIME_TURNING_S

    def _check_s(self, observations: Any) -> float:
        return _CHECK_DAY_S * self._days + _CHECK_S * observations

    def reserve_s(self, used: np.ndarray, drained: np.ndarray) -> float:
        """For a plan that uses these spans. A drained battery seldom lets a pass be re-timed."""
        movable = np.count_nonzero(~drained[self._problem.instance.spans.loose.satellite[used]])
        retiming_s = min(self._retime_s * movable, _MOST_RETIMING_SHARE * self._clock.limit_s)
        return self._check_s(np.count_nonzero(used)) + retiming_s

    def retimed(
        self, observations: list[Observation], holds: Callable[[Sequence[Observation]], bool]
    ) -> tuple[list[Observation], int]:
        if not self._retime_s:
            return observations, 0
        clock = self._clock
        until_s = clock.limit_s - self._check_s(len(observations))
        until_s = min(until_s, clock.elapsed_s + 2) if clock.interrupted() else until_s
        return retime(self._problem, observations, holds, lambda: clock.elapsed_s > until_s)
