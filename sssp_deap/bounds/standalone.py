"""The upper bound for a plan that did not come from the planner."""

import math
import time
from collections.abc import Callable

from ..fleet.problems.instance import Instance
from ..runs.stopping import Limits

#: It stops after this much work of the labelling algorithm, within these limits on its steps.
_MOST_WORK, _LEAST_STEPS, _MOST_STEPS = 4e8, 12, 1500


def upper_bound(
    instance: Instance, most_s: float = math.inf, interrupted: Callable[[], bool] = bool
) -> float:
    """Compute a bound. It is kept with the instance, unless time may have cut it short."""
    from ..engine.editor import PlanEditor
    from ..engine.shared_state import Clock, SharedState
    from ..engine.tables.problem_data import problem_data
    from .bounder import Bounder

    if "bound" in instance.memo:
        return instance.memo["bound"]
    limits = Limits(time_limit_s=max(most_s, 1e-6) if most_s < math.inf else None)
    clock = Clock(limits, time.perf_counter(), interrupted)
    tables = problem_data(instance)
    editor = PlanEditor(tables)
    greedy = editor.fill()
    shared = SharedState(clock, greedy, editor.worth_of(greedy))
    bounder = Bounder(tables, editor.usual_busy_s, shared, quick=True)
    for _ in range(_MOST_STEPS):
        is_spent = bounder.work > _MOST_WORK and bounder.steps >= _LEAST_STEPS
        if is_spent or bounder.finished or bounder.branching or clock.halt():
            break
        bounder.step(shared)
        tables.raise_pending()
        bounder.take_candidate()  # The bounder would wait until its plan is taken.
    bounder.conclude()
    tables.raise_pending()
    if clock.left_s > clock.elapsed_s and not interrupted():
        instance.memo["bound"] = bounder.bound
    return bounder.bound
