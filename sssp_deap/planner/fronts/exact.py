"""The exact front of a small instance, by dynamic programming over sets of spans.

Of two plans with the same spans and the same last start, one that is no better in any term can be
forgotten. That holds while no store binds. Otherwise, or with no terms, all plans are listed.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import moocore
import numpy as np

from ...bounds.subset_dp import Key, Sequences, is_tiny
from ...engine.tables.problem_data import ProblemData, problem_data
from ...engine.tables.relaxed import relaxed
from ...engine.tables.terms import Term, has_term, term_of
from ...errors import InfeasibleError
from ...fleet.checking.contact_choice import choose_contacts
from ...fleet.objectives.builtin import checked_values
from ...fleet.objectives.custom import is_mean
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.spans import NONE
from ...model.objectives import Objective, senses_of

#: Work is counted in plans that are made. Extending or sifting some counts as so many more, and
#: checking one as many more still.
_CALL_WORK, _CHECK_WORK = 300, 5000
#: The work of a front that was not asked for by name, and of one that was.
QUICK_WORK, FULL_WORK = 5e6, 2e8


class ExactFront(NamedTuple):
    """`points` are in the objectives' own units.

    `plans` reach them, unless that takes a start which no gene stands for: those keep a margin.
    """

    points: np.ndarray
    plans: list[np.ndarray]


class _TooLargeError(Exception):
    pass


def exact_front(
    problem: FleetProblem, goals: Sequence[Objective], work: float
) -> ExactFront | None:
    """None if that takes more work, or turns on the choice of contacts."""
    tables = problem_data(problem.instance)
    if not is_tiny(tables) or _turns_on_what_is_sent(tables, goals):
        return None
    try:
        points, plans = _Listing(problem, tables, goals, work, keeps_margin=False).front()
        if any((tables.within_margin(starts) != starts).any() for starts in plans):
            _, plans = _Listing(problem, tables, goals, work, keeps_margin=True).front()
    except _TooLargeError:
        return None
    return ExactFront(points[np.lexsort(points.T[::-1])], plans)


def _turns_on_what_is_sent(tables: ProblemData, goals: Sequence[Objective]) -> bool:
    """Whether a plan could gain by keeping an image on board, where it does not count."""
    if not tables.instance.delivered_only:
        return False
    counts_all_images = any(goal not in ("weight", "count", "turnaround") for goal in goals)
    hides_late_images = "turnaround" in goals and counts_all_images
    return hides_late_images or tables.has_negative_worth or relaxed(tables) is not tables


class _Listing:
    """A plan is a row: its total in each term, and then its place among each span's starts."""

    def __init__(
        self,
        problem: FleetProblem,
        tables: ProblemData,
        goals: Sequence[Objective],
        work: float,
        keeps_margin: bool,
    ) -> None:
        self._problem, self._tables, self._goals = problem, tables, goals
        self._senses, self._work_left = np.array(senses_of(goals)), work
        self._spans = (tables.for_plans if keeps_margin else tables.for_bounds).spans
        terms = [term_of(tables, goal) for goal in goals if has_term(goal)]
        terms = [term for term in terms if term.is_bounding and not term.has_bonus]
        #: Empty unless every objective has one.
        self._terms: list[Term] = terms if len(terms) == len(goals) else []
        self._sequences = Sequences(tables)
        self._gains = cache(self._gains_of)

    def front(self) -> tuple[np.ndarray, list[np.ndarray]]:
        points, plans = self._front_of_rows()
        if plans:
            return points, plans
        empty = self._empty_row()  # it has no mean, and is on the front only if no other is valid
        return self._checked(empty[0])[None] * self._senses, [self._starts(empty[0])]

    def _front_of_rows(self) -> tuple[np.ndarray, list[np.ndarray]]:
        if self._terms:
            rows = self._rows(forgets=True)
            rows = rows[self._unbeaten(self._scores(rows))]
            checked = np.array([self._checked(row) for row in rows])
            if np.allclose(checked, self._scores(rows), 1e-9, 0):
                return checked * self._senses, list(map(self._starts, rows))
        if self._tables.instance.sharing.in_dispute:
            raise _TooLargeError
        return self._front_of_all(self._rows(forgets=False))

    def _front_of_all(self, rows: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        """Each plan is checked once it may be on the front, and then counts as it was judged."""
        is_checked = np.zeros(len(rows), bool)
        if self._terms:
            scores = self._scores(rows)
        else:
            scores, is_checked = np.array([self._checked(row) for row in rows]), ~is_checked
        while True:
            valid = np.flatnonzero(np.isfinite(scores[:, 0]))
            self._spend(len(valid))
            best = valid[self._unbeaten(scores[valid])]
            if is_checked[best].all():
                return scores[best] * self._senses, list(map(self._starts, rows[best]))
            for n in best[~is_checked[best]]:
                scores[n], is_checked[n] = self._checked(rows[n]), True

    def _spend(self, work: float) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise _TooLargeError

    def _unbeaten(self, scores: np.ndarray) -> np.ndarray:
        self._spend(_CALL_WORK + len(scores))
        if len(scores) < 2:
            return np.ones(len(scores), bool)
        return moocore.is_nondominated(scores, maximise=True)

    def _empty_row(self) -> np.ndarray:
        return np.r_[np.zeros(len(self._terms)), np.full(len(self._tables.spans), NONE)][None]

    def _rows(self, forgets: bool) -> np.ndarray:
        """Every plan, or only those that may lead to the front."""
        width = len(self._terms)
        arrived: dict[Key, list[np.ndarray]] = {(0, NONE): [self._empty_row()]}
        keys, listed = list(arrived), []
        for key in keys:  # by the number of spans, so each is complete when its turn comes
            rows = np.concatenate(arrived.pop(key))
            if forgets and key[1] != NONE:
                rows = np.concatenate(list(self._sifted(rows, width + key[1])))
            listed += [rows] * self._sequences.has_the_past(key[0])
            for span in self._sequences.following(*key):
                if len(longer_rows := self._extended(rows, key[1], span)):
                    if (longer := (key[0] | 1 << span, span)) not in arrived:
                        keys.append(longer)
                    arrived.setdefault(longer, []).append(longer_rows)
        has_no_value = any(map(is_mean, self._goals)) and len(listed) > 1
        has_no_value &= self._sequences.has_the_past(0)
        return np.concatenate(listed[has_no_value:])

    def _sifted(self, rows: np.ndarray, last_column: int) -> Iterator[np.ndarray]:
        for place in np.unique(rows[:, last_column]):
            alike = rows[rows[:, last_column] == place]
            yield alike[self._unbeaten(alike[:, : len(self._terms)])]

    def _extended(self, rows: np.ndarray, last: int, span: int) -> np.ndarray:
        width, (fits, gains) = len(self._terms), self._gains(last, span)
        leaving = rows[:, width + last].astype(int) if len(fits) > 1 else np.zeros(len(rows), int)
        self._spend(_CALL_WORK + fits.sum(axis=1)[leaving].sum())
        row, place = np.nonzero(fits[leaving])
        longer = rows[row]
        longer[:, :width] += gains[leaving[row], place]
        longer[:, width + span] = place
        return longer

    def _gains_of(self, last: int, span: int) -> tuple[np.ndarray, np.ndarray]:
        """For each start of the last span and each of this: whether it fits, and what it adds."""
        tables, setups_s = self._tables, self._sequences.setups_s(last, span)
        starts = tables.opens[span] + np.arange(setups_s.shape[1])
        is_offered = (self._spans["first"][span] <= starts) & (starts <= self._spans["last"][span])
        fits = np.isfinite(setups_s) & is_offered
        excess_s = np.where(fits, setups_s - tables.least_turn_s[span], 0)
        gains = np.zeros((*fits.shape, len(self._terms)))
        for column, term in enumerate(self._terms):
            of_turn = np.broadcast_to(term.of_turn, len(tables.spans))[span]
            gains[..., column] = term.at(np.full(len(starts), span), starts) + of_turn * excess_s
        return fits, gains

    def _scores(self, rows: np.ndarray) -> np.ndarray:
        """By the terms."""
        width = len(self._terms)
        served = np.count_nonzero(rows[:, width:] != NONE, axis=1).clip(1)
        divisors = np.where([term.is_mean for term in self._terms], served[:, None], 1)
        return rows[:, :width] / divisors + [term.offset for term in self._terms]

    def _starts(self, row: np.ndarray) -> np.ndarray:
        places = row[len(self._terms) :].astype(np.int64)
        return np.where(places == NONE, NONE, self._tables.opens + places)

    def _checked(self, row: np.ndarray) -> np.ndarray:
        """Its scores by the checker. They are minus infinity if it is not valid."""
        self._spend(_CHECK_WORK)
        observations = choose_contacts(self._problem, self._tables.observations(self._starts(row)))
        try:
            return self._senses * checked_values(self._problem, self._goals, observations)
        except InfeasibleError:
            return np.full(len(self._goals), -np.inf)
