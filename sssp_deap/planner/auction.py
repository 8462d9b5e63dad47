"""The task in which satellites bid against each other. It wins where many share the requests.

It is an augmented Lagrangian: satellites re-plan in turn, against bids that rise for unserved
requests and fall for doubly served ones. Every round's plan is made feasible and improved.
"""

import numpy as np

from ..engine.blocks import Blocks
from ..engine.crossover import crossed
from ..engine.editor import Workbench
from ..engine.path_moves import Bidders
from ..engine.shared_state import Board, Cycle, Found
from ..engine.tables.problem_data import Tabulated
from ..engine.tables.profit_scale import usual

#: Over a cycle, the reward for agreeing with the other satellites grows from the first share of
#: the mean weight to the second. Then the bids start afresh.
_CYCLE_ROUNDS, _FIRST_PULL, _LAST_PULL = 300, 0.02, 0.3
_BID_STEP, _NOISE = 0.5, 0.05


class Auction:
    long_steps, counted_steps = True, 1

    def __init__(self, tables: Tabulated, blocks: Blocks, seed: int) -> None:
        self._bidders = Bidders(Workbench(tables, seed), blocks)
        self._tables, self._cycle = tables, Cycle()
        self._found: np.ndarray | None = None
        self._bids, self._starts = self._bidders.weights.copy(), tables.spans.empty_plan()

    def step(self, board: Board) -> None:
        self._bidders.bench.share(board.shares)
        if self._cycle.over:
            self._restart(board)
        bidders, weights, halt = self._bidders, self._bidders.weights, board.clock.halt
        pull = usual(weights) * _FIRST_PULL * (_LAST_PULL / _FIRST_PULL) ** self._cycle.phase
        alone, shared = np.minimum(self._bids + pull, weights), np.maximum(self._bids - pull, 0)
        bidders.replan(self._starts, alone, shared, _NOISE, halt=halt)
        self._bids += _BID_STEP * pull * (1 - bidders.cover(self._starts))
        self._bids = np.clip(self._bids, 0, weights)
        self._cycle.advance(board)
        if not halt():
            so_far = board.best if self._found is None else self._found
            improved = bidders.bench.load(bidders.replanned(self._starts, halt))
            self._found = crossed(bidders.bench, so_far, improved)

    def harvest(self) -> Found | None:
        found, self._found = self._found, None
        return None if found is None else Found(found)

    def _restart(self, board: Board) -> None:
        """From the bound's prices or, if there are none yet, from the best plan.

        A served request is then bid for as keenly as capacity is short.
        """
        self._cycle.restart(_CYCLE_ROUNDS, board)
        bidders, weights = self._bidders, self._bidders.weights
        bidders.forget_cycles()
        if board.prices is None:
            shortage = 1 - board.worth / (weights[self._tables.spans.visible].sum() or 1)
            self._bids = weights * np.where(bidders.cover(board.best), shortage, 1)
            self._starts = board.best.copy()
        else:
            self._bids = weights - board.prices.requests
            usual_turn_s = bidders.bench.usual_busy_s - self._tables.spans.loose.duration_s
            tolls = board.prices.fixed + board.prices.turning * usual_turn_s
            bidders.tolls = tolls if tolls.any() else None
            self._starts = self._tables.spans.empty_plan()
