"""`plan`: choose requests, satellites and times for a fleet."""

import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any, Literal

from ...cores import cores
from ...errors import InfeasibleError, InputError, whole
from ...evolution.stopping import PAPER_TIME_LIMIT_S, Limits, Progress, interruptible, pick_seed
from ...model.setups import ConstantSetup
from ..checker import check_plan, warn_of_thin_margins
from ..model import Fleet, Observation
from ..plan import Plan
from ..retiming import retime

_STALL = 1000
#: Time set aside for each observation: to check it and write it, and to re-time it.
_CHECK_S, _RETIME_CONSTANT_S, _RETIME_TURNING_S = 1.5e-4, 6e-4, 2.5e-3
_CHECK_DAY_S = 0.02


def plan(
    fleet: Fleet,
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
    """Plan a fleet for the most weight. Ctrl-C ends the search and keeps the best plan.

    Parameters
    ----------
    time_limit_s
        Covers the whole call once the kernels are cached, unless finding the windows alone
        takes longer. It is 30 s if there is no other budget.
    max_generations, max_evaluations
        Rounds of the search, or plans scored: one for each thread in a round. With either and no
        time limit, the same seed and `workers` give the same plan.
    stall
        Stop after this many rounds with no improvement. "auto" is 1,000 if no budget is given.
    workers
        Threads; by default one for each core.
    """
    began = time.perf_counter()
    if not isinstance(fleet, Fleet):
        raise InputError("plan takes a fleet or a benchmark case; solve takes a single pass")
    limits = Limits(
        max_generations, max_evaluations, time_limit_s, None if stall == "auto" else stall, stop
    )
    if not limits.has_budget:
        limits = Limits(None, None, PAPER_TIME_LIMIT_S, _STALL if stall == "auto" else stall, stop)
    seed, threads = (
        pick_seed(seed),
        cores() if workers is None else whole("workers", workers, 1, 1024),
    )
    if not (idle := check_plan(fleet, [])):
        raise InfeasibleError(f"even with no observations, {idle.violations[0].message}")
    from .planner import Planner

    constant = all(type(member.satellite.setup) is ConstantSetup for member in fleet.spacecraft)
    retime_s = 0 if fleet.benchmark else _RETIME_CONSTANT_S if constant else _RETIME_TURNING_S
    limit_s, tables = limits.time_limit_s or float("inf"), fleet.tables

    def check_s(observations: int) -> float:
        return _CHECK_DAY_S * len(fleet.spacecraft) * fleet.hours / 24 + _CHECK_S * observations

    def reserve_s(observations: int) -> float:
        return check_s(observations) + min(retime_s * observations, limit_s / 3)

    with interruptible() as interrupted:
        planner = Planner(tables, limits, seed, threads, began, reserve_s, interrupted, progress)
        if time.perf_counter() - planner.began > limit_s > 1:
            warnings.warn(
                "finding the windows took the whole time limit; allow more for a fuller plan",
                stacklevel=2,
            )
        fields, began = planner.run(), planner.began
        observations, retimed = tables.observations(planner.best), 0
        if not fleet.benchmark:
            until = began + limit_s - check_s(len(observations))
            until = min(until, time.perf_counter() + 2) if interrupted() else until
            observations, retimed = retime(fleet, observations, lambda: time.perf_counter() > until)
        warn_of_thin_margins(fleet, observations)
        return fleet_result(
            fleet,
            observations,
            planner.relaxation.value,
            algorithm="plan",
            seed=seed,
            workers=threads,
            retimed_passes=retimed,
            elapsed_s=time.perf_counter() - began,
            **fields,
        )


def checked_scores(fleet: Fleet, observations: Sequence[Observation]) -> dict[str, Any]:
    verdict = check_plan(fleet, observations)
    if not verdict:
        raise InfeasibleError(
            "the plan is not valid: " + "; ".join(map(str, verdict.violations[:5]))
        )
    return verdict.scores


def fleet_result(
    fleet: Fleet, observations: Sequence[Observation], bound: float, **fields: Any
) -> Plan:
    """No plan reaches a user but through the checker, here."""
    scores = checked_scores(fleet, observations)
    return Plan(
        fleet=fleet,
        observations=tuple(observations),
        bound=bound,
        wcr=scores["WCR"],
        cr=scores["CR"],
        tat_s=scores["TAT"],
        pc_wh=scores["PC"],
        **fields,
    )


def plan_of_genes(fleet: Fleet, genes: Sequence[float], **fields: Any) -> Plan:
    from .bound import upper_bound

    at, wild = fleet.tables.decode(genes)
    if wild:
        raise InfeasibleError(f"the plan is not valid: {wild} genes stand for no opportunity")
    return fleet_result(fleet, fleet.tables.observations(at), upper_bound(fleet.tables), **fields)
