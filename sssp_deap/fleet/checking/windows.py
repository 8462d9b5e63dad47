"""The rules of an instance with given windows."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...geometry.pointing import Pointing
from ...model.setups import setup_seconds
from ..rules.problem import WindowRules
from ..rules.window import Observation, Window
from .timeline import Fault, Timeline


def _offered(instance: WindowRules, one: Observation) -> list[int]:
    """The windows of an observation's request on its satellite."""
    if "offered" not in instance.memo:
        offered: dict[tuple[str, str], list[int]] = {}
        for n, window in enumerate(instance.windows):
            offered.setdefault((window.satellite, window.id), []).append(n)
        instance.memo["offered"] = offered
    return instance.memo["offered"].get((one.satellite, one.id), [])


def _holders(instance: WindowRules, one: Observation) -> list[int]:
    windows, snapped = instance.windows, instance.grid.snapped
    return [
        n
        for n in _offered(instance, one)
        if snapped(windows[n].open_s) <= snapped(one.start_s)
        and snapped(one.end_s) <= snapped(windows[n].close_s)
        and snapped(one.end_s - one.start_s) == windows[n].duration_s
    ]


class WindowTimeline(Timeline):
    def __init__(self, instance: WindowRules, s: int, observations: Sequence[Observation]) -> None:
        super().__init__(instance, s, observations)
        heaviest = (
            max(_holders(instance, one), key=lambda n: instance.windows[n].weight)
            for one in self.observations
        )
        self._window = window = np.fromiter(heaviest, int)
        self.pass_number = instance.arrays.pass_number[window]
        self.pointing = instance.pointing(window, self.start)
        self.setup_s = np.zeros(len(window))
        setup = instance.setups[s]
        if len(window) > 1:
            before = instance.pointing(window[:-1], self.end[:-1])
            self.setup_s[1:] = setup_seconds(setup, before, self.pointing[1:])
        if len(window) and instance.turns_first(s):
            at_rest = instance.nadir(s, self.start[:1])
            self.setup_s[:1] = setup_seconds(setup, at_rest, self.pointing[:1])

    @staticmethod
    def fault(problem: WindowRules, one: Observation) -> Fault | None:
        windows = [problem.windows[n] for n in _offered(problem, one)]
        if not windows:
            return "window", "this satellite has no window for it"
        if not (problem.grid.has(one.start_s) and problem.grid.has(one.end_s)):
            return "grid", f"not on {problem.grid}"
        if _holders(problem, one):
            return None
        nearest = min(windows, key=lambda w: max(w.open_s - one.start_s, one.end_s - w.close_s))
        if (length_s := problem.grid.snapped(one.end_s - one.start_s)) != nearest.duration_s:
            return "duration", f"lasts {length_s:.10g} s, not {nearest.duration_s} s"
        return "window", (
            f"from {one.start_s:.10g} to {one.end_s:.10g} s, it is in no window; "
            f"the nearest is from {nearest.open_s:.10g} to {nearest.close_s:.10g} s"
        )

    @property
    def leaving(self) -> Pointing:
        return self.problem.pointing(self._window, self.end)

    @cached_property
    def windows(self) -> list[Window]:
        return [self.problem.windows[n] for n in self._window]
