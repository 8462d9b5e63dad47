"""The task in which satellites bid for requests. It does best where many share the requests.

It is an augmented Lagrangian method. Satellites replan in turn, against bids that rise for unserved
requests and fall for those served twice. Each step's plan is then made feasible and improved.
"""

import numpy as np

from ..engine.crossover import optimal_crossover
from ..engine.editor import PlanEditor
from ..engine.path_moves import PathMoves
from ..engine.shared_state import Candidate, Cycle, Search, SharedState
from ..engine.tables.problem_data import ProblemData
from ..engine.tables.worths import usual

#: The bids start afresh after a cycle of this many steps.
_CYCLE_STEPS = 300
#: The penalty for not serving a request exactly once grows over a cycle, between these shares of
#: the usual weight.
_FIRST_PENALTY, _LAST_PENALTY = 0.02, 0.3
_BID_STEP, _NOISE = 0.5, 0.05


class Auction(Search):
    def __init__(self, tables: ProblemData, seed: int) -> None:
        self._tables = tables
        self._editor = PlanEditor(tables, seed)
        self._path_moves = PathMoves(self._editor)
        self._cycle = Cycle()
        self._bids = self._path_moves.weights
        self._starts = tables.spans.empty_plan()

    def step(self, shared: SharedState) -> None:
        self._editor.set_allocation(shared.allocation)
        if self._cycle.is_over:
            self._restart(shared)
        weights, halt = self._path_moves.weights, shared.clock.halt
        growth = (_LAST_PENALTY / _FIRST_PENALTY) ** self._cycle.phase
        penalty = usual(weights) * _FIRST_PENALTY * growth
        alone = np.minimum(self._bids + penalty, weights)
        contested = np.maximum(self._bids - penalty, 0)
        self._path_moves.replan(self._starts, alone, contested, _NOISE, halt=halt)
        shortfall = 1 - self._path_moves.times_served(self._starts)
        self._bids = np.clip(self._bids + _BID_STEP * penalty * shortfall, 0, weights)
        self._cycle.advance(shared)
        if not halt():
            so_far = shared.best if self._found is None else self._found.starts
            improved = self._path_moves.repair_and_improve(self._starts, halt)
            self._found = Candidate(optimal_crossover(self._editor, so_far, improved))

    def _restart(self, shared: SharedState) -> None:
        """Set the bids from the bound's prices (Lagrange multipliers), or from the best plan."""
        self._cycle.restart(_CYCLE_STEPS, shared)
        path_moves, weights = self._path_moves, self._path_moves.weights
        path_moves.labelling.forget_cycles()
        if shared.prices is None:
            # The more of the weight is unserved, the higher is the bid for a served request.
            unserved_share = 1 - shared.worth / (weights[self._tables.spans.visible].sum() or 1)
            self._bids = weights * np.where(path_moves.times_served(shared.best), unserved_share, 1)
            self._starts = shared.best.copy()
        else:
            self._bids = weights - shared.prices.requests
            usual_turn_s = self._editor.usual_busy_s - self._tables.spans.exact.duration_s
            costs = shared.prices.fixed + shared.prices.turning * usual_turn_s
            path_moves.resource_costs = costs if costs.any() else None
            self._starts = self._tables.spans.empty_plan()
