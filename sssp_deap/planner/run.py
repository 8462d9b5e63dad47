"""A run of the planner, from the windows to a checked Plan."""

from collections.abc import Callable, Sequence

import numpy as np

from ..engine.shared_state import Candidate, Clock
from ..errors import warn
from ..fleet.checking.contact_choice import attach_contacts
from ..fleet.checking.plans import warn_of_thin_margins
from ..fleet.checking.replanning import check_least_plan, promise_if_better
from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.rules.window import Observation, Planned
from ..model.setups import ConstantSetup
from ..plans.building import checked_plan
from ..plans.draft import Draft, editor_of, past_and_promised_plan
from ..plans.plan import Plan
from ..plans.retiming import retime
from ..runs.stopping import Limits

#: The time that is set aside for checking and writing each observation, and each satellite's day.
_CHECK_S, _CHECK_DAY_S = 1.5e-4, 0.02
#: The same for re-timing each observation, under a constant setup and under any other.
_RETIME_CONSTANT_S, _RETIME_TURNING_S = 6e-4, 2.5e-3
_MOST_RETIMING_SHARE = 0.1
_RETIMING_AFTER_CTRL_C_S = 2


def require_plannable(problem: FleetProblem) -> None:
    """Refuse a problem that has no valid plan, and warn if its stations are of no use."""
    check_least_plan(problem)
    if problem.station_turns_s and not problem.instance.sharing.windows and not problem.past:
        warn("the stations are not used: none sees a satellite with memory and a downlink rate")


def run_planner(
    problem: FleetProblem,
    limits: Limits,
    seed: int,
    workers: int,
    began: float,
    warm_start: Planned | None,
    progress: bool,
) -> Plan:
    """`began` is when the clock started, by `time.perf_counter`."""
    from ..engine.tables.problem_data import problem_data
    from ..jit import compile_times
    from .planner import Planner
    from .warm_up import load_kernels

    tables = problem_data(problem.instance)
    with compile_times(progress) as compiling_s:  # it happens once, and is not charged to the run
        load_kernels(tables)
    clock = Clock(limits, began + sum(compiling_s), limits.interrupted)
    finishing = _Finishing(problem, clock)
    planner = Planner(tables, clock, seed, workers, finishing.reserve_s)
    first_plans = []
    for given in past_and_promised_plan(problem), warm_start:
        if given is not None:
            editor = editor_of(Draft(problem, given))
            first_plans.append(Candidate(tables.within_margin(editor.starts), editor.allocation))
    with tables.stop_tabulating_when(clock.halt):
        stats = planner.run(first_plans, progress)
    if stats["stop_reason"] == "time" and stats["evaluations"] == 1 and clock.limit_s > 1:
        warn("the time limit leaves no time to search, so the plan is only a greedy one")

    best, retimed = finishing.retime(tables.observations(planner.shared.best), planner.is_feasible)
    observations = attach_contacts(problem.instance, best, planner.shared.allocation)
    if tables.has_negative_worth and (promise := promise_if_better(problem, planner.shared.worth)):
        observations, retimed = promise, 0
    warn_of_thin_margins(problem, observations)
    stats |= {"seed": seed, "elapsed_s": clock.elapsed_s, "retimed_passes": retimed}
    return checked_plan(problem, observations, lambda: planner.bounder.bound, **stats)


class _Finishing:
    """What follows the search, which is re-timing and checking, and the time that it needs."""

    def __init__(self, problem: FleetProblem, clock: Clock) -> None:
        self._problem, self._clock = problem, clock
        self._satellite_days = self._retime_s = 0.0
        if not isinstance(problem, Fleet):
            return
        self._satellite_days = len(problem.satellites) * problem.duration_s / 86_400
        if not problem.benchmark and problem.worth is None:
            is_constant = all(type(setup) is ConstantSetup for setup in problem.instance.setups)
            self._retime_s = _RETIME_CONSTANT_S if is_constant else _RETIME_TURNING_S

    def _check_s(self, observations: int) -> float:
        return _CHECK_DAY_S * self._satellite_days + _CHECK_S * observations

    def reserve_s(self, used: np.ndarray, energy_limited: np.ndarray) -> float:
        """For a plan that uses these spans. A satellite that is short of energy is not re-timed."""
        satellites = self._problem.instance.spans.exact.satellite[used]
        movable = np.count_nonzero(~energy_limited[satellites])
        retiming_s = min(self._retime_s * movable, _MOST_RETIMING_SHARE * self._clock.limit_s)
        return self._check_s(len(satellites)) + retiming_s

    def retime(
        self, observations: list[Observation], is_feasible: Callable[[Sequence[Observation]], bool]
    ) -> tuple[list[Observation], int]:
        """The observations with the least distance in each pass, and how many passes changed."""
        problem, clock = self._problem, self._clock
        if not self._retime_s or not isinstance(problem, Fleet):
            return observations, 0
        until_s = clock.limit_s - self._check_s(len(observations))
        if clock.interrupted():
            until_s = min(until_s, clock.elapsed_s + _RETIMING_AFTER_CTRL_C_S)
        return retime(problem, observations, is_feasible, lambda: clock.elapsed_s > until_s)
