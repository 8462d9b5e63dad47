"""Count evaluations and keep the best of all that were scored."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

import moocore
import numpy as np

from ..model.objectives import PENALTY

Evaluate = Callable[[Any], tuple[float, ...]]


class Meter:
    """Wraps `evaluate` for one objective. `sense` is -1 to minimise and 1 to maximise."""

    def __init__(self, evaluate: Evaluate, sense: float = -1.0) -> None:
        self._evaluate, self._sense, self._began = evaluate, sense, time.perf_counter()
        self.evaluations = self.improvements = 0
        self.best = -sense * math.inf
        self.genes: list[Any] | None = None
        self.trace: list[tuple[int, float, float]] = []

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._began

    def evaluate(self, individual: Any) -> tuple[float, ...]:
        values = self._evaluate(individual)
        self.evaluations += 1
        if (values[0] - self.best) * self._sense > 0 and abs(values[0]) < PENALTY:
            self.genes = list(individual)
            self._improved(values[0])
        return values

    def _improved(self, best: float) -> None:
        self.best = best
        self.improvements += 1
        self.trace.append((self.evaluations, self.elapsed_s, best))

    def settle(self) -> None:
        """Bring `best` up to date."""

    def outcome(self) -> dict[str, Any]:
        """The fields of an Outcome that the meter knows."""
        self.settle()
        spent = {"evaluations": self.evaluations, "elapsed_s": self.elapsed_s}
        return {"engine": "deap", "trace": tuple(self.trace), **spent}


class FrontMeter(Meter):
    """The same for several objectives: keeps every non-dominated point. `best` is hypervolume."""

    _BATCH = 100

    def __init__(
        self, evaluate: Evaluate, senses: Sequence[float], reference: Sequence[float] | None
    ) -> None:
        super().__init__(evaluate, 1.0)
        self._maximise, self._reference = [sense > 0 for sense in senses], reference
        self.points = np.empty((0, len(senses)))
        self.members: list[list[Any]] = []
        self._fresh: list[tuple[float, ...]] = []

    def evaluate(self, individual: Any) -> tuple[float, ...]:
        values = self._evaluate(individual)
        self.evaluations += 1
        if abs(values[0]) < PENALTY:
            self.members.append(list(individual))
            self._fresh.append(values)
            if len(self._fresh) >= self._BATCH:
                self.settle()
        return values

    def settle(self) -> None:
        if not self._fresh:
            return
        known = len(self.points)
        points, self._fresh = np.vstack([self.points, self._fresh]), []
        distinct = np.sort(np.unique(points, axis=0, return_index=True)[1])
        keep = distinct[moocore.is_nondominated(points[distinct], maximise=self._maximise)]
        self.points, self.members = points[keep], [self.members[k] for k in keep]
        if keep[-1] >= known:
            volume = math.nan
            if self._reference is not None:
                volume = moocore.hypervolume(self.points, self._reference, maximise=self._maximise)
            self._improved(float(volume))
