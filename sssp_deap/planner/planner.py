"""The default search: tasks take turns on the threads, and their plans are crossed."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

import numpy as np

from ..engine.crossover import crossed
from ..engine.editor import Merit, PlanEditor
from ..engine.shared_state import Candidate, Clock, SharedState, Task
from ..engine.tables.problem_data import ProblemData
from ..fleet.checking.contact_choice import attach_contacts
from ..fleet.rules.spans import NONE
from ..fleet.rules.window import Observation
from ..progress import progress_bar
from ..runs.run import new_logbook
from ..runs.stopping import Limits, Progress
from .portfolio import Portfolio, Yield

_ROUND_S = 0.1
#: A plan is poor if it has less than this share of the best one's worth.
_POOR_SHARE = 0.93
#: The weight cannot rise once it meets the bound, but the count and the turnaround still can.
_ROUNDS_AFTER_OPTIMAL = 3


class Planner:
    """One run. `reserve_s(used, drained)` is the time to leave for what follows the search."""

    def __init__(
        self,
        tables: ProblemData,
        limits: Limits,
        clock: Clock,
        seed: int,
        workers: int,
        reserve_s: Callable[[np.ndarray, np.ndarray], float],
    ) -> None:
        self._tables, self._limits, self._reserve_s = tables, limits, reserve_s
        self._editor, self._workers = PlanEditor(tables, seed), workers
        self.shared = SharedState(
            clock, tables.spans.empty_plan(), allocation=self._editor.allocation
        )
        self.portfolio = Portfolio(self._editor, self.shared, seed, workers)
        self._merit, self._evaluations = Merit(), 0
        self._trace: list[tuple[int, float, float]] = []
        self._logbook = new_logbook("bound")
        by_evaluations = ((limits.max_evaluations or math.inf) - 1) / workers
        by_generations = math.inf if limits.max_generations is None else limits.max_generations
        self._most_rounds = max(1, min(by_generations, by_evaluations))

    def run(self, warm_starts: Sequence[Candidate], progress: bool) -> dict[str, Any]:
        """Search until a limit. Returns the fields of an Outcome."""
        self._begin(warm_starts)
        stalled = optimal_for = 0
        with (
            ThreadPoolExecutor(self._workers) as pool,
            progress_bar("planning", progress, unit=" rounds") as bar,
        ):
            while True:
                self._log()
                optimal_for += not self._tables.scale.exceeds(
                    self.portfolio.bound, self.shared.worth
                )
                if reason := self._reason(stalled, optimal_for):
                    break
                stalled = 0 if self._round(pool) else stalled + 1
                bar.set_postfix_str(
                    f"{self.shared.worth:g} of at most {self.portfolio.bound:g}", False
                )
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
        return attach_contacts(self._tables.instance, observations, self.shared.allocation)

    def holds(self, observations: Sequence[Observation]) -> bool:
        """Whether one satellite's observations of the best plan are feasible at these times."""
        starts = self._tables.plan_of(observations)
        if len(self._tables.links):  # their partners may be on other satellites
            starts = np.where(starts == NONE, self.shared.best, starts)
        return self._editor.try_load(starts)

    def _begin(self, warm_starts: Sequence[Candidate]) -> None:
        """One whole greedy plan, however little time there is."""
        self._evaluations = 1
        self._editor.set_left_shifted(True)
        greedy = self._editor.fill()
        self.shared.worth = min(0, self._editor.worth_of(greedy))  # a past may be worth less than 0
        self.shared.energy_limited = self._editor.energy_limited()
        self._adopt(greedy)
        self._editor.set_left_shifted(False)
        for start in warm_starts:
            self._take(start)

    def _finish(self) -> None:
        if not self.shared.clock.decides:
            self.portfolio.bounder.conclude()
        self._editor.load(self.shared.best)
        self._adopt(self._editor.fill())
        self._editor.set_left_shifted(True)  # the earliest starts make the shortest turnaround
        self._adopt(self._editor.load(self.shared.best))
        self._editor.set_left_shifted(False)

    def _round(self, pool: Executor) -> bool:
        """Returns whether the best plan improved."""
        shared, clock = self.shared, self.shared.clock
        searchers = self._limits.room(self._evaluations, self._workers)
        if clock.decides:
            shared.left = min(1, clock.left_s / (clock.limit_s - clock.reserve_s))
            tasks = self.portfolio.next_timed()
            usual_s = min(_ROUND_S, clock.limit_s / 50)
            length = _work_together(pool, tasks, self._step, shared.clock, usual_s) / usual_s
        else:
            shared.left = 1 - len(self._logbook) / (self._most_rounds + 1)
            tasks = self.portfolio.next_counted(searchers)
            length = 1.0
            list(pool.map(self._counted_turn, tasks))
        self._evaluations += searchers
        shared.prices, shared.paths = self.portfolio.bounder.prices, self.portfolio.bounder.paths
        take_candidate = [task.take_candidate() for task in tasks]
        merit = self._merit
        yields = [Yield.NOTHING if found is None else self._take(found) for found in take_candidate]
        self.portfolio.account(tasks, yields, length)
        return self._merit > merit

    def _step(self, task: Task) -> None:
        task.step(self.shared)
        self._tables.raise_pending()

    def _counted_turn(self, task: Task) -> None:
        for _ in range(task.counted_steps):
            self._step(task)

    def _take(self, found: Candidate) -> Yield:
        """Cross it with the best, under the share-out of the better of the two."""
        editor, shared, other = self._editor, self.shared, found.starts
        before = shared.worth
        if (
            found.allocation is not None
            and found.allocation != shared.allocation
            and editor.allows_allocation(found.allocation)
        ):
            editor.set_allocation(found.allocation)
            former_best = shared.best
            if self._adopt(editor.load(other)):
                other = former_best
            editor.set_allocation(shared.allocation)
        other = editor.load(other)
        self._adopt(crossed(editor, shared.best, other))
        if shared.worth > before:
            return Yield.BETTER
        return Yield.POOR if editor.worth_of(other) < _POOR_SHARE * before else Yield.NOTHING

    def _adopt(self, starts: np.ndarray) -> bool:
        """Make a feasible plan the best, if it is better."""
        shared, merit = self.shared, self._editor.merit(starts)
        if merit <= self._merit:
            return False
        worth = self._editor.worth_of(starts)
        if worth > shared.worth:
            self._trace.append((self._evaluations, shared.clock.elapsed_s, worth))
        shared.best, shared.worth, self._merit = starts, worth, merit
        shared.allocation = self._editor.allocation
        shared.clock.reserve_s = self._reserve_s(starts != NONE, shared.energy_limited)
        return True

    def _log(self) -> None:
        logged = self._logbook[-1]["evaluations"] if self._logbook else 0
        self._logbook.record(
            gen=len(self._logbook),
            nevals=self._evaluations - logged,
            evaluations=self._evaluations,
            best=self.shared.worth,
            bound=self.portfolio.bound,
        )

    def _reason(self, stalled: int, optimal_for: int) -> str | None:
        clock = self.shared.clock
        if clock.interrupted():
            return "interrupted"
        rounds = len(self._logbook) - 1
        now = Progress(rounds, self._evaluations, clock.elapsed_s, stalled, self.shared.worth)
        reason = self._limits.reason(now) or ("time" if clock.left_s <= 0 else None)
        if optimal_for and (reason or optimal_for > _ROUNDS_AFTER_OPTIMAL or not self.shared.worth):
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
