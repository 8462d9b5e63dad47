"""The default search: tasks take turns on the threads, and their plans are crossed."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

import numpy as np

from ..engine.crossover import crossed
from ..engine.editor import Merit, Workbench
from ..engine.kernels.tables import NONE
from ..engine.shared_state import Board, Clock, Found, Task
from ..engine.tables.problem_data import Tabulated
from ..fleet.checking.contact_choice import under
from ..fleet.rules.window import Observation
from ..progress import progress_bar
from ..runs.run import new_logbook
from ..runs.stopping import Limits, Progress
from .portfolio import Team, Yield

_ROUND_S = 0.1
#: A plan is poor if it has less than this share of the best one's worth.
_POOR_SHARE = 0.93
#: The weight cannot rise once it meets the bound, but the count and the turnaround still can.
_ROUNDS_AFTER_OPTIMAL = 3


class Planner:
    """One run. `reserve_s(used, drained)` is the time to leave for what follows the search."""

    def __init__(
        self,
        tables: Tabulated,
        limits: Limits,
        clock: Clock,
        seed: int,
        workers: int,
        reserve_s: Callable[[np.ndarray, np.ndarray], float],
    ) -> None:
        self._tables, self._limits, self._reserve_s = tables, limits, reserve_s
        self._bench, self._workers = Workbench(tables, seed), workers
        self.board = Board(clock, tables.spans.empty_plan(), shares=self._bench.shares)
        self.team = Team(self._bench, self.board, seed, workers)
        self._merit, self._evaluations = Merit(), 0
        self._trace: list[tuple[int, float, float]] = []
        self._logbook = new_logbook("bound")
        by_evaluations = ((limits.max_evaluations or math.inf) - 1) / workers
        by_generations = math.inf if limits.max_generations is None else limits.max_generations
        self._most_rounds = max(1, min(by_generations, by_evaluations))

    def run(self, warm_starts: Sequence[Found], progress: bool) -> dict[str, Any]:
        """Search until a limit. Returns the fields of an Outcome."""
        self._begin(warm_starts)
        stalled = optimal_for = 0
        with (
            ThreadPoolExecutor(self._workers) as pool,
            progress_bar("planning", progress, unit=" rounds") as bar,
        ):
            while True:
                self._log()
                optimal_for += not self._tables.scale.exceeds(self.team.bound, self.board.worth)
                if reason := self._reason(stalled, optimal_for):
                    break
                stalled = 0 if self._round(pool) else stalled + 1
                bar.set_postfix_str(f"{self.board.worth:g} of at most {self.team.bound:g}", False)
                bar.update()
        self._finish()
        return {
            "engine": "compiled",
            "evaluations": self._evaluations,
            "generations": len(self._logbook) - 1,
            "stop_reason": reason,
            "trace": tuple(self._trace),
            "logbook": self._logbook,
        }

    def with_contacts(self, observations: Sequence[Observation]) -> Any:
        return under(self._tables.instance, observations, self.board.shares)

    def holds(self, observations: Sequence[Observation]) -> bool:
        """Whether one satellite's observations of the best plan are feasible at these times."""
        starts = self._tables.plan_of(observations)
        if len(self._tables.links):  # their partners may be on other satellites
            starts = np.where(starts == NONE, self.board.best, starts)
        return self._bench.holds(starts)

    def _begin(self, warm_starts: Sequence[Found]) -> None:
        """One whole greedy plan, however little time there is."""
        self._evaluations = 1
        self._bench.pack(True)
        greedy = self._bench.fill()
        self.board.worth = min(0, self._bench.worth_of(greedy))  # a past may be worth less than 0
        self.board.drained = self._bench.drained()
        self._adopt(greedy)
        self._bench.pack(False)
        for start in warm_starts:
            self._take(start)

    def _finish(self) -> None:
        if not self.board.clock.decides:
            self.team.bounder.conclude()
        self._bench.load(self.board.best)
        self._adopt(self._bench.fill())
        self._bench.pack(True)  # the earliest starts make the shortest turnaround
        self._adopt(self._bench.load(self.board.best))
        self._bench.pack(False)

    def _round(self, pool: Executor) -> bool:
        """Returns whether the best plan improved."""
        board, clock = self.board, self.board.clock
        searchers = self._limits.room(self._evaluations, self._workers)
        if clock.decides:
            board.left = min(1, clock.left_s / (clock.limit_s - clock.reserve_s))
            tasks = self.team.next_timed()
            usual_s = min(_ROUND_S, clock.limit_s / 50)
            length = _work_together(pool, tasks, self._step, board.clock, usual_s) / usual_s
        else:
            board.left = 1 - len(self._logbook) / (self._most_rounds + 1)
            tasks = self.team.next_counted(searchers)
            length = 1.0
            list(pool.map(self._counted_turn, tasks))
        self._evaluations += searchers
        board.prices, board.paths = self.team.bounder.prices, self.team.bounder.paths
        harvest = [task.harvest() for task in tasks]
        merit = self._merit
        yields = [Yield.NOTHING if found is None else self._take(found) for found in harvest]
        self.team.account(tasks, yields, length)
        return self._merit > merit

    def _step(self, task: Task) -> None:
        task.step(self.board)
        self._tables.raise_pending()

    def _counted_turn(self, task: Task) -> None:
        for _ in range(task.counted_steps):
            self._step(task)

    def _take(self, found: Found) -> Yield:
        """Cross it with the best, under the share-out of the better of the two."""
        bench, board, other = self._bench, self.board, found.starts
        before = board.worth
        if (
            found.shares is not None
            and found.shares != board.shares
            and bench.may_share(found.shares)
        ):
            bench.share(found.shares)
            former_best = board.best
            if self._adopt(bench.load(other)):
                other = former_best
            bench.share(board.shares)
        other = bench.load(other)
        self._adopt(crossed(bench, board.best, other))
        if board.worth > before:
            return Yield.BETTER
        return Yield.POOR if bench.worth_of(other) < _POOR_SHARE * before else Yield.NOTHING

    def _adopt(self, starts: np.ndarray) -> bool:
        """Make a feasible plan the best, if it is better."""
        board, merit = self.board, self._bench.merit(starts)
        if merit <= self._merit:
            return False
        worth = self._bench.worth_of(starts)
        if worth > board.worth:
            self._trace.append((self._evaluations, board.clock.elapsed_s, worth))
        board.best, board.worth, self._merit = starts, worth, merit
        board.shares = self._bench.shares
        board.clock.reserve_s = self._reserve_s(starts != NONE, board.drained)
        return True

    def _log(self) -> None:
        logged = self._logbook[-1]["evaluations"] if self._logbook else 0
        self._logbook.record(
            gen=len(self._logbook),
            nevals=self._evaluations - logged,
            evaluations=self._evaluations,
            best=self.board.worth,
            bound=self.team.bound,
        )

    def _reason(self, stalled: int, optimal_for: int) -> str | None:
        clock = self.board.clock
        if clock.interrupted():
            return "interrupted"
        rounds = len(self._logbook) - 1
        now = Progress(rounds, self._evaluations, clock.elapsed_s, stalled, self.board.worth)
        reason = self._limits.reason(now) or ("time" if clock.left_s <= 0 else None)
        if optimal_for and (reason or optimal_for > _ROUNDS_AFTER_OPTIMAL or not self.board.worth):
            return "optimal"
        return reason


def _work_together(
    pool: Executor,
    tasks: Sequence[Task],
    step: Callable[[Task], None],
    clock: Clock,
    seconds: float,
) -> float:
    """Each task steps on until the time is up, and the slowest has taken a step too.

    Returns how long that took.
    """
    began = time.perf_counter()
    past_time = [threading.Event() for _ in tasks]

    def work(task: Task, done: threading.Event) -> None:
        try:
            while not all(one.is_set() for one in past_time) and not clock.halt():
                step(task)
                if time.perf_counter() >= began + seconds:
                    done.set()
                if done.is_set() and task.long_steps:
                    break
        finally:
            done.set()

    list(pool.map(work, tasks, past_time))
    return time.perf_counter() - began
