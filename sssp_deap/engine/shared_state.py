"""What the planner's tasks share: the clock, the best plan, and the bound's prices."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..fleet.rules.contact_allocation import ContactAllocation
from ..runs.stopping import Limits


class Clock:
    """The time of one run. `reserve_s` is kept back for what follows the search."""

    def __init__(self, limits: Limits, began: float, interrupted: Callable[[], bool]) -> None:
        self.limits, self.began, self.interrupted = limits, began, interrupted
        self.limit_s = limits.time_limit_s or math.inf
        #: Whether time may affect the search. Under a limit on counts it may not, so runs repeat.
        self.is_timed = limits.max_generations is None and limits.max_evaluations is None
        self.reserve_s = 0.0

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self.began

    @property
    def left_s(self) -> float:
        return self.limit_s - self.reserve_s - self.elapsed_s

    @property
    def planned_s(self) -> float:
        """The time left, for sizing work. It is infinite if time may not affect the search."""
        return self.left_s if self.is_timed else math.inf

    def halt(self) -> bool:
        return self.interrupted() or self.left_s <= 0


class Prices(NamedTuple):
    """The bound's Lagrange multipliers, as charges for each request and each span's resources."""

    requests: np.ndarray
    #: A span is charged `fixed` for its observation, and `turning` for a second of the turn to it.
    fixed: np.ndarray
    turning: np.ndarray


@dataclass
class SharedState:
    """Tasks read this during a round. Only the planner writes it, between rounds."""

    clock: Clock
    best: np.ndarray
    worth: float = 0.0
    #: The allocation of the contacts under which `best` is feasible.
    allocation: ContactAllocation = ()
    #: For each satellite, whether energy limits it, so that short turns matter more than time.
    energy_limited: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))
    #: The bound's prices, once they are good enough to guide a search.
    prices: Prices | None = None
    #: The best paths under those prices. They are no feasible plan, but good plans lie near them.
    paths: np.ndarray | None = None
    #: The share of the run that is left, which falls from 1 to 0.
    share_left: float = 1.0


class Candidate(NamedTuple):
    """A plan that a task found. It need not be feasible, or have an allocation of its own."""

    starts: np.ndarray
    allocation: ContactAllocation | None = None


class Search:
    """A task that looks for plans. The planner advances it in small steps, as it does the bound."""

    #: Whether a step may take so long that other tasks should not have to wait for a second one.
    long_steps = True
    #: Under a limit on counts, the task takes this many steps in a round.
    counted_steps = 1
    _found: Candidate | None = None

    def step(self, shared: SharedState) -> None:
        """Do a little work, and leave any plan that it gives in `_found`."""

    def take_candidate(self) -> Candidate | None:
        """Hand over a plan found since the last call, if there is one."""
        found, self._found = self._found, None
        return found


class Cycle:
    """A `phase` that goes from 0 to 1 in a given number of steps, or sooner if the run ends."""

    def __init__(self) -> None:
        self.phase = 1.0
        self.number = -1
        self._steps = self._share_left_at_start = 1.0

    @property
    def is_over(self) -> bool:
        return self.phase >= 1

    def restart(self, steps: float, shared: SharedState) -> None:
        self.phase = 0.0
        self.number += 1
        self._steps = steps
        self._share_left_at_start = shared.share_left

    def advance(self, shared: SharedState) -> None:
        available = self._share_left_at_start
        used = 1 - shared.share_left / available if available > 0 else 1.0
        self.phase = max(self.phase + 1 / self._steps, used)
