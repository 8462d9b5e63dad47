"""Each objective as a sum or a mean of what its observations add, so that it can be priced.

A term is turned so that more is better.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...fleet.objectives.custom import MeanOf, SumOf
from ...fleet.problems.instance import Instance
from ...fleet.rules.problem import origin
from ...fleet.rules.spans import NONE
from ...fleet.rules.worth import image_quality
from ...model.objectives import Objective
from .problem_data import ProblemData
from .relaxed import relaxed

#: What some starts add, given their spans and their seconds.
Adds = Callable[[np.ndarray, np.ndarray], np.ndarray]

#: Past this many starts, each span counts as its middle one.
MOST_STARTS, _MOST_FINE_STARTS = 20_000_000, 2_000_000
_STARTS_AT_ONCE, _REMEMBERED_TERMS = 200_000, 12
#: About how far a satellite turns in a second, for want of its setup model's own figure.
_USUAL_DEG_S = 2.0
#: A turn usually takes about this much longer than the least.
_USUAL_TURN_S = 5
_MAKING = threading.RLock()


@dataclass(frozen=True, eq=False)
class Term:
    """An observation adds its span's part, its start's, and a part for the turn before it."""

    tables: ProblemData
    of_span: np.ndarray
    #: For every start of every span in turn, or None.
    of_start: np.ndarray | None = None
    #: For each span: of a second by which the turn before it is longer than the least.
    of_turn: np.ndarray | float = 0.0
    #: The value of an empty plan, if it is a sum.
    offset: float = 0.0
    is_mean: bool = False
    #: Whether no plan does better than the term says. If not, it only guides searches.
    is_bounding: bool = True
    #: Whether the curves of coverages add to it besides.
    has_bonus: bool = False

    def at(self, spans: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """What these spans add at the starts beside them, if each turn is the least."""
        if self.of_start is None:
            return self.of_span[spans]
        entries = self.tables.start_begin[spans] + starts - self.tables.opens[spans]
        return self.of_span[spans] + self.of_start[entries]

    @cached_property
    def every(self) -> np.ndarray:
        """What any start could add."""
        return self.of_span if self.of_start is None else self.of_start

    def most_of_span(self) -> np.ndarray:
        if self.of_start is None:
            return self.of_span
        return self.of_span + np.maximum.reduceat(self.of_start, self.tables.start_begin[:-1])

    @cached_property
    def size(self) -> float:
        """How much it usually matters whether an observation is made, or which. Above 0."""
        if not len(self.every):
            return 1.0
        spread = self.every.std() if self.is_mean else abs(self.every).mean()
        return float(spread + np.abs(self.of_turn).mean() * _USUAL_TURN_S) or 1.0

    def level_of(self, starts: np.ndarray) -> float:
        """A mean's value in a plan, or over all starts if the plan is empty. 0 for a sum."""
        if not self.is_mean or not len(self.every):
            return 0.0
        used = np.flatnonzero(starts != NONE)
        return float((self.at(used, starts[used]) if len(used) else self.every).mean())

    def about(self, starts: np.ndarray) -> np.ndarray:
        """`of_span` for plans near this one. A mean gains by what is above its present level."""
        return self.of_span - self.level_of(starts)


class _Balance(Term):
    """Imaging counts against a satellite as far as that is busier than the others."""

    def about(self, starts: np.ndarray) -> np.ndarray:
        exact, used = self.tables.spans.exact, starts != NONE
        satellites = len(self.tables.for_plans.satellites)
        busy_s = np.bincount(exact.satellite[used], exact.duration_s[used], satellites)
        excess = (busy_s - busy_s.mean()) / max(busy_s.mean(), 1)
        return self.of_span * excess[exact.satellite]


class _Changes(Term):
    """Only one start of a span adds anything, so their mean says nothing of its size."""

    size = 1.0


def has_term(objective: Objective) -> bool:
    """False for a function of the user's that does not say what each observation adds."""
    return isinstance(objective, str | SumOf | MeanOf)


def term_of(tables: ProblemData, objective: Objective) -> Term:
    with _MAKING:
        known = tables.instance.memo.setdefault("terms", [])
        for other, term in known:
            if other == objective:
                return term
        if isinstance(objective, SumOf | MeanOf):
            term = _own(tables, objective)
        else:
            term = _MAKERS[str(objective)](tables)
        if relaxed(tables) is not tables:  # images that do not count would be priced as if they did
            term = replace(term, is_bounding=False)
        known[:] = [(objective, term), *known[: _REMEMBERED_TERMS - 1]]
        return term


def _by_start(tables: ProblemData, adds: Adds, is_mean: bool, is_bounding: bool = True) -> Term:
    ticks, grid = tables.spans.exact_ticks, tables.spans.grid
    spans, total = np.arange(len(tables.spans)), tables.start_begin[-1]
    if total > (_MOST_FINE_STARTS if grid.is_fine else MOST_STARTS):
        middle_s = grid.seconds((ticks.first + ticks.last) // 2)
        return Term(tables, adds(spans, middle_s), is_mean=is_mean, is_bounding=False)
    span = np.repeat(spans, np.diff(tables.start_begin))
    start_s = grid.seconds(ticks.first[span] + np.arange(total) - tables.start_begin[span])
    parts = (slice(at, at + _STARTS_AT_ONCE) for at in range(0, total, _STARTS_AT_ONCE))
    values = np.concatenate([np.zeros(0), *(adds(span[part], start_s[part]) for part in parts)])
    return Term(tables, np.zeros(len(spans)), values, is_mean=is_mean, is_bounding=is_bounding)


def _weight(tables: ProblemData) -> Term:
    if not len(tables.for_plans.worths):
        return Term(tables, tables.weight, has_bonus=tables.has_curves)
    ticks = tables.spans.grid.ticks
    term = _by_start(tables, lambda span, at_s: tables.worths_at(span, ticks(at_s)), False)
    return replace(term, has_bonus=tables.has_curves)


def _count(tables: ProblemData) -> Term:
    return Term(tables, np.ones(len(tables.spans)))


def _changes(tables: ProblemData) -> Term:
    """An image that is not delivered keeps its promise too, and no bound allows for those."""
    promised, ticks, past = tables.past.promised, tables.spans.grid.ticks, tables.instance.past
    assert past is not None

    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        return (ticks(start_s) == promised[span]).astype(float)

    term = _by_start(tables, adds, False, not tables.instance.delivered_only)
    offset = -len(past.promised)
    return _Changes(
        tables, term.of_span, term.of_start, offset=offset, is_bounding=term.is_bounding
    )


def _off_nadir_deg(instance: Instance, span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
    return instance.pointing(instance.spans.window[span], start_s).off_nadir_deg


def _quality(tables: ProblemData) -> Term:
    """Images that are not delivered count in it too, and no bound allows for those."""

    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        return image_quality(_off_nadir_deg(tables.instance, span, start_s))

    return _by_start(tables, adds, True, not tables.instance.delivered_only)


def _turnaround(tables: ProblemData) -> Term:
    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        release_s = tables.instance.release_s[tables.request[span]]
        return release_s - start_s - tables.spans.exact.duration_s[span]

    return _by_start(tables, adds, True)


def _energy(tables: ProblemData) -> Term:
    """What contacts use is left out."""
    fleet, exact = origin(tables.instance), tables.spans.exact
    batteries = (member.battery for member in fleet.spacecraft)
    loads_w = np.array([(b.idle_w, b.imaging_w, b.slew_w) if b else (0, 0, 0) for b in batteries])
    _, imaging_w, slew_w = loads_w[exact.satellite].T
    used_ws = imaging_w * exact.duration_s + slew_w * tables.least_turn_s
    idle_wh = loads_w[:, 0].sum() * fleet.duration_s / 3600
    return Term(tables, -used_ws / 3600, of_turn=-slew_w / 3600, offset=-idle_wh)


def _balance(tables: ProblemData) -> Term:
    return _Balance(tables, -1.0 * tables.spans.exact.duration_s, is_bounding=False)


def _slew(tables: ProblemData) -> Term:
    """By the time of turns; or, where that is constant, by how far images are from nadir."""
    if (tables.for_plans.satellites["reach"] > tables.for_plans.satellites["least"]).any():
        return Term(tables, np.zeros(len(tables.spans)), of_turn=-_USUAL_DEG_S, is_bounding=False)
    return _by_start(tables, lambda *at: -_off_nadir_deg(tables.instance, *at), False, False)


def _delay(tables: ProblemData) -> Term:
    """By the wait for the satellite's next contact, as if nothing else were to be sent."""
    instance, exact = tables.instance, tables.spans.exact
    contacts = instance.sharing.contacts(instance.sharing.usual)

    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        end_s, waits_s = start_s + exact.duration_s[span], np.zeros(len(span))
        for s, name in enumerate(instance.satellites):
            own = (exact.satellite[span] == s) & bool(instance.memories[s])
            times_s = [one[2:] for one in contacts if one.satellite == name]
            opens_s, closes_s = np.array([*times_s, (np.inf, np.inf)]).T
            next_s = opens_s[np.searchsorted(closes_s, end_s[own], "right")]
            waits_s[own] = (next_s - end_s[own]).clip(0, instance.duration_s)
        return -waits_s

    return _by_start(tables, adds, True, False)


def _own(tables: ProblemData, objective: SumOf | MeanOf) -> Term:
    instance = tables.instance

    def adds(span: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        spans, firsts = np.unique(span, return_index=True)
        runs = zip(
            instance.spans.window[spans].tolist(), np.split(start_s, firsts[1:]), strict=True
        )
        return -np.concatenate([objective.values(instance, *run) for run in runs])

    return _by_start(tables, adds, isinstance(objective, MeanOf), not instance.delivered_only)


_MAKERS: dict[str, Callable[[ProblemData], Term]] = {
    "weight": _weight,
    "count": _count,
    "quality": _quality,
    "turnaround": _turnaround,
    "energy": _energy,
    "balance": _balance,
    "slew": _slew,
    "delay": _delay,
    "changes": _changes,
}
