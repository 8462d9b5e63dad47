"""The Python side of `kernels.setup_callback`, which runs a user's setup model for the kernels.

A question is about the turn from span `a` to span `b`. Starts are in ticks.
"""

import ctypes
import math
import threading
from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from ...fleet.problems.instance import Instance
from ...fleet.rules.spans import NONE
from ...geometry.pointing import Pointing
from ...model.setups import TOLERANCE_S, setup_seconds
from ..kernels import setup_callback as protocol
from ..kernels.setup_callback import BLOCK_COLUMNS, BLOCK_ROWS, NEVER
from ..pausing import never
from .worths import require_few_starts

#: There is room for 256 MB of answers, and for their keys. Memory is taken only as it is filled.
_MOST_ROWS, _SLOTS = 2**25, 2**20
#: The longest setup is estimated from this many pairs of observations.
_SAMPLES = 4000
_Answer: TypeAlias = "ctypes._Pointer[ctypes.c_double]"
_SIGNATURE = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 5, ctypes.POINTER(ctypes.c_double))


class _Pending(threading.local):
    error: BaseException | None = None


def _interrupt(*_: int) -> float:
    """A question goes unanswered only if a Ctrl-C came just as the callback was entered."""
    raise KeyboardInterrupt


class SetupCallback:
    """Answers the kernels' questions, through a C function pointer at `address`.

    An error in the model cannot pass through a kernel, so it is kept for `raise_pending`. Until
    then, the thread that met it gets NONE for every answer. Other threads are not affected.
    """

    def __init__(self, instance: Instance, spans: np.ndarray, needed: bool) -> None:
        if needed and instance.grid.is_fine:
            require_few_starts(instance, "a setup model of your own")
        self._instance, self._spans = instance, spans
        self.keys = np.full((_SLOTS if needed else 1, 2), NONE, np.int64)
        self.answers = np.zeros((_MOST_ROWS if needed else 1, 4), np.uint16)
        self._table_count = self._row_count = 0
        self._lock = threading.Lock()
        self._pending = _Pending()
        #: Once this returns True, no more tables are made.
        self.halt: Callable[[], bool] = never
        self._attitudes = lru_cache(20_000)(self._attitudes_of)
        self._handlers: dict[int, Callable[[int, int, int, int], float]] = {
            protocol.TABULATE: self._tabulate,
            protocol.EARLIEST: lru_cache(200_000)(self._earliest),
            protocol.SETUP: lru_cache(200_000)(self._setup_s),
            protocol.UNANSWERED: _interrupt,
        }
        if needed:  # compile this now, and not in the middle of a kernel's question
            protocol.publish(self.keys[:1].copy(), 0, 0)
        self._callback = _SIGNATURE(self._respond)
        self.address = ctypes.cast(self._callback, ctypes.c_void_p).value or 0

    def raise_pending(self) -> None:
        error, self._pending.error = self._pending.error, None
        if error is not None:
            raise error

    def estimate_reach(self, satellite: int) -> int:
        """Estimate the longest setup, in ticks, from a sample of neighbouring observations."""
        instance = self._instance
        rng = np.random.default_rng(0)
        ticks = instance.spans.exact_ticks
        begin, end = instance.spans.begin[satellite : satellite + 2]
        before = rng.integers(begin, end, _SAMPLES)
        after = np.clip(before + rng.integers(-20, 21, _SAMPLES), begin, end - 1)
        ends = rng.integers(ticks.first[before], ticks.last[before] + 1) + ticks.duration[before]
        starts = rng.integers(ticks.first[after], ticks.last[after] + 1)
        end_s, start_s = instance.grid.seconds([ends, starts])
        leaving = instance.pointing(instance.spans.window[before], end_s)
        arriving = instance.pointing(instance.spans.window[after], start_s)
        seconds = setup_seconds(instance.setups[satellite], leaving, arriving)
        longest_s = seconds[seconds < instance.duration_s].max(initial=0)
        return math.ceil(longest_s / instance.step_s) + 1

    def _respond(
        self, question: int, a: int, start_a: int, b: int, start_b: int, answer: _Answer
    ) -> None:
        try:
            has_failed = self._pending.error is not None
            answer[0] = NONE if has_failed else self._handlers[question](a, start_a, b, start_b)
        except BaseException as error:
            self._pending.error = error
            answer[0] = NONE

    def _attitudes_of(self, span: int) -> Pointing:
        """A span's attitude at each tick, from its first start to its last end."""
        first, last, duration = self._spans[["first", "last", "duration"]][span].tolist()
        time_s = self._instance.grid.seconds(np.arange(first, last + duration + 1))
        return self._instance.pointing(self._instance.spans.window[span], time_s)

    def _seconds(self, a: int, starts_a: range, b: int, starts_b: range) -> np.ndarray:
        """The setup times, with a row for each start of `a` and a column for each of `b`."""
        satellite, first_b = self._spans["satellite"][b], self._spans["first"][b]
        after = self._attitudes(b)[None, starts_b.start - first_b : starts_b.stop - first_b]
        if a >= len(self._instance.spans):  # `b` is its satellite's first observation
            before = self._instance.nadir(satellite, after.time_s)
        else:
            offset = self._spans["duration"][a] - self._spans["first"][a]
            before = self._attitudes(a)[starts_a.start + offset : starts_a.stop + offset, None]
        return setup_seconds(self._instance.setups[satellite], before, after)

    def _fits(self, a: int, starts_a: range, starts_b: range, seconds: np.ndarray) -> np.ndarray:
        step_s = self._instance.step_s
        end_s = (np.arange(starts_a.start, starts_a.stop) + self._spans["duration"][a]) * step_s
        start_s = np.arange(starts_b.start, starts_b.stop) * step_s + TOLERANCE_S
        return seconds + end_s[:, None] <= start_s

    def _setup_s(self, a: int, start_a: int, b: int, start_b: int) -> float:
        return self._seconds(a, range(start_a, start_a + 1), b, range(start_b, start_b + 1)).item()

    def _earliest(self, a: int, start_a: int, b: int, not_before: int) -> float:
        starts_a = range(start_a, start_a + 1)
        end = self._spans["last"][b] + 1
        for begin in range(not_before, end, BLOCK_COLUMNS):
            starts_b = range(begin, min(begin + BLOCK_COLUMNS, end))
            fits = self._fits(a, starts_a, starts_b, self._seconds(a, starts_a, b, starts_b))
            if fits.any():
                return begin + int(fits.argmax())
        return NONE

    def _tabulate(self, a: int, block: int, b: int, origin: int) -> float:
        """Store the table for a block of `a`'s starts. Returns its first row, or NONE."""
        has_rows = self._row_count + BLOCK_ROWS <= len(self.answers)
        has_slots = 2 * self._table_count <= len(self.keys)
        if not has_rows or not has_slots or self.halt():
            return NONE
        table = self._table(a, block, b, origin)
        key = protocol.key_of(len(self._spans), a, b, block)
        with self._lock:
            row = self._row_count
            if row + len(table) > len(self.answers):
                return NONE
            self.answers[row : row + len(table)] = table
            protocol.publish(self.keys, key, row)
            self._row_count += len(table)
            self._table_count += 1
        return row

    def _table(self, a: int, block: int, b: int, origin: int) -> np.ndarray:
        """For each start of `a` in a block, which starts of `b` from `origin` on can follow it."""
        before, last_b = self._spans[a], self._spans["last"][b]
        begin = before["first"] + block * BLOCK_ROWS
        starts_a = range(begin, min(begin + BLOCK_ROWS, before["last"] + 1))
        starts_b = range(origin, min(origin + BLOCK_COLUMNS, last_b + 1))
        seconds = self._seconds(a, starts_a, b, starts_b)
        fits = self._fits(a, starts_a, starts_b, seconds)
        rows = np.arange(len(fits))
        first = fits.argmax(axis=1)
        table = np.empty((len(fits), 4), np.int64)
        table[:, protocol.SETUP_TENTHS] = np.minimum(10 * seconds[rows, first], NEVER)
        first = np.where(fits[rows, first], first, NEVER)
        table[:, protocol.FIRST] = first
        unbroken = np.count_nonzero(fits, axis=1) == len(starts_b) - first
        table[:, protocol.SURE] = np.where(unbroken, first, NEVER)
        # WAITING is the earliest start of `b` if `a` may wait. Starts outside the table might fit.
        outside = BLOCK_COLUMNS if starts_b.stop <= last_b else NEVER
        if starts_a.stop <= before["last"] and starts_a.stop + before["duration"] <= last_b:
            outside = min(outside, max(0, starts_a.stop + before["duration"] - origin))
        table[:, protocol.WAITING] = np.minimum.accumulate(np.minimum(first, outside)[::-1])[::-1]
        return table
