"""Holds an algorithm to a budget by counting its evaluations, and keeps the best that it evaluates.

The monitor wraps `evaluate` in every toolbox that the algorithm is given or makes. It also wraps
whatever the user registers or decorates there later, such as a penalty. So calls may be nested.
Only the outermost call is counted, and the user's latest `evaluate` is what ranks an individual.
"""

import copy
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from ..fleet.objectives.builtin import senses_of
from ..io.formats.scenario import Scenario
from ..model.objectives import PENALTY
from ..runs.recording import Recorded, recorded
from ..runs.stopping import GENERATION
from ..runs.tracker import BestTracker, Evaluate, FrontTracker, Values
from ..tcdga.base_toolbox import Toolbox
from ..tcdga.individual import Individual
from .spec import RunSpec

#: The monitor of the run that is under way, if any. `make_toolbox` hands it every new toolbox.
MONITOR: ContextVar["BudgetMonitor | None"] = ContextVar("monitor", default=None)
#: The version of a toolbox's own `evaluate`. Those of the user's are numbered from 1 as they come.
_OURS = 0


class BudgetSpent(BaseException):
    """Ends an algorithm from inside `evaluate`. `except Exception` does not catch it."""


class Encoding(NamedTuple):
    """How one toolbox's individuals give the run's objectives, and their schedule."""

    evaluate: Evaluate
    decode: Callable[..., Sequence]


class Member(NamedTuple):
    """An evaluated individual. It is ranked by `values`, unless the user's `evaluate` differs."""

    individual: object
    encoding: Encoding
    #: The run's own objectives.
    values: Values
    ranked_by: Values
    users_fitness: Values = ()

    def snapshot(self) -> "Member":
        """A copy that later changes of the individual leave alone."""
        genes = self.individual
        return Member(list(genes) if isinstance(genes, list) else copy.copy(genes), *self[1:])


@dataclass(frozen=True, slots=True, eq=False)
class _MonitoredEvaluate:
    """Stands in a toolbox for `function`. `encoding` is None in a toolbox of another problem."""

    monitor: "BudgetMonitor"
    function: Evaluate
    encoding: Encoding | None
    version: int

    def __call__(self, individual: object, *more: object, **keywords: object) -> Values:
        if not (more or keywords):
            return self.monitor.evaluate(self, individual)
        bound = replace(self, function=lambda genes: self.function(genes, *more, **keywords))
        return self.monitor.evaluate(bound, individual)

    def __reduce__(self) -> tuple[type, tuple[Evaluate]]:
        """In another process it runs unmonitored."""
        self.monitor.counts_all = False
        return partial, (self.function,)


class _OutermostCall(threading.local):
    individual: object = None
    is_open = False
    #: Set if the user's `evaluate` called one of ours on that individual: its encoding, and the
    #: run's objectives if that call gave them.
    inner: tuple[Encoding, Values | None] | None = None


class BudgetMonitor:
    def __init__(self, spec: RunSpec[Scenario]) -> None:
        self.spec = spec
        self._senses = senses_of(spec.objectives)
        self.tracker: BestTracker[Member]
        if len(self._senses) > 1 and spec.reference is not None:
            self.tracker = FrontTracker(tuple, Member.snapshot, self._senses, spec.reference)
        else:
            self.tracker = BestTracker(tuple, Member.snapshot, self._senses[0])
        #: False once an evaluation may have gone unseen.
        self.counts_all = True
        self.is_over = False
        self.recorded: Recorded = {}
        #: The encoding of the toolbox which was last evaluated with, or else made.
        self._encoding: Encoding | None = None
        self._call = _OutermostCall()
        self._lock = threading.Lock()
        self._versions = count(_OURS + 1)
        self._ranking_version = _OURS
        self._can_decode = False

    def watch(self, toolbox: Toolbox, encoding: Encoding | None) -> None:
        """`encoding` is None for a toolbox of another problem, whose evaluations only count."""
        self._encoding = encoding or self._encoding

        def wrap_users(function: Evaluate) -> Evaluate:
            return partial(_MonitoredEvaluate(self, function, encoding, next(self._versions)))

        toolbox.evaluate = partial(_MonitoredEvaluate(self, toolbox.evaluate, encoding, _OURS))
        toolbox.watch_evaluate(wrap_users)
        toolbox.register("spent", self.spent)
        toolbox.register("record", self.record)

    def record(self, /, **values: object) -> None:
        """Keep these with the run. A later value replaces an earlier one of its name."""
        self.recorded |= recorded(values)

    def spent(self) -> float:
        """The share of the budget that is used, from 0 to 1."""
        limits, tracker = self.spec.limits, self.tracker
        by_count = tracker.evaluations / limits.max_evaluations if limits.max_evaluations else 0
        by_time = tracker.elapsed_s / limits.time_limit_s if limits.time_limit_s else 0
        return min(1.0, max(by_count, by_time))

    def admit(self, individual: object) -> None:
        """Rank an individual without counting an evaluation."""
        assert self._encoding is not None
        values = self._encoding.evaluate(individual)
        self.tracker.offer(Member(individual, self._encoding, values, values), values)

    def evaluate(self, called: _MonitoredEvaluate, individual: object) -> Values:
        function, encoding, version = called.function, called.encoding, called.version
        outermost = self._call
        if outermost.is_open or self.is_over:
            values = function(individual)
            if individual is outermost.individual and version == _OURS and encoding:
                outermost.inner = encoding, values if function is encoding.evaluate else None
            return values
        self._stop_if_spent(can_decode=version == _OURS and encoding is not None)
        outermost.is_open, outermost.individual, outermost.inner = True, individual, None
        try:
            values = function(individual)
            with self._lock:
                self.tracker.evaluations += 1
                if encoding is not None and version >= self._ranking_version:
                    self._rank(called, encoding, individual, values)
        finally:
            outermost.is_open, outermost.individual = False, None
        return values

    def _stop_if_spent(self, can_decode: bool) -> None:
        """An algorithm whose individuals we cannot decode is left to end and return by itself."""
        tracker, limits = self.tracker, self.spec.limits
        self._can_decode |= can_decode or self._call.inner is not None or bool(tracker.members)
        if not tracker.evaluations or not self._can_decode:
            return
        generations, within = divmod(tracker.evaluations, GENERATION)
        if within:
            reason = limits.hard_reason(tracker.evaluations, tracker.elapsed_s)
        else:
            reason = limits.reason(tracker.end_generation(generations - 1))
        if reason:
            raise BudgetSpent(reason)

    def _rank(
        self, called: _MonitoredEvaluate, encoding: Encoding, individual: object, fitness: Values
    ) -> None:
        if called.function is encoding.evaluate:
            self._encoding = encoding
            self.tracker.offer(Member(individual, encoding, fitness, fitness), fitness)
            return
        encoding, values = self._call.inner or (encoding, None)
        if called.version > self._ranking_version:
            self._ranking_version = called.version
            self._rank_again(called.function, self._senses_of(individual))
        try:
            values = values or encoding.evaluate(individual)
        except Exception:  # it is a representation of the user's own
            return
        if abs(values[0]) < PENALTY:
            is_users = called.version != _OURS
            ranked_by = self._in_our_senses(fitness, values, individual) if is_users else values
            self._encoding = encoding
            member = Member(individual, encoding, values, ranked_by, fitness)
            self.tracker.offer(member, ranked_by, traced=values[0])

    def _rank_again(self, function: Evaluate, senses: Values) -> None:
        """What an earlier `evaluate` liked best stays only on the terms of the new one."""
        self.tracker.flush()
        before = self.tracker.members
        after = []
        for member in before:
            genes = member.individual
            individual = Individual(genes, senses) if isinstance(genes, list) else genes
            with suppress(Exception):
                fitness = function(individual)
                ranked_by = self._in_our_senses(fitness, member.values, individual)
                after.append(member._replace(ranked_by=ranked_by, users_fitness=fitness))
        if [tuple(new.ranked_by) for new in after] != [tuple(old.ranked_by) for old in before]:
            self.tracker.reset()
            for member in after:
                self.tracker.offer(member, member.ranked_by, traced=member.values[0])

    def _in_our_senses(self, fitness: Values, values: Values, individual: object) -> Values:
        """The user's fitness with the run's signs. If it has another length, our `values`."""
        their_senses = self._senses_of(individual)
        fitness = tuple(fitness) if hasattr(fitness, "__len__") else np.atleast_1d(fitness).tolist()
        if not len(fitness) == len(their_senses) == len(values):
            return values
        signs = (1 if a * b > 0 else -1 for a, b in zip(their_senses, self._senses, strict=True))
        return [
            ours if theirs == -ours else sign * float(theirs)
            for theirs, ours, sign in zip(fitness, values, signs, strict=True)
        ]

    def _senses_of(self, individual: object) -> Values:
        return getattr(getattr(individual, "fitness", None), "weights", None) or self._senses
