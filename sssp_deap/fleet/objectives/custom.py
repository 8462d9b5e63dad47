"""Objectives of the user's that say what each observation adds, so that searches can price them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, show
from ...model.objectives import name_of
from ..problems.fleet import FleetProblem
from ..problems.instance import Instance
from ..rules.window import Observation
from ..rules.worth import WorthRule, rule_values


@dataclass(frozen=True)
class _OverObservations:
    rule: WorthRule

    def __post_init__(self) -> None:
        if not callable(self.rule):
            raise InputError(f"{type(self).__name__} takes f(window, at), not {show(self.rule)}")

    @property
    def __name__(self) -> str:
        return name_of(self.rule)

    def values(self, instance: Instance, window: int, starts_s: np.ndarray) -> np.ndarray:
        at = instance.pointing(window, starts_s)
        return rule_values("objective", self.rule, instance.windows[window], at)

    def _total(self, instance: Instance, observations: Sequence[Observation]) -> float:
        values = []
        for one in observations:
            if (span := instance.spans.holding(one)) is None:
                raise InputError(f"{one.id} on {one.satellite} is in no window")
            window = instance.spans.window.item(span)
            values.append(self.values(instance, window, np.array([one.start_s])).item())
        return math.fsum(values)


class SumOf(_OverObservations):
    """An objective to minimise: the sum over the observations of ``rule(window, at)``.

    The rule is called as a worth rule is. To maximise, turn its sign.
    """

    def __call__(self, problem: FleetProblem, observations: Sequence[Observation]) -> float:
        return self._total(problem.instance, observations)


class MeanOf(_OverObservations):
    """The same for their mean. An empty plan counts as the worst that any start gives."""

    def __call__(self, problem: FleetProblem, observations: Sequence[Observation]) -> float:
        instance = problem.instance
        if observations:
            return self._total(instance, observations) / len(observations)
        windows = instance.spans.window.tolist()
        values = (
            self.values(instance, window, instance.spans.starts_s(span))
            for span, window in enumerate(windows)
        )
        return max((float(one.max()) for one in values), default=0.0)


def is_mean(objective: object) -> bool:
    """Such an objective has no value of its own for an empty plan."""
    return objective in ("turnaround", "quality", "delay") or isinstance(objective, MeanOf)
