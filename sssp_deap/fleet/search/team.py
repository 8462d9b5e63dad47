"""Which task works when."""

from typing import Any

import numpy as np

from .annealer import Annealer
from .auction import Auction
from .board import Board, Task
from .bound.bounder import Bounder
from .pathfinder import Blocks
from .sequencer import Sequencer, suits
from .workbench import Workbench

#: The auction's share of the searching, where passes are crowded and where they are not.
_AUCTION_CROWDED, _AUCTION_SPARSE = 0.1, 0.85
#: The beam's share, where it suits.
_SEQUENCER_SHARE = 0.7
#: The bound's share of all turns, and its share once it has come to branching.
_BOUND_SHARE, _BRANCHING_SHARE = 0.5, 0.3
#: Where a step of the bound is this much work, it gets no turns once the gap is this small.
_HEAVY_WORK, _CLOSE_GAP = 3e8, 0.002
#: Under a count of rounds, a turn is this many steps.
_COUNTED_BOUND_STEPS, _COUNTED_SEARCH_STEPS, _COUNTED_BEAM_STEPS = 6, 10, 2


class Team:
    """The bound's task, and searches of each kind, which are made when first needed."""

    def __init__(self, bench: Workbench, board: Board, seed: int, workers: int) -> None:
        self._tables, self._board, self._workers = bench.tables, board, workers
        self._blocks = Blocks(bench.t)
        self.bounder = Bounder(bench.tables, bench.usual_busy_s, board)
        self._beam_suits = suits(bench.tables, self._blocks)
        self._seeds = np.random.SeedSequence(seed)
        self._searchers: dict[tuple[type, int], Task] = {}
        self._credits: dict[Any, float] = dict.fromkeys((Annealer, Auction, Sequencer), 0.0)
        self._bound_credit = 0.0

    @property
    def bound(self) -> float:
        return self.bounder.bound

    def next_timed(self) -> list[Task]:
        """A task for each thread."""
        share = _BRANCHING_SHARE if self.bounder.branching else _BOUND_SHARE
        self._bound_credit += share * self._workers
        if self.bounder.finished or self._bound_credit < 1 or self._bound_is_close_enough():
            return self._next_searchers(self._workers)
        self._bound_credit = min(self._bound_credit - 1, 1)
        return [self.bounder, *self._next_searchers(self._workers - 1)]

    def _bound_is_close_enough(self) -> bool:
        is_heavy = self._blocks.work.sum() > _HEAVY_WORK
        return is_heavy and self._board.worth >= (1 - _CLOSE_GAP) * self.bound

    def next_counted(self, searchers: int) -> list[Task]:
        return [self.bounder] * (not self.bounder.finished) + self._next_searchers(searchers)

    def counted_turn(self, task: Task) -> None:
        steps = {
            Bounder: _COUNTED_BOUND_STEPS,
            Annealer: _COUNTED_SEARCH_STEPS,
            Sequencer: _COUNTED_BEAM_STEPS,
        }
        for _ in range(steps.get(type(task), 1)):
            task.step(self._board)

    def _next_searchers(self, count: int) -> list[Task]:
        """Each place goes to the kind of search that is furthest behind its share."""
        shares, tasks = self._shares(), []
        taken = dict.fromkeys(shares, 0)
        for _ in range(count):
            for kind, share in shares.items():
                self._credits[kind] += share
            kind = max(shares, key=self._credits.__getitem__)
            self._credits[kind] -= 1
            tasks.append(self._searcher(kind, taken[kind]))
            taken[kind] += 1
        return tasks

    def _shares(self) -> dict[Any, float]:
        """Paths start from the bound's prices, and need more turns than Python can be asked for."""
        if self._board.prices is None or self._tables.asks_python:
            return {Annealer: 1.0}
        if self._blocks.crowded and self._board.drained.any():
            return {Annealer: 1.0}
        if self._beam_suits:
            return {Annealer: 1 - _SEQUENCER_SHARE, Sequencer: _SEQUENCER_SHARE}
        alone = len(self._tables.safe.crafts) == 1
        share = _AUCTION_CROWDED if self._blocks.crowded or alone else _AUCTION_SPARSE
        return {Annealer: 1 - share, Auction: share}

    def _searcher(self, kind: Any, number: int) -> Task:
        if (kind, number) not in self._searchers:
            seed = int(self._seeds.spawn(1)[0].generate_state(1)[0])
            self._searchers[kind, number] = kind(self._tables, self._blocks, seed)
        return self._searchers[kind, number]
