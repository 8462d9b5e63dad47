"""The task that works on the bound."""

import math
from collections.abc import Generator, Iterator
from functools import cached_property

import numpy as np

from ...tabulating.tables import Tabulated
from ..board import Board, Found, Prices
from .branching import Tree
from .capacity import capacity_bound
from .exhaustive import Exhaustive, is_tiny
from .relaxation import Descent, Relaxation, Solution
from .small_downlink import SmallDownlink, is_small

#: Each stage of the descent: its steps, their first and last length, and its beam if crowded.
_STAGES = (
    (12, 0.2, 0.1, 0.15),
    (30, 0.12, 0.03, 0.2),
    (60, 0.05, 0.012, 0.35),
    (120, 0.025, 0.005, 0.5),
    (240, 0.01, 0.002, 0.7),
    (480, 0.004, 0.0005, math.inf),
)
#: Branching is tried if a step is no more work than this, and the gap is within this many
#: observations.
_BRANCHING_WORK, _BRANCHING_GAP = 3e6, 1.5


class Bounder:
    """`bound` is true at every moment. `prices` are for the other tasks."""

    long_steps = True

    def __init__(self, tables: Tabulated, usual_busy_s: np.ndarray, board: Board) -> None:
        self._tables, self._usual_busy_s, self._board = tables, usual_busy_s, board
        self.bound = self._rounded(capacity_bound(tables))
        self.prices: Prices | None = None
        self.branching = False
        self._found: Found | None = None
        #: Whether `_found` comes from an exact solver, and so must not be replaced unseen.
        self._is_exact = False
        self._descent: Descent | None = None
        self._work: Iterator[None] | None = self._tighten()

    @property
    def finished(self) -> bool:
        return self._work is None or not self._can_beat(self.bound)

    def step(self, board: Board) -> None:
        if self._work is not None and next(self._work, StopIteration) is StopIteration:
            self._work = None

    def harvest(self) -> Found | None:
        found, self._found = self._found, None
        return found

    def conclude(self) -> None:
        """Make the most of the steps taken, when there are to be no more."""
        if self._descent is not None and not self.finished:
            self._evaluate(self._descent.mean)

    @cached_property
    def _relaxation(self) -> Relaxation:
        return Relaxation(self._tables)

    def _rounded(self, bound: float) -> float:
        return self._tables.scale.rounded_down(bound)

    def _lower_to(self, bound: float) -> None:
        self.bound = min(self.bound, self._rounded(bound))

    def _can_beat(self, bound: float) -> bool:
        return self._tables.scale.exceeds(self._rounded(bound), self._board.worth)

    def _tighten(self) -> Iterator[None]:
        if is_tiny(self._tables):
            yield from self._solve_exactly()
        relaxation = self._relaxation
        if not len(self._tables.spans) or not relaxation.blocks.searchable.all():
            return
        self._descent = descent = Descent(relaxation, relaxation.first_prices(self._usual_busy_s))
        self._publish(descent.prices)
        yield
        completed = yield from self._descend(descent)
        self._descent = None
        usual_worth = self._board.worth / max(1, int((self._board.best >= 0).sum()))
        near = self.bound - self._board.worth <= _BRANCHING_GAP * usual_worth
        if completed and relaxation.blocks.work.sum() <= _BRANCHING_WORK and near:
            self.branching, tree = True, Tree(relaxation, descent.mean, self.bound)
            for solution in tree.grow(self._can_beat, self._board.clock.halt):
                self._lower_to(max(tree.bound, self._board.worth))
                self._keep(solution)
                yield
            self._lower_to(max(tree.bound, self._board.worth))

    def _solve_exactly(self) -> Iterator[None]:
        solved = None
        if is_small(self._tables):
            solved = SmallDownlink(self._tables).solve(self._board.clock.left_s)
        elif enumerated := (yield from Exhaustive(self._tables).solve()):
            solved = enumerated[0], Found(enumerated[1])
        if solved:
            self._lower_to(solved[0])
            self._found = solved[1]
            self._is_exact = True
            yield

    def _descend(self, descent: Descent) -> Generator[None, None, bool]:
        """Returns whether every stage was run. One is cut short to leave time for its bound."""
        clock, crowded = self._board.clock, self._relaxation.blocks.crowded
        evaluation_s = None
        for steps, first_length, last_length, beam in _STAGES:
            slack, in_time = beam if crowded else math.inf, True
            for length in np.geomspace(first_length, last_length, steps):
                if (solution := descent.step(length, slack, clock.halt)) is None:
                    return False
                self._keep(solution)
                if slack == math.inf:
                    self._lower_to(solution.value)
                if evaluation_s is None and clock.left_s < 2 * clock.elapsed_s:
                    break  # there is no telling how long the first full search will take
                if not (in_time := clock.left_s > 1.5 * (evaluation_s or 0) + 0.15):
                    break
                yield
            began_s = clock.elapsed_s
            self._evaluate(descent.mean)
            evaluation_s = clock.elapsed_s - began_s
            if not in_time or clock.left_s < 1.5 * evaluation_s:
                return False
            yield
        return True

    def _evaluate(self, prices: np.ndarray) -> None:
        if solution := self._relaxation.solve(prices, halt=self._board.clock.halt):
            self._lower_to(solution.value)
            self._keep(solution)
        self._publish(prices)

    def _publish(self, prices: np.ndarray) -> None:
        relaxation = self._relaxation
        request_prices, limit_prices = np.split(prices.copy(), [relaxation.requests])
        tolls = relaxation.limits.tolls(limit_prices)
        turn_s = self._usual_busy_s - self._tables.spans.loose.duration_s
        self.prices = Prices(request_prices, tolls.fixed + tolls.turning * turn_s)

    def _keep(self, solution: Solution) -> None:
        if self._found is None or not self._is_exact:
            self._found, self._is_exact = Found(self._tables.spans.empty_plan()), False
            self._found.starts[solution.visits["span"]] = solution.visits["start"]
