"""From observations to a Plan. None reaches a user but through the checker, here."""

import math
import time
from collections.abc import Sequence
from typing import Any

from ...errors import InfeasibleError
from ...evolution.stopping import Limits
from ..instance import Instance
from ..objectives import checked_scores
from ..orbital import origin
from ..plan import Plan
from ..window import Observation

#: The work of a bound that stands alone, in pairs of a start and a span.
_BOUND_WORK, _LEAST_STEPS, _MOST_STEPS = 4e8, 12, 1500


def checked_plan(
    problem: Any, observations: Sequence[Observation], bound: float, **fields: Any
) -> Plan:
    scores = checked_scores(problem, observations)
    return Plan(
        fleet=origin(problem),
        observations=tuple(observations),
        bound=bound,
        wcr=scores["WCR"],
        cr=scores["CR"],
        tat_s=scores["TAT"],
        pc_wh=scores["PC"],
        **fields,
    )


def plan_of_genes(problem: Any, genes: Sequence[float], **fields: Any) -> Plan:
    spans = problem.instance.spans
    starts_s, wild = spans.decode(genes)
    if wild:
        raise InfeasibleError(f"the plan is not valid: {wild} genes stand for no opportunity")
    return checked_plan(
        problem, spans.observations(starts_s), upper_bound(problem.instance), **fields
    )


def upper_bound(instance: Instance) -> float:
    """The bound on its own, for plans that did not come from the planner. Computed once."""
    from ..tabulating.tables import tabulated
    from .board import Board, Clock
    from .bounder import Bounder
    from .pathfinder import Blocks
    from .workbench import Workbench

    if "bound" not in instance.memo:
        bench = Workbench(tables := tabulated(instance))
        greedy = bench.fill()
        board = Board(Clock(Limits(), time.perf_counter(), bool), greedy, tables.worth(greedy))
        bounder = Bounder(tables, bench.usual_busy_s, board)
        steps = _BOUND_WORK / (1 + Blocks(bench.t).work.sum() + 100 * len(tables.spans))
        for _ in range(min(max(math.ceil(steps), _LEAST_STEPS), _MOST_STEPS)):
            if not bounder.finished and not bounder.branching:
                bounder.step(board)
        bounder.conclude()
        instance.memo["bound"] = bounder.bound
    return instance.memo["bound"]
