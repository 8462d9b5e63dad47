"""When a search stops, and how its random numbers are fixed."""

import random
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..errors import InputError, positive, set_frozen, whole

#: The evaluations in a generation, where no population says otherwise.
GENERATION = 100
PAPER_STALL = 100
PAPER_GENERATIONS = 300
PAPER_TIME_LIMIT_S = 30.0


class Progress(NamedTuple):
    """What a stopping rule sees after each generation.

    `stalled` counts generations since the last improvement. For a front, `best` is its
    hypervolume; for a fleet, the weight served.
    """

    generations: int
    evaluations: int
    elapsed_s: float
    stalled: int
    best: float


@dataclass(frozen=True)
class Limits:
    """The first of these to be reached ends the search. None is no limit."""

    max_generations: int | None = None
    max_evaluations: int | None = None
    time_limit_s: float | None = None
    stall: int | None = None
    stop: Callable[[Progress], bool] | None = None
    #: Whether Ctrl-C was pressed. `bool()` is always False.
    interrupted: Callable[[], bool] = bool

    def __post_init__(self) -> None:
        for name, least in ("max_generations", 0), ("max_evaluations", 1), ("stall", 1):
            if getattr(self, name) is not None:
                set_frozen(self, **{name: whole(name, getattr(self, name), least, 10**15)})
        if self.time_limit_s is not None:
            positive("time_limit_s", self.time_limit_s)
        if self.stop is not None and not callable(self.stop):
            raise InputError("stop must be a function that takes the search's progress")

    @property
    def has_budget(self) -> bool:
        budgets = self.max_generations, self.max_evaluations, self.time_limit_s
        return any(budget is not None for budget in budgets)

    def room(self, evaluations: int, wanted: int) -> int:
        """How many of `wanted` more evaluations the budget allows."""
        if self.max_evaluations is None:
            return wanted
        return min(wanted, self.max_evaluations - evaluations)

    def or_papers_budget(self) -> "Limits":
        """These limits; with no budget among them, the paper's 300 generations and 30 s."""
        if self.has_budget:
            return self
        return replace(self, max_generations=PAPER_GENERATIONS, time_limit_s=PAPER_TIME_LIMIT_S)

    def reason(self, now: Progress) -> str | None:
        """Why to stop now, or None to go on."""
        if self.interrupted():
            return "interrupted"
        if self.stall is not None and now.stalled >= self.stall:
            return "stall"
        if self.max_generations is not None and now.generations >= self.max_generations:
            return "generations"
        if reason := self.hard_reason(now.evaluations, now.elapsed_s):
            return reason
        return "rule" if self.stop and self.stop(now) else None

    def hard_reason(self, evaluations: int, elapsed_s: float) -> str | None:
        """The reasons that also hold in the middle of a generation."""
        if self.max_evaluations is not None and evaluations >= self.max_evaluations:
            return "evaluations"
        if self.time_limit_s is not None and elapsed_s >= self.time_limit_s:
            return "time"
        return "interrupted" if self.interrupted() else None


def pick_seed(seed: int | None) -> int:
    """The user's seed, or one drawn from `random`, so that every run can be repeated."""
    return random.getrandbits(31) if seed is None else whole("seed", seed, 0, 2**63 - 1)


_RANDOM_LOCK = threading.RLock()


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed `random` for one run, then put its state back.

    DEAP's operators share that one generator, so runs in different threads take turns.
    """
    with _RANDOM_LOCK:
        state = random.getstate()
        random.seed(seed)
        try:
            yield
        finally:
            random.setstate(state)


_CTRL_C_RAISES = ContextVar("ctrl_c_raises", default=False)


@contextmanager
def ctrl_c_raises() -> Iterator[None]:
    """Meanwhile no search swallows Ctrl-C, since a run that was cut short must not be stored."""
    token = _CTRL_C_RAISES.set(True)
    try:
        yield
    finally:
        _CTRL_C_RAISES.reset(token)


@contextmanager
def until_ctrl_c(limits: Limits) -> Iterator[Limits]:
    """The same limits, with the first Ctrl-C as one more. A second one raises as usual."""
    flag = threading.Event()
    limits = replace(limits, interrupted=flag.is_set)
    is_main_thread = threading.current_thread() is threading.main_thread()
    has_default_handler = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not (is_main_thread and has_default_handler) or _CTRL_C_RAISES.get():
        yield limits
        return

    def handle(*_: object) -> None:
        flag.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, handle)
    try:
        yield limits
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
