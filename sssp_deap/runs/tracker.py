"""Count evaluations and keep the best of all that were scored."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

import moocore
import numpy as np

from ..model.objectives import PENALTY

Evaluate = Callable[[Any], tuple[float, ...]]


class BestTracker:
    """Wraps `evaluate` for one objective. `sense` is -1 to minimise and 1 to maximise.

    `members` holds the best, as `keep` copies it.
    """

    def __init__(
        self, evaluate: Evaluate, sense: float = -1.0, keep: Callable[[Any], Any] = list
    ) -> None:
        self._evaluate, self._sense, self._keep = evaluate, sense, keep
        self._began = time.perf_counter()
        self.evaluations = self.improvements = 0
        self.forget()

    def forget(self) -> None:
        """Drop what was found. What was spent stands."""
        self.best = -self._sense * math.inf
        self.members: list[Any] = []
        self.trace: list[tuple[int, float, float]] = []

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._began

    def evaluate(self, individual: Any) -> tuple[float, ...]:
        values = self._evaluate(individual)
        self.evaluations += 1
        self.offer(individual, values)
        return values

    def offer(self, individual: Any, values: Sequence[float], traced: float | None = None) -> None:
        """Rank it by `values`. The trace shows `traced`, if that is another value."""
        if (values[0] - self.best) * self._sense > 0 and abs(values[0]) < PENALTY:
            self.members, self.best = [self._keep(individual)], values[0]
            self.improvements += 1
            shown = values[0] if traced is None else traced
            self.trace.append((self.evaluations, self.elapsed_s, shown))

    def settle(self) -> None:
        """Bring `best` and `members` up to date."""

    def outcome(self) -> dict[str, Any]:
        """The fields of an Outcome that the meter knows."""
        spent = {"evaluations": self.evaluations, "elapsed_s": self.elapsed_s}
        return {"engine": "deap", "trace": tuple(self.trace), **spent}


class FrontTracker(BestTracker):
    """The same for several objectives: keeps every non-dominated point. `best` is hypervolume.

    Whatever the algorithm, it is traced every 10 evaluations up to 100, and then every 100.
    """

    def __init__(
        self,
        evaluate: Evaluate,
        senses: Sequence[float],
        reference: Sequence[float],
        keep: Callable[[Any], Any] = list,
    ) -> None:
        self._maximise, self._reference = [sense > 0 for sense in senses], reference
        super().__init__(evaluate, 1.0, keep)

    def forget(self) -> None:
        super().forget()
        self._points = np.empty((0, len(self._maximise)))
        self._fresh: list[Sequence[float]] = []

    def offer(self, individual: Any, values: Sequence[float], traced: float | None = None) -> None:
        if abs(sum(values)) < PENALTY > abs(values[0]):
            self.members.append(self._keep(individual))
            self._fresh.append(values)
        if self.evaluations % (10 if self.evaluations < 100 else 100) == 0:
            self._trace()

    @property
    def points(self) -> np.ndarray:
        """Those of `members`."""
        self.settle()
        return self._points

    def _trace(self) -> None:
        self.settle()
        if self.members and (not self.trace or self.trace[-1][2] != self.best):
            self.trace.append((self.evaluations, self.elapsed_s, self.best))

    def settle(self) -> None:
        if not self._fresh:
            return
        known = len(self._points)
        points, self._fresh = np.vstack([self._points, self._fresh]), []
        distinct = np.sort(np.unique(points, axis=0, return_index=True)[1])
        keep = distinct[moocore.is_nondominated(points[distinct], maximise=self._maximise)]
        self._points, self.members = points[keep], [self.members[k] for k in keep]
        if keep[-1] >= known:
            self.improvements += 1
            volume = moocore.hypervolume(self._points, self._reference, maximise=self._maximise)
            self.best = float(volume)

    def outcome(self) -> dict[str, Any]:
        self._trace()
        return super().outcome()
