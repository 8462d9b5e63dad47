"""The task that solves parts of a plan anew by the integer programme. It wins on packings."""

import numpy as np

from ..bounds.milp.model import Model
from ..bounds.milp.solver import Effort
from ..engine.blocks import Blocks
from ..engine.shared_state import Candidate, SharedState
from ..engine.tables.problem_data import ProblemData
from ..engine.tables.relaxed import relaxed
from ..fleet.rules.spans import NONE

#: A part has about so many spans, in up to so many runs. What the plan serves is free besides.
_PART_SPANS, _MOST_RUNS = (200, 700), 3
_MOST_NODES, _MOST_S, _GAP = 100, 1.0, 1e-4


class MilpLns:
    long_steps, counted_steps = True, 1

    def __init__(self, tables: ProblemData, blocks: Blocks, seed: int) -> None:
        self._model, self._rng = Model(relaxed(tables), 1), np.random.default_rng(seed)
        self._found: Candidate | None = None

    def step(self, shared: SharedState) -> None:
        """The solver cannot be stopped, so under a clock it gets little time."""
        limit_s = min(_MOST_S, shared.clock.left_s) if shared.clock.decides else shared.clock.left_s
        effort = Effort(_MOST_NODES, max(limit_s, 0), _GAP)
        self._found = (
            self._model.revised(shared.best, self._part(shared.best), effort) or self._found
        )

    def _part(self, plan: np.ndarray) -> np.ndarray:
        is_free, runs = plan != NONE, self._rng.integers(_MOST_RUNS) + 1
        reach = self._rng.integers(*_PART_SPANS) // runs // 2
        for middle in self._rng.integers(len(plan), size=runs):
            is_free[max(middle - reach, 0) : middle + reach] = True
        return is_free

    def take_candidate(self) -> Candidate | None:
        found, self._found = self._found, None
        return found
