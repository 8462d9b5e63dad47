"""Turns the requests and windows that a user names into indices. Kernels do not check those."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, choice, show, whole
from ..fleet.problems.instance import Instance
from ..fleet.rules.spans import NONE

#: A request is its id, or its place in `instance.ids`.
Request = str | int


class Lookup:
    """What all drafts of an instance share. Making one loads Numba."""

    def __init__(self, instance: Instance) -> None:
        from ..engine.kernels import drafting, insertion
        from ..engine.tables.problem_data import problem_data

        self._instance = instance
        self.kernels = drafting
        self.fill = insertion.fill
        self.tables = problem_data(instance)
        self.open_from = self.tables.blocks.open_from.tolist()
        windows = instance.arrays
        #: Each window's first start, last start and duration, in ticks.
        self.ticks = windows.in_ticks(instance.grid)
        #: Each window's request, satellite and duration.
        self.window_rows = np.stack([windows.request, windows.satellite, self.ticks.duration], 1)

    @cached_property
    def _span_of(self) -> list[int]:
        spans = self.tables.spans
        narrowest_first = np.argsort(spans.exact.last_s - spans.exact.first_s, kind="stable")
        found = np.full(len(self.window_rows), NONE)
        found[spans.window[narrowest_first]] = narrowest_first
        return found.tolist()

    def span(self, window: int) -> int:
        """A window's widest span, or NONE if the window is too short or within a heavier one."""
        span_of = self._span_of
        if type(window) is not int or not 0 <= window < len(span_of):
            window = whole("window", window, 0, len(span_of) - 1)
        return span_of[window]

    def windows(self, given: ArrayLike) -> np.ndarray:
        return _indices("window", given, len(self.window_rows))

    def request(self, given: Request | np.integer) -> int:
        index = self._instance.index
        if isinstance(given, str):
            return index[choice("request", given, index)]
        if type(given) is int and 0 <= given < len(index):
            return given
        return whole("request", given, 0, len(index) - 1)

    def requests(self, given: Request | Iterable[Request]) -> np.ndarray:
        if isinstance(given, str | int | np.integer):
            return np.array([self.request(given)])
        if isinstance(given, np.ndarray):
            return _indices("request", given, len(self._instance.ids))
        numbers = [self.request(one) if isinstance(one, str) else one for one in given]
        return _indices("request", numbers, len(self._instance.ids))


def lookup_of(instance: Instance) -> Lookup:
    if "drafts" not in instance.memo:
        instance.memo["drafts"] = Lookup(instance)
    return instance.memo["drafts"]


def _indices(name: str, given: ArrayLike, count: int) -> np.ndarray:
    """One whole number or several, as an array. Each must be from 0 to `count` - 1."""
    array = np.array(given, ndmin=1)
    if array.ndim == 1 and (array.dtype.kind in "iu" or not array.size):
        array = array.astype(np.int64, copy=False)
        # Read as unsigned, a negative number is huge, so one comparison tests both ends.
        if not array.size or array.view(np.uint64).max() < count:
            return array
    raise InputError(f"a {name} is a whole number from 0 to {count - 1}, unlike in {show(given)}")
