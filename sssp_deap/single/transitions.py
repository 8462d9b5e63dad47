"""The setup rule (8) between two consecutive targets, in the forms that the searches need.

`a` is a start of the earlier target and `b` a start of the later one, each inside its window.
"""

from functools import cached_property

import numpy as np


class ConstantTransition:
    """For a constant setup: `b` must be at least `step` seconds after `a`."""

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

    def allowed_before(self, b: int) -> np.ndarray:
        """Which starts `a` are allowed before `b`."""
        return np.arange(self.first_a, self.last_a + 1) <= b - self.step

    def least_before(self, values: np.ndarray) -> np.ndarray:
        """For each `b`, the least of `values` (a row per `a`) over the allowed `a`."""
        latest = np.arange(self.first_b, self.last_b + 1) - (self.step + self.first_a)
        return _prefix_least(values, np.minimum(latest, len(values) - 1))


class TableTransition:
    """The same for any setup model. `steps` has the least b - a, by offsets into the two windows.

    Waiting can make a turn longer, so the allowed starts need not be one unbroken run.
    """

    def __init__(self, before: tuple[int, int], after: tuple[int, int], steps: np.ndarray) -> None:
        (self.first_a, self.last_a), (self.first_b, self.last_b) = before, after
        self.steps = steps
        a, b = np.ogrid[self.first_a : self.last_a + 1, self.first_b : self.last_b + 1]
        self.allowed = allowed = b - a >= steps
        earliest = self.first_b + allowed.argmax(axis=1)
        past_window = np.maximum(a[:, 0] + steps[:, -1], self.last_b + 1)
        self._earliest = np.where(allowed.any(axis=1), earliest, past_window).tolist()
        latest = self.last_a - allowed[::-1].argmax(axis=0)
        self._latest = np.where(allowed.any(axis=0), latest, self.first_a - 1).tolist()

    def shortfall(self, a: int, b: int) -> int:
        return a + self.steps.item(a - self.first_a, b - self.first_b) - b

    def earliest(self, a: int) -> int:
        return self._earliest[a - self.first_a]

    def latest(self, b: int) -> int:
        return self._latest[b - self.first_b]

    def allowed_before(self, b: int) -> np.ndarray:
        return self.allowed[:, b - self.first_b]

    @cached_property
    def _runs(self) -> tuple[np.ndarray, list[list[int]]]:
        """The runs of allowed rows in each column.

        Returns the last row of each run from row 0 (or -1), and the others as (column, begin, end).
        """
        column, edge = np.nonzero(np.diff(self.allowed.T, prepend=False, append=False))
        column, begin, end = column[::2], edge[::2], edge[1::2]
        is_prefix = begin == 0
        last_row = np.full(self.allowed.shape[1], -1)
        last_row[column[is_prefix]] = end[is_prefix] - 1
        return last_row, np.column_stack([column, begin, end])[~is_prefix].tolist()

    def least_before(self, values: np.ndarray) -> np.ndarray:
        last_row, other_runs = self._runs
        least = _prefix_least(values, last_row)
        for column, begin, end in other_runs:
            least[column] = np.minimum(least[column], values[begin:end].min(axis=0))
        return least


Transition = ConstantTransition | TableTransition


def _prefix_least(values: np.ndarray, last_row: np.ndarray) -> np.ndarray:
    """The least of `values` down to each of these rows, or infinity for a negative row."""
    least = np.minimum.accumulate(values, axis=0)[np.maximum(last_row, 0)]
    least[last_row < 0] = np.inf
    return least
