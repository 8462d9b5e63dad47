"""The task of large neighbourhood search, which solves parts of a plan anew as a MILP.

It does best on packing problems, where budgets limit a plan and turns do not.
"""

import numpy as np

from ..bounds.milp.model import MilpModel
from ..bounds.milp.solver import Effort
from ..engine.shared_state import Search, SharedState
from ..engine.tables.problem_data import ProblemData
from ..engine.tables.relaxed import relaxed
from ..fleet.rules.spans import NONE

#: A neighbourhood has a number of spans between these, in up to this many consecutive runs.
_PART_SPANS, _MOST_RUNS = (200, 700), 3
#: The solver stops at this many nodes, this many seconds, or this relative gap.
_MOST_NODES, _MOST_S, _GAP = 100, 1.0, 1e-4


class MilpLns(Search):
    def __init__(self, tables: ProblemData, seed: int) -> None:
        self._model = MilpModel(relaxed(tables), 1)
        self._rng = np.random.default_rng(seed)

    def step(self, shared: SharedState) -> None:
        limit_s = shared.clock.left_s
        if shared.clock.is_timed:  # the solver cannot be interrupted, so it gets little time
            limit_s = min(_MOST_S, limit_s)
        effort = Effort(_MOST_NODES, max(limit_s, 0), _GAP)
        found = self._model.reoptimise(shared.best, self._neighbourhood(shared.best), effort)
        self._found = found or self._found

    def _neighbourhood(self, plan: np.ndarray) -> np.ndarray:
        """Choose the spans that may change: those that the plan uses, and a few random runs."""
        is_free = plan != NONE
        runs = self._rng.integers(_MOST_RUNS) + 1
        reach = self._rng.integers(*_PART_SPANS) // runs // 2
        for middle in self._rng.integers(len(plan), size=runs):
            is_free[max(middle - reach, 0) : middle + reach] = True
        return is_free
