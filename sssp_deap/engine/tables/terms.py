"""Each objective as a term: a sum or a mean of what the observations of a plan add.

Searches and bounds optimise weighted sums of terms. Every term has the sign for which more is
better, so that of a minimised objective is negated.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...fleet.objectives.builtin import batteries_of
from ...fleet.objectives.custom import MeanOf, SumOf, is_mean
from ...fleet.problems.instance import Instance
from ...fleet.rules.problem import origin
from ...fleet.rules.spans import NONE
from ...fleet.rules.worth import image_quality
from ...model.objectives import Objective
from .problem_data import ProblemData
from .relaxed import relaxed

#: A function that says what some starts add, given their spans and their seconds.
Adds = Callable[[np.ndarray, np.ndarray], np.ndarray]

#: With more starts than this, on a clock of seconds or a finer one, each span's middle start stands
#: for all of its starts.
MOST_STARTS, _MOST_FINE_STARTS = 20_000_000, 2_000_000
_STARTS_AT_ONCE = 200_000
_CACHED_TERMS = 12
#: A typical slew rate, which stands in for that of the setup model.
_USUAL_DEG_S = 2.0
#: A turn usually takes about this much longer than the shortest one.
_USUAL_TURN_S = 5
_CACHE_LOCK = threading.RLock()


@dataclass(frozen=True, eq=False)
class Term:
    """An observation adds its span's part, its start's, and a part for the turn before it."""

    tables: ProblemData
    of_span: np.ndarray
    #: An entry for every start of every span in turn, or None if the start makes no difference.
    of_start: np.ndarray | None = None
    #: For each span, what a second adds by which the turn before it exceeds the shortest turn.
    of_turn: np.ndarray | float = 0.0
    #: The score of an empty plan, if the term is a sum.
    offset: float = 0.0
    is_mean: bool = False
    #: Whether no plan does better than the term says. If not, it only guides searches.
    is_bounding: bool = True
    #: Whether the curves of `Coverage` links add to the objective besides.
    has_bonus: bool = False

    def at(self, spans: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """What these spans add at the starts beside them, if each turn is the shortest."""
        if self.of_start is None:
            return self.of_span[spans]
        entries = self.tables.start_begin[spans] + starts - self.tables.opens[spans]
        return self.of_span[spans] + self.of_start[entries]

    @cached_property
    def every(self) -> np.ndarray:
        """The values that a start can add: one for each start, or else for each span."""
        return self.of_span if self.of_start is None else self.of_start

    def most_of_span(self) -> np.ndarray:
        """What each span adds at its best start."""
        if self.of_start is None:
            return self.of_span
        return self.of_span + np.maximum.reduceat(self.of_start, self.tables.start_begin[:-1])

    @cached_property
    def size(self) -> float:
        """The typical effect of one observation, by which terms are normalised. It is above 0."""
        if not len(self.every):
            return 1.0
        spread = self.every.std() if self.is_mean else abs(self.every).mean()
        return float(spread + np.abs(self.of_turn).mean() * _USUAL_TURN_S) or 1.0

    def linearised_at(self, starts: np.ndarray) -> np.ndarray:
        """`of_span` linearised about a plan. A mean gains only by what is above its present value.

        For an empty plan, the mean over all starts stands for that value.
        """
        if not self.is_mean or not len(self.every):
            return self.of_span
        used = np.flatnonzero(starts != NONE)
        values = self.at(used, starts[used]) if len(used) else self.every
        return self.of_span - float(values.mean())


class _Balance(Term):
    """Imaging counts against a satellite in so far as it is busier than the others."""

    def linearised_at(self, starts: np.ndarray) -> np.ndarray:
        spans = self.tables.spans.exact
        is_used = starts != NONE
        satellites = len(self.tables.for_plans.satellites)
        busy_s = np.bincount(spans.satellite[is_used], spans.duration_s[is_used], satellites)
        excess = (busy_s - busy_s.mean()) / max(busy_s.mean(), 1)
        return self.of_span * excess[spans.satellite]


class _Changes(Term):
    """Only the promised start of a span adds anything, so a mean over starts is no typical size."""

    size = 1.0


def has_term(objective: Objective) -> bool:
    """Whether an objective says what each observation adds. A user's plain function does not."""
    return isinstance(objective, str | SumOf | MeanOf)


def term_of(tables: ProblemData, objective: Objective) -> Term:
    """The term of an objective that has one. The instance keeps the last few that were made."""
    with _CACHE_LOCK:
        cached = tables.instance.memo.setdefault("terms", [])
        for other, term in cached:
            if other == objective:
                return term
        if isinstance(objective, SumOf | MeanOf):
            term = _own_term(tables, objective)
        else:
            term = TERMS[str(objective)](tables)
        # Under a relaxed model some images may not count, and the term counts them all.
        is_bounding = relaxed(tables) is tables and term.is_bounding
        term = replace(term, is_mean=is_mean(objective), is_bounding=is_bounding)
        cached[:] = [(objective, term), *cached[: _CACHED_TERMS - 1]]
        return term


def _tabulate(tables: ProblemData, adds: Adds, is_bounding: bool = True) -> Term:
    """A term that has what `adds` gives at every start, if those are not too many."""
    ticks, grid = tables.spans.exact_ticks, tables.spans.grid
    spans = np.arange(len(tables.spans))
    total = tables.start_begin[-1]
    if total > (_MOST_FINE_STARTS if grid.is_fine else MOST_STARTS):
        middle_s = grid.seconds((ticks.first + ticks.last) // 2)
        return Term(tables, adds(spans, middle_s), is_bounding=False)
    span = np.repeat(spans, np.diff(tables.start_begin))
    start_s = grid.seconds(ticks.first[span] + np.arange(total) - tables.start_begin[span])
    chunks = (slice(at, at + _STARTS_AT_ONCE) for at in range(0, total, _STARTS_AT_ONCE))
    values = np.concatenate([np.zeros(0), *(adds(span[chunk], start_s[chunk]) for chunk in chunks)])
    return Term(tables, np.zeros(len(spans)), values, is_bounding=is_bounding)


def _weight(tables: ProblemData) -> Term:
    if not len(tables.for_plans.worths):
        return Term(tables, tables.weight, has_bonus=tables.has_curves)
    ticks = tables.spans.grid.ticks
    term = _tabulate(tables, lambda span, start_s: tables.worths_at(span, ticks(start_s)))
    return replace(term, has_bonus=tables.has_curves)


def _changes(tables: ProblemData) -> Term:
    """An undelivered image keeps its promise too, and no bound allows for such images."""
    instance = tables.instance
    assert instance.past is not None

    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        return (tables.spans.grid.ticks(start_s) == tables.past.promised[span]).astype(float)

    term = _tabulate(tables, adds, is_bounding=not instance.delivered_only)
    changes = _Changes(tables, term.of_span, term.of_start, is_bounding=term.is_bounding)
    return replace(changes, offset=-len(instance.past.promised))


def _off_nadir_deg(instance: Instance, span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
    return instance.pointing(instance.spans.window[span], start_s).off_nadir_deg


def _quality(tables: ProblemData) -> Term:
    """An undelivered image counts in the mean too, and no bound allows for such images."""

    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        return image_quality(_off_nadir_deg(tables.instance, span, start_s))

    return _tabulate(tables, adds, is_bounding=not tables.instance.delivered_only)


def _turnaround(tables: ProblemData) -> Term:
    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        release_s = tables.instance.release_s[tables.request[span]]
        return release_s - start_s - tables.spans.exact.duration_s[span]

    return _tabulate(tables, adds)


def _energy(tables: ProblemData) -> Term:
    """The energy that contacts use is left out."""
    spans = tables.spans.exact
    batteries = batteries_of(tables.instance)
    loads_w = np.array([(b.idle_w, b.imaging_w, b.slew_w) if b else (0, 0, 0) for b in batteries])
    _, imaging_w, slew_w = loads_w[spans.satellite].T
    used_ws = imaging_w * spans.duration_s + slew_w * tables.least_turn_s
    idle_wh = loads_w[:, 0].sum() * origin(tables.instance).duration_s / 3600
    return Term(tables, -used_ws / 3600, of_turn=-slew_w / 3600, offset=-idle_wh)


def _balance(tables: ProblemData) -> Term:
    return _Balance(tables, -1.0 * tables.spans.exact.duration_s, is_bounding=False)


def _slew(tables: ProblemData) -> Term:
    """The angle is estimated by the time of turns or, if that is constant, by off-nadir angles."""
    satellites = tables.for_plans.satellites
    if (satellites["reach"] > satellites["least"]).any():
        return Term(tables, np.zeros(len(tables.spans)), of_turn=-_USUAL_DEG_S, is_bounding=False)
    return _tabulate(tables, lambda *at: -_off_nadir_deg(tables.instance, *at), is_bounding=False)


def _delay(tables: ProblemData) -> Term:
    """The delay is estimated by the wait for the next contact, as if nothing else were queued."""
    instance = tables.instance
    spans = tables.spans.exact
    contacts = instance.sharing.contacts(instance.sharing.usual)

    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        end_s = start_s + spans.duration_s[span]
        waits_s = np.zeros(len(span))
        for s, name in enumerate(instance.satellites):
            if instance.memories[s]:
                is_own = spans.satellite[span] == s
                times_s = [(one.start_s, one.end_s) for one in contacts if one.satellite == name]
                opens_s, closes_s = np.array([*times_s, (np.inf, np.inf)]).T
                next_s = opens_s[np.searchsorted(closes_s, end_s[is_own], "right")]
                waits_s[is_own] = (next_s - end_s[is_own]).clip(0, instance.duration_s)
        return -waits_s

    return _tabulate(tables, adds, is_bounding=False)


def _own_term(tables: ProblemData, objective: SumOf | MeanOf) -> Term:
    instance = tables.instance

    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        spans, firsts = np.unique(span, return_index=True)
        windows = instance.spans.window[spans].tolist()
        by_window = zip(windows, np.split(start_s, firsts[1:]), strict=True)
        return -np.concatenate([objective.values(instance, *pair) for pair in by_window])

    return _tabulate(tables, adds, is_bounding=not instance.delivered_only)


TERMS: dict[str, Callable[[ProblemData], Term]] = {
    "weight": _weight,
    "count": lambda tables: Term(tables, np.ones(len(tables.spans))),
    "turnaround": _turnaround,
    "energy": _energy,
    "quality": _quality,
    "balance": _balance,
    "slew": _slew,
    "delay": _delay,
    "changes": _changes,
}
