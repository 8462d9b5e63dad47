"""The bookkeeping of a generational loop, so that an algorithm has only its own steps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

from deap import base, tools

from ..model.objectives import PENALTY
from ..model.outcome import RunStats
from .stopping import Limits
from .tracker import BestTracker


class Scored(Protocol):
    """An individual of any class, with a DEAP fitness."""

    fitness: base.Fitness


ScoredT = TypeVar("ScoredT", bound=Scored)


def _mean_of_feasible(values: Sequence[float]) -> float:
    feasible = [value for value in values if value < PENALTY]
    return math.fsum(feasible) / len(feasible) if feasible else math.nan


def default_statistics() -> tools.Statistics:
    """`min` and `avg` of a population whose one objective has weight -1."""
    stats = tools.Statistics(lambda individual: -individual.fitness.wvalues[0])
    stats.register("min", min)
    stats.register("avg", _mean_of_feasible)
    return stats


def new_logbook(*statistics: str) -> tools.Logbook:
    logbook = tools.Logbook()
    logbook.header = list(dict.fromkeys(["gen", "nevals", "evaluations", "best", *statistics]))
    return logbook


@dataclass
class Run:
    """Evaluates individuals within the budget, keeps the Logbook, and says when to stop."""

    tracker: BestTracker
    limits: Limits
    statistics: tools.Statistics | None = None
    halloffame: tools.HallOfFame | None = None

    def __post_init__(self) -> None:
        self._logbook = new_logbook(*(() if self.statistics is None else self.statistics.fields))
        self._stop_reason: str | None = None
        self._logged = 0

    def room(self, wanted: int) -> int:
        """How many of `wanted` more evaluations the budget allows."""
        return self.limits.room(self.tracker.evaluations, wanted)

    @property
    def is_spent(self) -> bool:
        """Whether to stop at once, even within a generation."""
        return self.limits.hard_reason(self.tracker.evaluations, self.tracker.elapsed_s) is not None

    def score(self, individuals: list[ScoredT]) -> list[ScoredT]:
        for individual in individuals:
            individual.fitness.values = self.tracker.evaluate(individual)
        return individuals

    def goes_on(self, population: Sequence[object]) -> bool:
        """Log a finished generation, and apply the stopping rules (step F)."""
        tracker = self.tracker
        generation = len(self._logbook)
        tracker.flush()
        if self.halloffame is not None:
            self.halloffame.update(population)
        row: dict[str, float] = {"gen": generation, "nevals": tracker.evaluations - self._logged}
        row |= {"evaluations": tracker.evaluations, "best": tracker.best}
        if self.statistics is not None:
            row |= self.statistics.compile(population)
        self._logbook.record(**row)
        self._logged = tracker.evaluations
        self._stop_reason = self.limits.reason(tracker.end_generation(generation))
        return self._stop_reason is None

    def stats(self, algorithm: str, seed: int) -> RunStats:
        return self.tracker.stats(algorithm, seed) | RunStats(
            generations=len(self._logbook) - 1, stop_reason=self._stop_reason, logbook=self._logbook
        )
