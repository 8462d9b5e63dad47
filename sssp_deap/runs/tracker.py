"""Counting evaluations, and keeping the best of all that were evaluated."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import numpy as np

from ..model.indicators import hypervolume, is_nondominated
from ..model.objectives import PENALTY
from ..model.outcome import RunStats
from .stopping import Progress

#: A value for each objective.
Values = Sequence[float]
Evaluate = Callable[..., Values]
#: What is kept of an individual.
Kept = TypeVar("Kept")


class BestTracker(Generic[Kept]):
    """Wraps `evaluate` for one objective. `sense` is -1 to minimise and 1 to maximise.

    `members` holds the best individual, as `keep` copies it.
    """

    def __init__(self, evaluate: Evaluate, keep: Callable[..., Kept], sense: float = -1.0) -> None:
        self._evaluate = evaluate
        self._keep = keep
        self._sense = sense
        self._began = time.perf_counter()
        self.evaluations = self.improvements = 0
        self._stalled = self._earlier_improvements = 0
        self.reset()

    def reset(self) -> None:
        """Drop what was found. The evaluations and the time that were spent still count."""
        self.best = -self._sense * math.inf
        self.members: list[Kept] = []
        self.trace: list[tuple[int, float, float]] = []

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._began

    def evaluate(self, individual: object) -> Values:
        values = self._evaluate(individual)
        self.evaluations += 1
        self.offer(individual, values)
        return values

    def offer(self, individual: object, values: Values, traced: float | None = None) -> None:
        """Keep it if it is the best so far. The trace shows `traced`, if that is given."""
        if (values[0] - self.best) * self._sense > 0 and abs(values[0]) < PENALTY:
            self.members = [self._keep(individual)]
            self.best = values[0]
            self.improvements += 1
            shown = values[0] if traced is None else traced
            self.trace.append((self.evaluations, self.elapsed_s, shown))

    def end_generation(self, generation: int) -> Progress:
        self._stalled = 0 if self.improvements > self._earlier_improvements else self._stalled + 1
        self._earlier_improvements = self.improvements
        return Progress(generation, self.evaluations, self.elapsed_s, self._stalled, self.best)

    def flush(self) -> None:
        """Bring `best` and `members` up to date. For one objective they always are."""

    def stats(self, algorithm: str, seed: int) -> RunStats:
        return RunStats(
            algorithm=algorithm,
            seed=seed,
            engine="deap",
            trace=tuple(self.trace),
            evaluations=self.evaluations,
            elapsed_s=self.elapsed_s,
        )


class FrontTracker(BestTracker[Kept]):
    """The same for several objectives: an archive of non-dominated points, with its hypervolume.

    Whatever the algorithm, it is traced every 10 evaluations up to 100, and then every 100.
    """

    def __init__(
        self, evaluate: Evaluate, keep: Callable[..., Kept], senses: Values, reference: Values
    ) -> None:
        self._maximise = [sense > 0 for sense in senses]
        self._reference = reference
        super().__init__(evaluate, keep, sense=1.0)

    def reset(self) -> None:
        super().reset()
        self._points = np.empty((0, len(self._maximise)))
        #: The values of the last members, which have not yet been compared with the others.
        self._pending: list[Values] = []

    def offer(self, individual: object, values: Values, traced: float | None = None) -> None:
        # The sum is there to catch NaN too. Penalties of opposite signs would cancel in it.
        if abs(values[0]) < PENALTY and abs(sum(values)) < PENALTY:
            self.members.append(self._keep(individual))
            self._pending.append(values)
        interval = 10 if self.evaluations < 100 else 100
        if self.evaluations % interval == 0:
            self._trace()

    @property
    def points(self) -> np.ndarray:
        """The values of `members`."""
        self.flush()
        return self._points

    def _trace(self) -> None:
        self.flush()
        if self.members and (not self.trace or self.trace[-1][2] != self.best):
            self.trace.append((self.evaluations, self.elapsed_s, self.best))

    def flush(self) -> None:
        if not self._pending:
            return
        first_new = len(self._points)
        points = np.vstack([self._points, self._pending])
        self._pending = []
        distinct = np.sort(np.unique(points, axis=0, return_index=True)[1])
        kept = distinct[is_nondominated(points[distinct], self._maximise)]
        self._points = points[kept]
        self.members = [self.members[k] for k in kept]
        if kept[-1] >= first_new:
            self.improvements += 1
            self.best = hypervolume(self._points, self._reference, self._maximise)

    def stats(self, algorithm: str, seed: int) -> RunStats:
        self._trace()
        return super().stats(algorithm, seed)
