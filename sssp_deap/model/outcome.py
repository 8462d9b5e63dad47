"""The statistics of a search, which every kind of result carries."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypedDict

from deap import tools

from .summary import Row, Scalar, printable

#: Evaluations, seconds and best value, at each improvement.
Trace = tuple[tuple[int, float, float], ...]


class RunStats(TypedDict, total=False):
    """The fields of an `Outcome`, as keywords for the functions that build results."""

    algorithm: str
    seed: int | None
    engine: str | None
    evaluations: int | None
    generations: int
    fitness: float | None
    stop_reason: str | None
    elapsed_s: float
    trace: Trace
    logbook: tools.Logbook
    recorded: Mapping[str, Scalar] | None


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What every search reports about itself. Results, fronts and plans all have these fields.

    Attributes
    ----------
    stop_reason
        "stall", "generations", "evaluations", "time", "rule" (the user's own), "optimal",
        "interrupted", or None where nothing was searched.
    evaluations
        None if they could not be counted.
    fitness
        What your own `evaluate` gave the schedule in a sweep, if that is not the value.
    trace
        Evaluations, seconds and best value, at each improvement.
    recorded
        What your own function recorded in a sweep or a `run`, if anything.
    """

    algorithm: str
    seed: int | None = None
    engine: str | None = None
    evaluations: int | None = 0
    generations: int = 0
    fitness: float | None = None
    stop_reason: str | None = None
    elapsed_s: float = field(default=0.0, compare=False)
    trace: Trace = field(default=(), compare=False, repr=False)
    logbook: tools.Logbook = field(default_factory=tools.Logbook, compare=False, repr=False)
    recorded: Mapping[str, Scalar] | None = field(default=None, compare=False, repr=False)

    def _named(self, *names: str) -> Row:
        """A row of these attributes, with those that every outcome has before and after them."""
        columns = ["algorithm", "seed", "engine", *names]
        if self.fitness is not None:
            columns.append("fitness")
        columns += ["evaluations", "generations", "stop_reason", "elapsed_s"]
        return {name: getattr(self, name) for name in columns}

    def _title(self, scenario: str) -> str:
        seed = "" if self.seed is None else f", seed {self.seed}"
        return printable(f"{scenario}: {self.algorithm}{seed}")

    def _effort(self) -> list[str]:
        """The printed line on what the search spent, or no line if nothing was counted."""
        if not self.evaluations:
            return []
        spent = f"{self.evaluations:,} evaluations in {self.elapsed_s:.3g} s"
        return [f"{spent}; stopped on: {self.stop_reason}"]
