"""The book-keeping of one run, so that each algorithm is only its own steps."""

import math
from collections.abc import Sequence
from typing import Any

from deap import tools

from ..model.objectives import PENALTY
from .stopping import Limits, Progress
from .tracker import BestTracker


def _mean(values: Sequence[float]) -> float:
    feasible = [value for value in values if value < PENALTY]
    return math.fsum(feasible) / len(feasible) if feasible else math.nan


def default_statistics() -> tools.Statistics:
    """`min` and `avg` of a population whose one objective has weight -1."""
    stats = tools.Statistics(lambda individual: -individual.fitness.wvalues[0])
    stats.register("min", min)
    stats.register("avg", _mean)
    return stats


def new_logbook(*statistics: str) -> tools.Logbook:
    logbook = tools.Logbook()
    logbook.header = list(dict.fromkeys(["gen", "nevals", "evaluations", "best", *statistics]))
    return logbook


class Run:
    """Scores individuals within the budget, keeps the Logbook, and says when to stop."""

    def __init__(
        self, tracker: BestTracker, limits: Limits, stats: Any = None, halloffame: Any = None
    ):
        self.tracker, self.limits, self.stats, self.halloffame = tracker, limits, stats, halloffame
        self.logbook = new_logbook(*(stats.fields if stats is not None else ()))
        self.stop_reason: str | None = None
        self._logged = self._improvements = self._stalled = 0

    def room(self, wanted: int) -> int:
        """How many of `wanted` more evaluations the budget allows."""
        return self.limits.room(self.tracker.evaluations, wanted)

    @property
    def is_spent(self) -> bool:
        """Whether to stop at once, even within a generation."""
        return self.limits.hard_reason(self.tracker.evaluations, self.tracker.elapsed_s) is not None

    def score(self, individuals: list[Any]) -> list[Any]:
        for individual in individuals:
            individual.fitness.values = self.tracker.evaluate(individual)
        return individuals

    def goes_on(self, population: list[Any]) -> bool:
        """Log a finished generation and apply the stopping rules (step F)."""
        tracker, generation = self.tracker, len(self.logbook)
        tracker.settle()
        self._stalled = 0 if tracker.improvements > self._improvements else self._stalled + 1
        if self.halloffame is not None:
            self.halloffame.update(population)
        ours = {
            "gen": generation,
            "nevals": tracker.evaluations - self._logged,
            "evaluations": tracker.evaluations,
            "best": tracker.best,
        }
        theirs = self.stats.compile(population) if self.stats is not None else {}
        self.logbook.record(**ours | theirs)
        self._logged, self._improvements = tracker.evaluations, tracker.improvements
        now = Progress(
            generation, tracker.evaluations, tracker.elapsed_s, self._stalled, tracker.best
        )
        self.stop_reason = self.limits.reason(now)
        return self.stop_reason is None

    def outcome(self) -> dict[str, Any]:
        """The fields of an Outcome that the run decides."""
        return self.tracker.outcome() | {
            "generations": len(self.logbook) - 1,
            "stop_reason": self.stop_reason,
            "logbook": self.logbook,
        }
