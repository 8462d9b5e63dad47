"""The default fleet search.

Each thread runs an augmented-Lagrangian auction: satellites re-plan in turn against bids that
rise for unserved requests and fall for doubly served ones. Every round's plan is made feasible,
improved, and crossed with the best plan so far by the optimal crossover.
"""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

import numpy as np

from ...evolution.run import new_logbook
from ...evolution.stopping import Limits, Progress
from ...jit import compile_times
from ...progress import progress_bar
from .agent import Agent
from .bound import Relaxation
from .tables import FleetTables

#: Over a cycle, the reward for agreeing with the other satellites grows from the first share of
#: the mean weight to the second. Then the bids start afresh.
_CYCLE_ROUNDS, _FIRST_PULL, _LAST_PULL = 300, 0.02, 0.3
_BID_STEP, _PRICE_STEP, _NOISE = 0.5, 0.2, 0.05
_BOUND_SHARE_OF_TIME, _STEPS_FOR_BIDS = 0.3, 30
_ROUNDS_AFTER_OPTIMAL = 50  # the weight cannot rise, but the count and the turnaround still can


class Auction(Agent):
    """One thread's state: a plan in which requests may be served twice, and the bids."""

    def restart(self, relaxation: Relaxation, best: np.ndarray) -> None:
        """From the bound's multipliers or, if there was no time for those, from the best plan.

        A served request is then bid for as keenly as capacity is short.
        """
        if relaxation.steps >= _STEPS_FOR_BIDS:
            self.bids, self.at = relaxation.bids.copy(), self.tables.empty_plan()
        else:
            shortage = 1 - self.served(best) / (self.weight[self.tables.visible].sum() or 1)
            self.bids, self.at = self.weight * np.where(self.cover(best), shortage, 1), best.copy()

    def round(self, best: np.ndarray, phase: float, halt: Callable[[], bool]) -> np.ndarray:
        pull = self.weight.mean() * _FIRST_PULL * (_LAST_PULL / _FIRST_PULL) ** phase
        alone, shared = np.minimum(self.bids + pull, self.weight), np.maximum(self.bids - pull, 0)
        shown = self.replan(self.at, alone, shared, _NOISE, halt=halt)
        self.prices += _PRICE_STEP * (shown - self.prices)
        self.bids = np.clip(
            self.bids + _BID_STEP * pull * (1 - self.cover(self.at)), 0, self.weight
        )
        if halt():
            return best
        # Where heat or energy binds, trimming is a knapsack, which a blurred ranking explores.
        blur = 1.9 * self.rng.random() ** 3 if shown.any() else 1e-3
        return self.merged(best, self.improved(self.settled(self.at.copy()), blur, halt))


class Planner:
    """One run. `reserve_s(observations)` is the time to leave for what follows the search."""

    def __init__(
        self,
        tables: FleetTables,
        limits: Limits,
        seed: int,
        workers: int,
        began: float,
        reserve_s: Callable[[int], float],
        interrupted: Callable[[], bool],
        progress: bool,
    ) -> None:
        self._limits, self._progress = limits, progress
        self._reserve_s, self._interrupted, self._left_s = reserve_s, interrupted, reserve_s(0)
        seeds = np.random.SeedSequence(seed).generate_state(workers).tolist()
        with compile_times(progress) as compiling_s:
            self._auctions = [Auction(tables, one) for one in seeds]
            self._judge, self.relaxation = self._auctions[0], Relaxation(tables, workers)
            self._judge.load_kernels()
            self.relaxation.load_kernels()
        #: When the clock started. Compiling, which happens once, is not charged to the search.
        self.began = began + sum(compiling_s)
        self.best, self._score, self._served = tables.empty_plan(), 0.0, 0.0
        self._trace: list[tuple[int, float, float]] = []
        self._evaluations = 0

    def _elapsed_s(self) -> float:
        return time.perf_counter() - self.began

    def _time_left_s(self) -> float:
        return (self._limits.time_limit_s or math.inf) - self._left_s - self._elapsed_s()

    def _halt(self) -> bool:
        return self._interrupted() or self._time_left_s() <= 0

    def _offer(self, at: np.ndarray) -> bool:
        """Count a scored plan, and say whether it improved the best."""
        self._evaluations += 1
        if at is self.best or (score := self._judge.score(at)) <= self._score:
            return False
        self.best, self._score, served = at, score, self._judge.served(at)
        self._left_s = self._reserve_s(int((at >= 0).sum()))
        if served > self._served:
            self._trace.append((self._evaluations, self._elapsed_s(), served))
        self._served = served
        return True

    def _tighten(self, pool: Executor, steps: float) -> None:
        """Work on the bound. Under a count of rounds the clock has no say, so runs repeat."""
        timed = steps == math.inf and self._limits.time_limit_s is not None
        until_s = self._time_left_s() * (1 - _BOUND_SHARE_OF_TIME) if timed else 0
        relaxation, step_s = self.relaxation, 0.0
        while relaxation.worth_a_step(self._served) and relaxation.steps < steps:
            if self._interrupted() or self._time_left_s() - step_s < until_s:
                return
            before_s = self._elapsed_s()
            relaxation.step(self._served, pool)
            step_s = self._elapsed_s() - before_s

    def run(self) -> dict[str, Any]:
        """Search until a limit. Returns the fields of an Outcome."""
        limits, auctions, logbook = self._limits, self._auctions, new_logbook("bound")
        rounds = min(
            math.inf if limits.max_generations is None else limits.max_generations,
            ((limits.max_evaluations or math.inf) - 1) / len(auctions),
        )
        cycle, phase, stalled, logged, optimal_for = (
            max(1, min(_CYCLE_ROUNDS, rounds)),
            1.0,
            0,
            0,
            0,
        )
        with (
            ThreadPoolExecutor(len(auctions)) as pool,
            progress_bar("planning", self._progress, unit=" rounds") as bar,
        ):
            self._offer(self._judge.improved(self.best, halt=self._halt))
            self._tighten(pool, 5 * rounds)
            round_s = 0.0
            while True:
                bound, spent = self.relaxation.value, self._evaluations
                logbook.record(
                    gen=len(logbook),
                    nevals=spent - logged,
                    evaluations=spent,
                    best=self._served,
                    bound=bound,
                )
                optimal_for += self._served >= bound * (1 - 1e-12)
                now = Progress(len(logbook) - 1, spent, self._elapsed_s(), stalled, self._served)
                if reason := self._reason(now, optimal_for, round_s):
                    break
                if phase >= 1 - 1e-9:
                    phase = 0.0
                    for auction in auctions:
                        auction.restart(self.relaxation, self.best)
                active = auctions[: limits.room(spent, len(auctions))]
                logged, stalled = spent, 0 if self._round(pool, active, phase) else stalled + 1
                round_s = self._elapsed_s() - now.elapsed_s
                hurried = (1 - phase) * round_s / max(self._time_left_s(), round_s)
                phase += max(1 / cycle, hurried if rounds == math.inf else 0)
                bar.set_postfix_str(f"weight {self._served:g} of at most {bound:g}", refresh=False)
                bar.update()
        return {
            "engine": "compiled",
            "evaluations": self._evaluations,
            "generations": len(logbook) - 1,
            "stop_reason": reason,
            "trace": tuple(self._trace),
            "logbook": logbook,
        }

    def _round(self, pool: Executor, auctions: list[Auction], phase: float) -> bool:
        parent, improved = self.best, False
        for child in list(
            pool.map(lambda auction: auction.round(parent, phase, self._halt), auctions)
        ):
            if self.best is not parent and child is not parent and not self._halt():
                child = self._judge.merged(self.best, child)
            improved |= self._offer(child)
        return improved

    def _reason(self, now: Progress, optimal_for: int, round_s: float) -> str | None:
        if self._interrupted():
            return "interrupted"
        reason = self._limits.reason(now) or ("time" if self._time_left_s() < round_s / 2 else None)
        if optimal_for and (reason or optimal_for > _ROUNDS_AFTER_OPTIMAL):
            return "optimal"
        return reason
