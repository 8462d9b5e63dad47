"""What the planner's tasks share."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from ..fleet.rules.contact_allocation import ContactAllocation
from ..runs.stopping import Limits


class Clock:
    """The time of one run. `reserve_s` is kept back for what follows the search."""

    def __init__(self, limits: Limits, began: float, interrupted: Callable[[], bool]) -> None:
        self.began, self.interrupted = began, interrupted
        self.limit_s = limits.time_limit_s or math.inf
        #: Under a count of rounds the clock has no say in what is done, so that runs repeat.
        self.decides = limits.max_generations is None and limits.max_evaluations is None
        self.reserve_s = 0.0

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self.began

    @property
    def left_s(self) -> float:
        return self.limit_s - self.reserve_s - self.elapsed_s

    @property
    def planned_s(self) -> float:
        """The time left, as far as work may be planned by it."""
        return self.left_s if self.decides else math.inf

    def halt(self) -> bool:
        return self.interrupted() or self.left_s <= 0


class Prices(NamedTuple):
    """What the bound charges for each request, and for each span's resources."""

    requests: np.ndarray
    #: For a visit, and for each second of the turn before it.
    fixed: np.ndarray
    turning: np.ndarray


@dataclass
class SharedState:
    """Tasks read it during a round, and only the planner writes it, between rounds."""

    clock: Clock
    best: np.ndarray
    worth: float = 0.0
    #: The share-out of the stations under which `best` is feasible.
    allocation: ContactAllocation = ()
    #: For each satellite, whether energy limits it, so that short turns matter more than time.
    energy_limited: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))
    #: The bound's prices, once they are worth reading.
    prices: Prices | None = None
    #: The best paths under them: no plan, but a sign of where good ones lie.
    paths: np.ndarray | None = None
    #: How much of the run is left, from 1 to 0.
    left: float = 1.0


class Candidate(NamedTuple):
    """A plan, which need not be feasible. `allocation` is None if it has none of its own."""

    starts: np.ndarray
    allocation: ContactAllocation | None = None


class Task(Protocol):
    #: Whether a step may take so long that others should not have to wait for a second one.
    long_steps: bool
    #: Under a count of rounds, a turn is this many steps.
    counted_steps: int

    def step(self, shared: SharedState) -> None:
        """Do a little work."""

    def take_candidate(self) -> Candidate | None:
        """A plan found since the last call, if there is one."""


class Cycle:
    """A phase that runs from 0 to 1: in a given number of steps, or faster if the run is ending."""

    def __init__(self) -> None:
        self.phase, self.number = 1.0, -1
        self._steps, self._left = 1.0, 1.0

    @property
    def over(self) -> bool:
        return self.phase >= 1

    def restart(self, steps: float, shared: SharedState) -> None:
        self.phase, self.number = 0.0, self.number + 1
        self._steps, self._left = steps, shared.left

    def advance(self, shared: SharedState) -> None:
        used = 1 - shared.left / self._left if self._left > 0 else 1.0
        self.phase = max(self.phase + 1 / self._steps, used)
