"""One satellite's observations in order of time, and the rules common to both kinds of problem."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import groupby

import numpy as np

from ...geometry.pointing import Pointing
from ...model.setups import TOLERANCE_S
from ...model.verdict import Violation
from ...times import iso
from ..rules.budget import Budget
from ..rules.downlink import Contact
from ..rules.problem import ProblemRules
from ..rules.window import Observations, Window
from ..rules.worth import worth_at
from .memory import MemoryCurve

#: A fault is the name of a broken rule, and the reason in words.
Fault = tuple[str, str]


def describe_time(problem: ProblemRules, time_s: float) -> str:
    dated = f" ({iso(problem.start, time_s)})" if problem.start else ""
    return f"second {time_s:.10g}{dated}"


class Timeline(ABC):
    """One satellite's part of a plan. Each observation in it must be valid by itself."""

    #: The attitude at each start, the setup before each observation, and the pass that it is in.
    pointing: Pointing
    setup_s: np.ndarray
    pass_number: np.ndarray

    def __init__(self, problem: ProblemRules, s: int, observations: Observations) -> None:
        self.problem = problem
        self.satellite, self.memory = problem.satellites[s], problem.memories[s]
        self.contacts: list[Contact] = []
        self.observations = sorted(observations, key=lambda one: one.start_s)
        self.request = np.array([problem.index[one.id] for one in self.observations], int)
        self.start = np.array([one.start_s for one in self.observations], float)
        self.end = np.array([one.end_s for one in self.observations], float)

    @property
    @abstractmethod
    def windows(self) -> list[Window]:
        """The window of each observation."""

    @property
    @abstractmethod
    def leaving(self) -> Pointing:
        """The attitude at each end."""

    @property
    def energy_wh(self) -> float:
        """The energy used over the horizon, with no credit for charging."""
        return 0.0

    @cached_property
    def worth(self) -> list[float]:
        """What each observation earns by itself."""
        return [
            worth_at(self.problem.worth, window, self.pointing[k : k + 1], self.problem.grid).item()
            for k, window in enumerate(self.windows)
        ]

    @cached_property
    def memory_curve(self) -> MemoryCurve:
        assert self.memory is not None
        horizon_s = self.problem.duration_s
        return MemoryCurve(self.memory, self.start, self.end, self.contacts, horizon_s)

    @cached_property
    def delivered_s(self) -> np.ndarray:
        """When each image is down, or NaN if it never is. With no memory, it is down at once."""
        return self.memory_curve.delivered_s if self.memory else self.end

    @cached_property
    def counts(self) -> np.ndarray:
        """Whether each observation counts towards the scores."""
        return ~(np.isnan(self.delivered_s) & self.problem.delivered_only)

    def users_of(self, budget: Budget) -> Iterable[int]:
        """The places of the observations that may use any of a budget."""
        if (names := budget.only_users) is None:
            return range(len(self.observations))
        named = (k for name in names for k in self._places_of.get(name, ()))
        return sorted({*named, *self._with_own_uses})

    @cached_property
    def _places_of(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for k, observation in enumerate(self.observations):
            places.setdefault(observation.id, []).append(k)
        return places

    @cached_property
    def _with_own_uses(self) -> list[int]:
        return [k for k, window in enumerate(self.windows) if window.uses]

    def format_time(self, time_s: float) -> str:
        return iso(self.problem.start, time_s) if self.problem.start else f"{time_s:g} s"

    def violation(self, rule: str, k: int, reason: str) -> Violation:
        satellite, name, start_s, _ = self.observations[k]
        message = f"{name} on {satellite} at {self.format_time(start_s)}: {reason}"
        return Violation(rule, (satellite, name), message)

    def violations(self) -> Iterator[Violation]:
        """Find every rule that this satellite breaks, other than budgets and links."""
        busy_until_s = np.maximum.accumulate(np.r_[0, self.end])
        gap_s = self.start - busy_until_s[:-1]
        ends_last_so_far = np.flatnonzero(self.end == busy_until_s[1:])
        for k in np.flatnonzero(gap_s < self.setup_s - TOLERANCE_S).tolist():
            earlier = ends_last_so_far[ends_last_so_far.searchsorted(k) - 1]
            other = self.observations[earlier].id if k else "the horizon's start"
            if gap_s[k] < 0:
                yield self.violation("overlap", k, f"overlap on the same satellite with {other}")
            else:
                times = f"{gap_s[k]:g} s after {other}, and {self.setup_s[k]:.3f} s are needed"
                yield self.violation("setup", k, f"insufficient slew/settle time: {times}")
        if self.memory and (overflow_s := self.memory_curve.overflow_s) is not None:
            when = describe_time(self.problem, overflow_s)
            peak = f"{self.memory_curve.level_gb.max():.6g} of {self.memory.capacity_gb:g} GB"
            message = f"{self.satellite}: memory overflows at {when}, and reaches {peak}"
            yield Violation("memory", (self.satellite,), message)

    def passes(self) -> list[range]:
        """The places of the observations of each pass."""
        runs = (list(run) for _, run in groupby(range(len(self.start)), self.pass_number.item))
        return [range(run[0], run[-1] + 1) for run in runs]
