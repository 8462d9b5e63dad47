"""Holds a user's algorithm to a budget, and keeps the best that it evaluates.

It watches every toolbox that the algorithm is given or makes, and whatever is registered there as
`evaluate`. Only the outermost call counts, and it is what ranks an individual.
"""

import copy
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from ..model.objectives import PENALTY
from ..runs.recording import Recorded, recorded
from ..runs.stopping import Limits, Progress
from ..runs.tracker import BestTracker, Evaluate, FrontTracker
from ..tcdga.individual import Individual

#: For `stall` and `stop`, a generation is this many evaluations.
GENERATION = 100
MONITOR: ContextVar["BudgetMonitor | None"] = ContextVar("monitor", default=None)


class BudgetSpent(BaseException):
    """Ends a user's algorithm from inside `evaluate`. `except Exception` does not catch it."""


class Reading(NamedTuple):
    """How the individuals of one toolbox are read: the run's own objectives, and the schedule."""

    values: Evaluate
    decode: Callable[[Any], Any]


class Entry(NamedTuple):
    individual: Any
    reading: Reading
    #: What it is ranked by, and what the run's own objectives say.
    ranked: Sequence[float]
    values: Sequence[float]
    #: What the user's own `evaluate` said.
    given: Any = None

    def kept(self) -> "Entry":
        genes = self.individual
        return Entry(list(genes) if isinstance(genes, list) else copy.copy(genes), *self[1:])


class _Watched:
    """An `evaluate`. `custom` numbers those of the user's as they come, and is 0 for ours."""

    def __init__(
        self, monitor: "BudgetMonitor", function: Any, reading: Reading | None, custom: int
    ):
        self._monitor = monitor
        self._parts = function, reading, custom

    def __call__(self, individual: Any, *more: Any, **keywords: Any) -> Any:
        function, reading, custom = self._parts
        if more or keywords:
            function = partial(_with_more, function, more, keywords)
        return self._monitor.call(function, reading, custom, individual)

    def __reduce__(self) -> tuple[Any, ...]:
        """In another process it runs unwatched."""
        self._monitor.counts_all = False
        return partial, (self._parts[0],)


def _with_more(function: Any, more: tuple[Any, ...], keywords: Any, individual: Any) -> Any:
    return function(individual, *more, **keywords)


class _Call(threading.local):
    """The outermost call, while it lasts."""

    individual: Any = None
    is_open = False
    inner: tuple[Any, Any] | None = None


class BudgetMonitor:
    """`reference` is the corner for several objectives, and None for one."""

    def __init__(
        self,
        problem: Any,
        goals: tuple[Any, ...],
        senses: Sequence[float],
        reference: Sequence[float] | None,
        limits: Limits,
    ) -> None:
        self.problem, self.goals, self._senses, self._limits = problem, goals, senses, limits
        self.tracker = (
            BestTracker(tuple, senses[0], Entry.kept)
            if reference is None
            else FrontTracker(tuple, senses, reference, Entry.kept)
        )
        #: False once any evaluation may have gone unseen.
        self.counts_all = True
        #: Of the toolbox that was last evaluated with, or else made.
        self.reading: Reading | None = None
        self.over = False
        self.recorded: Recorded = {}
        self._call, self._lock, self._numbers = _Call(), threading.Lock(), count(1)
        self._judge = self._stalled = self._improvements = 0
        self._understood = False

    def watch(self, toolbox: Any, reading: Reading | None) -> None:
        """`reading` is None for a toolbox of another problem, whose evaluations only count."""
        self.reading = reading or self.reading

        def watched(function: Any, custom: int | None = None) -> Any:
            number = next(self._numbers) if custom is None else custom
            return partial(_Watched(self, function, reading, number))

        toolbox.evaluate = watched(toolbox.evaluate, 0)
        toolbox.watch_evaluate(watched)
        toolbox.spent, toolbox.record = self.spent, self.record

    def record(self, /, **values: object) -> None:
        """Keep these with the run. A later value replaces an earlier one of its name."""
        self.recorded |= recorded(values)

    def spent(self) -> float:
        """The share of the budget that is used, from 0 to 1."""
        limits, tracker = self._limits, self.tracker
        by_count = tracker.evaluations / limits.max_evaluations if limits.max_evaluations else 0
        by_time = tracker.elapsed_s / limits.time_limit_s if limits.time_limit_s else 0
        return min(1.0, max(by_count, by_time))

    def call(self, function: Any, reading: Reading | None, custom: int, individual: Any) -> Any:
        call = self._call
        if call.is_open or self.over:
            values = function(individual)
            if individual is call.individual and not custom and reading:
                call.inner = reading, values if function is reading.values else None
            return values
        self._enforce(not custom and reading is not None)
        call.is_open, call.individual, call.inner = True, individual, None
        try:
            values = function(individual)
            with self._lock:
                self.tracker.evaluations += 1
                if reading is not None and custom >= self._judge:
                    self._rank(function, reading, custom, individual, values)
        finally:
            call.is_open, call.individual = False, None
        return values

    def _enforce(self, understood: bool) -> None:
        """An algorithm whose individuals we cannot read is left to end and return by itself."""
        tracker = self.tracker
        self._understood |= understood or self._call.inner is not None or bool(tracker.members)
        if not tracker.evaluations or not self._understood:
            return
        generations, within = divmod(tracker.evaluations, GENERATION)
        if within:
            reason = self._limits.hard_reason(tracker.evaluations, tracker.elapsed_s)
        else:
            self._stalled = 0 if tracker.improvements > self._improvements else self._stalled + 1
            self._improvements = tracker.improvements
            now = (
                generations - 1,
                tracker.evaluations,
                tracker.elapsed_s,
                self._stalled,
                tracker.best,
            )
            reason = self._limits.reason(Progress(*now))
        if reason:
            raise BudgetSpent(reason)

    def _rank(self, function: Any, reading: Reading, custom: int, genes: Any, given: Any) -> None:
        if function is reading.values:
            self.reading = reading
            self.tracker.offer(Entry(genes, reading, given, given), given)
            return
        reading, values = self._call.inner or (reading, None)
        if custom > self._judge:
            self._judge = custom
            self._judge_again(function, _senses_of(genes, self._senses))
        try:
            values = values or reading.values(genes)
        except Exception:  # a representation of the user's own
            return
        if abs(values[0]) < PENALTY:
            ranked = self._as_ours(given, values, genes) if custom else values
            self.reading = reading
            self.tracker.offer(Entry(genes, reading, ranked, values, given), ranked, values[0])

    def _as_ours(self, given: Any, values: Sequence[float], individual: Any) -> Sequence[float]:
        """The user's fitness, turned to the run's senses. Ours, if it has another length."""
        theirs = _senses_of(individual, self._senses)
        given = tuple(given) if hasattr(given, "__len__") else (given,)
        if not len(given) == len(theirs) == len(values):
            return values
        return [
            value if one == -value else float(one) * (1 if sense * ours > 0 else -1)
            for one, value, sense, ours in zip(given, values, theirs, self._senses, strict=True)
        ]

    def _judge_again(self, function: Any, senses: Sequence[float]) -> None:
        """What an earlier `evaluate` liked stays only on the terms of the new one."""
        self.tracker.settle()
        held, judged = self.tracker.members, []
        for entry in held:
            genes = entry.individual
            genes = Individual(genes, senses) if isinstance(genes, list) else genes
            with suppress(Exception):
                given = function(genes)
                ranked = self._as_ours(given, entry.values, genes)
                judged.append(entry._replace(ranked=ranked, given=given))
        if [tuple(one.ranked) for one in judged] != [tuple(one.ranked) for one in held]:
            self.tracker.forget()
            for entry in judged:
                self.tracker.offer(entry, entry.ranked, entry.values[0])

    def admit(self, individual: Any, reading: Reading) -> None:
        """Rank an individual at no charge."""
        values = reading.values(individual)
        self.tracker.offer(Entry(individual, reading, values, values), values)


def _senses_of(individual: Any, default: Sequence[float]) -> Sequence[float]:
    return getattr(getattr(individual, "fitness", None), "weights", None) or default
