"""A run of the planner, from the windows to a checked Plan."""

import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..engine.shared_state import Candidate, Clock
from ..fleet.checking.plans import warn_of_thin_margins
from ..fleet.checking.replanning import promise_if_better, require_least_plan_is_valid
from ..fleet.problems.fleet import Fleet
from ..fleet.rules.window import Observation
from ..model.setups import ConstantSetup
from ..plans.building import checked_plan
from ..plans.draft import Draft, carried_on, editor_of
from ..plans.plan import Plan
from ..plans.retiming import retime
from ..runs.stopping import Limits, interruptible

#: Time set aside for each observation: to check it and write it, and to re-time it.
_CHECK_S, _RETIME_CONSTANT_S, _RETIME_TURNING_S = 1.5e-4, 6e-4, 2.5e-3
_CHECK_DAY_S = 0.02
_MOST_RETIMING_SHARE = 0.1


def run_planner(
    problem: Any,
    limits: Limits,
    seed: int,
    workers: int,
    began: float | None = None,
    warm_start: Any = None,
    progress: bool = False,
) -> Plan:
    """`began` is when the clock started, by `time.perf_counter`."""
    began = time.perf_counter() if began is None else began
    require_idle_is_valid(problem)
    with interruptible() as interrupted:
        clock = Clock(limits, began, interrupted)
        return _planned(problem, limits, clock, seed, workers, warm_start, progress)


def require_idle_is_valid(problem: Any) -> None:
    require_least_plan_is_valid(problem)
    if problem.station_turns_s and not problem.instance.sharing.windows and not problem.past:
        warnings.warn(
            "the stations are not used: none sees a satellite with memory and a downlink rate",
            stacklevel=4,
        )


def _planned(
    problem: Any,
    limits: Limits,
    clock: Clock,
    seed: int,
    workers: int,
    warm_start: Any,
    progress: bool,
) -> Plan:
    from ..engine.tables.problem_data import problem_data
    from ..jit import compile_times
    from .planner import Planner
    from .warm_up import load_kernels

    tables = problem_data(problem.instance)
    with compile_times(progress) as compiling_s:
        load_kernels(tables)
    clock.began += sum(compiling_s)  # it happens once, and is not charged to the search
    closing = _Closing(problem, clock)
    planner = Planner(tables, limits, clock, seed, workers, closing.reserve_s)
    given = (one for one in (carried_on(problem), warm_start) if one is not None)
    editors = (editor_of(Draft(problem, one)) for one in given)
    starts = [
        Candidate(tables.within_margin(editor.starts), editor.allocation) for editor in editors
    ]
    with tables.hurried_by(clock.halt):
        fields = planner.run(starts, progress)
    if fields["stop_reason"] == "time" and fields["evaluations"] == 1 and clock.limit_s > 1:
        warnings.warn(
            "the time limit leaves no time to search, so the plan is only a greedy one",
            stacklevel=4,
        )
    best, retimed = closing.retimed(tables.observations(planner.shared.best), planner.holds)
    observations = planner.with_contacts(best)
    if tables.has_negative_worth and (promise := promise_if_better(problem, planner.shared.worth)):
        observations, retimed = promise, 0
    warn_of_thin_margins(problem, observations)
    fields |= {"algorithm": "plan", "seed": seed, "workers": workers, "retimed_passes": retimed}
    fields["elapsed_s"] = clock.elapsed_s
    return checked_plan(problem, observations, lambda: planner.portfolio.bound, **fields)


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

    def reserve_s(self, used: np.ndarray, energy_limited: np.ndarray) -> float:
        """For a plan that uses these spans. A drained battery seldom lets a pass be re-timed."""
        movable = np.count_nonzero(
            ~energy_limited[self._problem.instance.spans.exact.satellite[used]]
        )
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
