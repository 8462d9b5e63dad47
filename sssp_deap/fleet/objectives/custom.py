"""A user's objectives that are sums or means over the observations.

Since they say what each observation adds, searches can optimise them directly and bounds hold.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, show
from ...model.objectives import Objective, name_of
from ..problems.fleet import FleetProblem
from ..problems.instance import Instance
from ..rules.window import Observation
from ..rules.worth import WorthRule, rule_values
from .builtin import MEANS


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
        """What an observation in this window adds, at each of these starts."""
        at = instance.pointing(window, starts_s)
        return rule_values("objective", self.rule, instance.windows[window], at)

    def _total(self, instance: Instance, observations: Sequence[Observation]) -> float:
        values = []
        for observation in observations:
            span = instance.spans.span_of(observation)
            if span is None:
                raise InputError(f"{observation.id} on {observation.satellite} is in no window")
            window = instance.spans.window.item(span)
            values.append(self.values(instance, window, np.array([observation.start_s])).item())
        return math.fsum(values)


class SumOf(_OverObservations):
    """An objective to minimise: the sum over the observations of ``rule(window, at)``.

    The rule is called as a worth rule is. To maximise, negate it.
    """

    def __call__(self, problem: FleetProblem, observations: Sequence[Observation]) -> float:
        return self._total(problem.instance, observations)


class MeanOf(_OverObservations):
    """An objective to minimise: the mean over the observations of ``rule(window, at)``.

    An empty plan gets the worst value that any start gives.
    """

    def __call__(self, problem: FleetProblem, observations: Sequence[Observation]) -> float:
        instance = problem.instance
        if observations:
            return self._total(instance, observations) / len(observations)
        worst_of_spans = (
            float(self.values(instance, window, instance.spans.starts_s(span)).max())
            for span, window in enumerate(instance.spans.window.tolist())
        )
        return max(worst_of_spans, default=0.0)


def is_mean(objective: Objective) -> bool:
    """Whether the objective is a mean over the observations, which an empty plan does not have."""
    return objective in MEANS or isinstance(objective, MeanOf)
