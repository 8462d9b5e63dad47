"""The planner's main loop, which begins with a greedy plan and then works in rounds.

In a round, the portfolio gives each thread a task. Each plan that they find is then crossed with
the best so far. A round lasts a fixed time, or a fixed number of steps if the run must repeat.
"""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from ..engine.crossover import optimal_crossover
from ..engine.editor import Merit, PlanEditor
from ..engine.shared_state import Candidate, Clock, SharedState
from ..engine.tables.problem_data import ProblemData
from ..fleet.rules.spans import NONE
from ..fleet.rules.window import Observation
from ..plans.building import PlanStats
from ..progress import progress_bar
from ..runs.run import new_logbook
from ..runs.stopping import Progress
from .portfolio import Portfolio, RoundResult, Task

#: Under a time limit, a round usually takes this long, unless the run would have too few.
_ROUND_S, _FEWEST_ROUNDS = 0.1, 50
#: A plan is poor if it has less than this share of the best one's worth.
_POOR_SHARE = 0.93
#: The weight cannot rise once it meets the bound, but the count and the turnaround still can.
_ROUNDS_AFTER_OPTIMAL = 3
#: It gives the seconds to leave for after the search, from the spans used and `energy_limited`.
Reserve = Callable[[np.ndarray, np.ndarray], float]


class Planner:
    def __init__(
        self, tables: ProblemData, clock: Clock, seed: int, workers: int, reserve_s: Reserve
    ) -> None:
        self._tables, self._workers, self._reserve_s = tables, workers, reserve_s
        self._limits = limits = clock.limits
        self._editor = PlanEditor(tables, seed)
        empty_plan = tables.spans.empty_plan()
        self.shared = SharedState(clock, empty_plan, allocation=self._editor.allocation)
        self._portfolio = Portfolio(self._editor, self.shared, seed, workers)
        self.bounder = self._portfolio.bounder
        self._merit = Merit()
        self._evaluations = 0
        self._trace: list[tuple[int, float, float]] = []
        self._logbook = new_logbook("bound")
        by_evaluations = ((limits.max_evaluations or math.inf) - 1) / workers
        by_generations = math.inf if limits.max_generations is None else limits.max_generations
        self._most_rounds = max(1, min(by_generations, by_evaluations))

    def run(self, warm_starts: Sequence[Candidate], progress: bool) -> PlanStats:
        self._begin(warm_starts)
        stalled = optimal_for = 0
        with (
            ThreadPoolExecutor(self._workers) as pool,
            progress_bar("planning", progress, unit=" rounds") as bar,
        ):
            while True:
                self._log()
                if not self._tables.scale.exceeds(self.bounder.bound, self.shared.worth):
                    optimal_for += 1
                if reason := self._stop_reason(stalled, optimal_for):
                    break
                merit_before = self._merit
                self._run_round(pool)
                stalled = 0 if self._merit > merit_before else stalled + 1
                status = f"{self.shared.worth:g} of at most {self.bounder.bound:g}"
                bar.set_postfix_str(status, False)
                bar.update()
        self._finish()
        return PlanStats(
            algorithm="plan",
            engine="compiled",
            workers=self._workers,
            evaluations=self._evaluations,
            generations=len(self._logbook) - 1,
            stop_reason=reason,
            trace=tuple(self._trace),
            logbook=self._logbook,
        )

    def is_feasible(self, observations: Sequence[Observation]) -> bool:
        """Whether one satellite's observations of the best plan are feasible at these times."""
        starts = self._tables.plan_of(observations)
        if len(self._tables.links):  # their partners may be on other satellites
            starts = np.where(starts == NONE, self.shared.best, starts)
        return self._editor.try_load(starts)

    def _begin(self, warm_starts: Sequence[Candidate]) -> None:
        """Finish one greedy plan, however little time there is, and cross the warm starts in."""
        self._evaluations = 1
        self._editor.set_left_shifted(True)
        greedy = self._editor.fill()
        self.shared.worth = min(0, self._editor.worth_of(greedy))  # a past may be worth less than 0
        self.shared.energy_limited = self._editor.energy_limited()
        self._keep_if_better(greedy)
        self._editor.set_left_shifted(False)
        for start in warm_starts:
            self._cross_with_best(start)

    def _finish(self) -> None:
        if not self.shared.clock.is_timed:
            self.bounder.conclude()
        self._editor.load(self.shared.best)
        self._keep_if_better(self._editor.fill())
        self._editor.set_left_shifted(True)  # the earliest starts make the shortest turnaround
        self._keep_if_better(self._editor.load(self.shared.best))
        self._editor.set_left_shifted(False)

    def _run_round(self, pool: Executor) -> None:
        shared, clock = self.shared, self.shared.clock
        searches = self._limits.room(self._evaluations, self._workers)
        if clock.is_timed:
            shared.share_left = min(1, clock.left_s / (clock.limit_s - clock.reserve_s))
            tasks = self._portfolio.tasks_for_timed_round()
            usual_s = min(_ROUND_S, clock.limit_s / _FEWEST_ROUNDS)
            length = self._step_by_time(pool, tasks, usual_s) / usual_s
        else:
            shared.share_left = 1 - len(self._logbook) / (self._most_rounds + 1)
            tasks = self._portfolio.tasks_for_counted_round(searches)
            length = 1.0
            list(pool.map(self._step_by_count, tasks))
        self._evaluations += searches
        shared.prices, shared.paths = self.bounder.prices, self.bounder.paths
        candidates = [task.take_candidate() for task in tasks]
        results = [self._cross_with_best(candidate) for candidate in candidates]
        self._portfolio.record_round(tasks, results, length)

    def _step_by_time(self, pool: Executor, tasks: Sequence[Task], seconds: float) -> float:
        """Step the tasks until all have finished a step past this time. Returns the time taken."""
        began = time.perf_counter()
        clock = self.shared.clock
        are_done = [threading.Event() for _ in tasks]

        def work(task: Task, done: threading.Event) -> None:
            try:
                while not all(event.is_set() for event in are_done) and not clock.halt():
                    self._step(task)
                    if time.perf_counter() >= began + seconds:
                        done.set()
                        if task.long_steps:
                            break
            finally:
                done.set()

        list(pool.map(work, tasks, are_done))
        return time.perf_counter() - began

    def _step(self, task: Task) -> None:
        task.step(self.shared)
        self._tables.raise_pending()

    def _step_by_count(self, task: Task) -> None:
        for _ in range(task.counted_steps):
            self._step(task)

    def _cross_with_best(self, candidate: Candidate | None) -> RoundResult:
        """Cross a candidate with the best plan, under the better one's allocation of contacts."""
        if candidate is None:
            return RoundResult.NO_GAIN
        editor, shared = self._editor, self.shared
        other, allocation = candidate
        best_before, worth_before = shared.best, shared.worth
        is_new = allocation != shared.allocation
        if allocation is not None and is_new and editor.allows_allocation(allocation):
            editor.set_allocation(allocation)
            self._keep_if_better(editor.load(other))
            if shared.best is not best_before:
                other = best_before  # the candidate won, so the former best is the other parent
            editor.set_allocation(shared.allocation)
        other = editor.load(other)
        self._keep_if_better(optimal_crossover(editor, shared.best, other))
        if shared.worth > worth_before:
            return RoundResult.IMPROVED
        is_poor = editor.worth_of(other) < _POOR_SHARE * worth_before
        return RoundResult.POOR if is_poor else RoundResult.NO_GAIN

    def _keep_if_better(self, starts: np.ndarray) -> None:
        """Make a feasible plan the best, if it is better."""
        shared = self.shared
        merit = self._editor.merit(starts)
        if merit <= self._merit:
            return
        worth = self._editor.worth_of(starts)
        if worth > shared.worth:
            self._trace.append((self._evaluations, shared.clock.elapsed_s, worth))
        self._merit = merit
        shared.best, shared.worth, shared.allocation = starts, worth, self._editor.allocation
        shared.clock.reserve_s = self._reserve_s(starts != NONE, shared.energy_limited)

    def _log(self) -> None:
        logged = self._logbook[-1]["evaluations"] if self._logbook else 0
        self._logbook.record(
            gen=len(self._logbook),
            nevals=self._evaluations - logged,
            evaluations=self._evaluations,
            best=self.shared.worth,
            bound=self.bounder.bound,
        )

    def _stop_reason(self, stalled: int, optimal_for: int) -> str | None:
        clock = self.shared.clock
        if clock.interrupted():
            return "interrupted"
        rounds = len(self._logbook) - 1
        now = Progress(rounds, self._evaluations, clock.elapsed_s, stalled, self.shared.worth)
        reason = self._limits.reason(now)
        if not reason and clock.left_s <= 0:
            reason = "time"
        if optimal_for and (reason or optimal_for > _ROUNDS_AFTER_OPTIMAL or not self.shared.worth):
            return "optimal"
        return reason
