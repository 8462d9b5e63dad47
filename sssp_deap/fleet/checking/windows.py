"""The rules of an `Instance`, whose windows are given."""

from functools import cached_property

import numpy as np

from ...geometry.pointing import Pointing
from ...model.setups import setup_seconds
from ..rules.problem import WindowRules
from ..rules.window import Observation, Observations, Window
from .timeline import Fault, Timeline


def window_fault(instance: WindowRules, observation: Observation) -> Fault | None:
    """The first rule that an observation of a known request and satellite breaks by itself."""
    windows = [instance.windows[n] for n in instance.window_index.get(observation[:2], ())]
    start_s, end_s = observation[2:]
    if not windows:
        return "window", "this satellite has no window for it"
    if not (instance.grid.has(start_s) and instance.grid.has(end_s)):
        return "grid", f"not on {instance.grid}"
    if _windows_holding(instance, observation):
        return None
    nearest = min(windows, key=lambda one: max(one.open_s - start_s, end_s - one.close_s))
    if (length_s := instance.grid.snap(end_s - start_s)) != nearest.duration_s:
        return "duration", f"lasts {length_s:.10g} s, not {nearest.duration_s} s"
    hint = f"the nearest is from {nearest.open_s:.10g} to {nearest.close_s:.10g} s"
    return "window", f"from {start_s:.10g} to {end_s:.10g} s, it is in no window; {hint}"


def _windows_holding(instance: WindowRules, observation: Observation) -> list[int]:
    windows, snap = instance.windows, instance.grid.snap
    return [
        n
        for n in instance.window_index[observation[:2]]
        if snap(windows[n].open_s) <= snap(observation.start_s)
        and snap(observation.end_s) <= snap(windows[n].close_s)
        and snap(observation.end_s - observation.start_s) == windows[n].duration_s
    ]


class WindowTimeline(Timeline):
    """A satellite of an `Instance`. An observation that is in several windows gets the heaviest."""

    problem: WindowRules

    def __init__(self, instance: WindowRules, s: int, observations: Observations) -> None:
        super().__init__(instance, s, observations)
        holding = (_windows_holding(instance, one) for one in self.observations)
        heaviest = (max(found, key=lambda n: instance.windows[n].weight) for found in holding)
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

    @property
    def leaving(self) -> Pointing:
        return self.problem.pointing(self._window, self.end)

    @cached_property
    def windows(self) -> list[Window]:
        return [self.problem.windows[n] for n in self._window]
