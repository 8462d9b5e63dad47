"""The task in which satellites bid against each other. It wins where many share the requests.

It is an augmented Lagrangian: satellites re-plan in turn, against bids that rise for unserved
requests and fall for doubly served ones. Every round's plan is made feasible and improved.
"""

import numpy as np

from ..engine.blocks import Blocks
from ..engine.crossover import crossed
from ..engine.editor import PlanEditor
from ..engine.path_moves import PathMoves
from ..engine.shared_state import Candidate, Cycle, SharedState
from ..engine.tables.problem_data import ProblemData
from ..engine.tables.worth_scale import usual

#: Over a cycle, the reward for agreeing with the other satellites grows from the first share of
#: the mean weight to the second. Then the bids start afresh.
_CYCLE_ROUNDS, _FIRST_PULL, _LAST_PULL = 300, 0.02, 0.3
_BID_STEP, _NOISE = 0.5, 0.05


class Auction:
    long_steps, counted_steps = True, 1

    def __init__(self, tables: ProblemData, blocks: Blocks, seed: int) -> None:
        self._path_moves = PathMoves(PlanEditor(tables, seed), blocks)
        self._tables, self._cycle = tables, Cycle()
        self._found: np.ndarray | None = None
        self._bids, self._starts = self._path_moves.weights.copy(), tables.spans.empty_plan()

    def step(self, shared: SharedState) -> None:
        self._path_moves.editor.set_allocation(shared.allocation)
        if self._cycle.over:
            self._restart(shared)
        path_moves, weights, halt = self._path_moves, self._path_moves.weights, shared.clock.halt
        pull = usual(weights) * _FIRST_PULL * (_LAST_PULL / _FIRST_PULL) ** self._cycle.phase
        alone = np.minimum(self._bids + pull, weights)
        contested = np.maximum(self._bids - pull, 0)
        path_moves.replan(self._starts, alone, contested, _NOISE, halt=halt)
        self._bids += _BID_STEP * pull * (1 - path_moves.cover(self._starts))
        self._bids = np.clip(self._bids, 0, weights)
        self._cycle.advance(shared)
        if not halt():
            so_far = shared.best if self._found is None else self._found
            improved = path_moves.editor.load(path_moves.replanned(self._starts, halt))
            self._found = crossed(path_moves.editor, so_far, improved)

    def take_candidate(self) -> Candidate | None:
        found, self._found = self._found, None
        return None if found is None else Candidate(found)

    def _restart(self, shared: SharedState) -> None:
        """From the bound's prices or, if there are none yet, from the best plan.

        A served request is then bid for as keenly as capacity is short.
        """
        self._cycle.restart(_CYCLE_ROUNDS, shared)
        path_moves, weights = self._path_moves, self._path_moves.weights
        path_moves.forget_cycles()
        if shared.prices is None:
            shortage = 1 - shared.worth / (weights[self._tables.spans.visible].sum() or 1)
            self._bids = weights * np.where(path_moves.cover(shared.best), shortage, 1)
            self._starts = shared.best.copy()
        else:
            self._bids = weights - shared.prices.requests
            usual_turn_s = path_moves.editor.usual_busy_s - self._tables.spans.exact.duration_s
            tolls = shared.prices.fixed + shared.prices.turning * usual_turn_s
            path_moves.tolls = tolls if tolls.any() else None
            self._starts = self._tables.spans.empty_plan()
