"""The setup rule (8) between two targets, in the forms that the searches ask for.

`a` is a start of the earlier target and `b` a start of the later one, each inside its window.
"""

from functools import cached_property

import numpy as np


class ConstantLink:
    """`b` must be at least `step` seconds after `a`."""

    def __init__(self, before: tuple[int, int], after: tuple[int, int], step: int) -> None:
        (self.first_a, self.last_a), (self.first_b, self.last_b) = before, after
        self.step = step

    def shortfall(self, a: int, b: int) -> int:
        """Seconds by which `b` is too early; zero or less if the pair is allowed."""
        return a + self.step - b

    def earliest(self, a: int) -> int:
        """The first `b` allowed after `a`; past the window if there is none."""
        return max(a + self.step, self.first_b)

    def latest(self, b: int) -> int:
        """The last `a` allowed before `b`; before the window if there is none."""
        return min(b - self.step, self.last_a)

    def before(self, b: int) -> np.ndarray:
        """Which starts `a` are allowed before `b`."""
        return np.arange(self.first_a, self.last_a + 1) <= b - self.step

    def best_before(self, values: np.ndarray) -> np.ndarray:
        """For each `b`, the least of `values` (a row per `a`) over the allowed `a`."""
        latest = np.arange(self.first_b, self.last_b + 1) - (self.step + self.first_a)
        return _prefix_least(values, np.minimum(latest, len(values) - 1))


class TableLink:
    """Any setup model. `steps[a, b]` is the least b - a, by offsets into the windows.

    Waiting can make a turn longer, so the allowed starts need not be one unbroken run.
    """

    def __init__(self, before: tuple[int, int], after: tuple[int, int], steps: np.ndarray) -> None:
        (self.first_a, self.last_a), (self.first_b, self.last_b) = before, after
        self.steps = steps
        a, b = np.ogrid[self.first_a : self.last_a + 1, self.first_b : self.last_b + 1]
        self.allowed = allowed = b - a >= steps
        past = np.maximum(a[:, 0] + steps[:, -1], self.last_b + 1)
        self._earliest = np.where(allowed.any(1), self.first_b + allowed.argmax(1), past).tolist()
        latest = self.last_a - allowed[::-1].argmax(0)
        self._latest = np.where(allowed.any(0), latest, self.first_a - 1).tolist()

    def shortfall(self, a: int, b: int) -> int:
        return a + self.steps.item(a - self.first_a, b - self.first_b) - b

    def earliest(self, a: int) -> int:
        return self._earliest[a - self.first_a]

    def latest(self, b: int) -> int:
        return self._latest[b - self.first_b]

    def before(self, b: int) -> np.ndarray:
        return self.allowed[:, b - self.first_b]

    @cached_property
    def _runs(self) -> tuple[np.ndarray, list[list[int]]]:
        """Each column's run of allowed rows from the top, and any (column, begin, end) below."""
        column, flip = np.nonzero(np.diff(self.allowed.T, prepend=False, append=False))
        runs = np.array([column[::2], flip[::2], flip[1::2]]).T
        top = runs[runs[:, 1] == 0]
        prefix = np.full(self.allowed.shape[1], -1)
        prefix[top[:, 0]] = top[:, 2] - 1
        return prefix, runs[runs[:, 1] > 0].tolist()

    def best_before(self, values: np.ndarray) -> np.ndarray:
        prefix, others = self._runs
        best = _prefix_least(values, prefix)
        for column, begin, end in others:
            best[column] = np.minimum(best[column], values[begin:end].min(axis=0))
        return best


Link = ConstantLink | TableLink


def _prefix_least(values: np.ndarray, last_row: np.ndarray) -> np.ndarray:
    best = np.minimum.accumulate(values, axis=0)[np.maximum(last_row, 0)]
    best[last_row < 0] = np.inf
    return best
