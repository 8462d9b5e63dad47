"""The exact front of a small instance, by dynamic programming over sets of spans.

Plans grow by one observation at a time. Of two with the same spans and the same last start, one
that is no better in any objective's term is dropped. That is exact unless a battery or a memory
limits the plans. If one does, or if an objective has no exact term, all plans are enumerated.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from ...bounds.subset_dp import Key, Sequences, is_tiny
from ...engine.tables.problem_data import ProblemData, problem_data
from ...engine.tables.relaxed import relaxed
from ...engine.tables.terms import has_term, term_of
from ...errors import InfeasibleError
from ...fleet.checking.contact_choice import choose_contacts
from ...fleet.objectives.builtin import checked_values, senses_of
from ...fleet.objectives.custom import is_mean
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.spans import NONE
from ...model.indicators import is_nondominated
from ...model.objectives import Objective

#: Work is counted in plans made. A call that extends or filters plans costs the first figure
#: besides, and a call of the checker the second.
_CALL_WORK, _CHECK_WORK = 300, 5000
#: The work allowed if the exact front is only tried, and if the user asked for it.
QUICK_WORK, FULL_WORK = 5e6, 2e8


class ExactFront(NamedTuple):
    """`points` are in the objectives' own units.

    `plans` reach them, unless that takes a start in the safety margin, which no gene stands for.
    Then they are the front of the plans that keep the margin.
    """

    points: np.ndarray
    plans: list[np.ndarray]


class _TooLargeError(Exception):
    pass


def exact_front(
    problem: FleetProblem, goals: Sequence[Objective], work: float
) -> ExactFront | None:
    """The exact front, or None if it takes more work or depends on the choice of contacts."""
    tables = problem_data(problem.instance)
    if not is_tiny(tables) or _depends_on_contacts(tables, goals):
        return None
    try:
        points, plans = _Enumeration(problem, goals, work, keeps_margin=False).front()
        if any((tables.within_margin(starts) != starts).any() for starts in plans):
            _, plans = _Enumeration(problem, goals, work, keeps_margin=True).front()
    except _TooLargeError:
        return None
    return ExactFront(points[np.lexsort(points.T[::-1])], plans)


def _depends_on_contacts(tables: ProblemData, goals: Sequence[Objective]) -> bool:
    """Whether a plan could gain by keeping an image on board, where it does not count."""
    if not tables.instance.delivered_only:
        return False
    counts_all_images = any(goal not in ("weight", "count", "turnaround") for goal in goals)
    hides_late_images = "turnaround" in goals and counts_all_images
    return hides_late_images or tables.has_negative_worth or relaxed(tables) is not tables


class _Enumeration:
    """The plans of an instance, as the rows of an array.

    A row has the plan's total in each term. Then it has a column for each span, with the place of
    the plan's start among that span's starts, or NONE if the span is not used.
    """

    def __init__(
        self, problem: FleetProblem, goals: Sequence[Objective], work: float, keeps_margin: bool
    ) -> None:
        self._problem, self._goals = problem, goals
        self._tables = tables = problem_data(problem.instance)
        self._senses = np.array(senses_of(goals))
        self._work_left = work
        self._spans = (tables.for_plans if keeps_margin else tables.for_bounds).spans
        terms = [term_of(tables, goal) for goal in goals if has_term(goal)]
        exact_terms = [term for term in terms if term.is_bounding and not term.has_bonus]
        #: The terms are of use only if every objective has an exact one.
        self._terms = exact_terms if len(exact_terms) == len(goals) else []
        self._term_count = len(self._terms)
        self._empty_plan = np.r_[np.zeros(self._term_count), np.full(len(tables.spans), NONE)]
        self._sequences = Sequences(tables)
        self._transitions = cache(self._tabulate_transitions)

    def front(self) -> ExactFront:
        front = self._front_by_dominance() if self._terms else None
        front = front or self._front_of_all_plans()
        if front.plans:
            return front
        # The empty plan was left out for having no mean, but no other is valid.
        rows = self._empty_plan[None]
        return self._as_front(rows, self._check_all(rows))

    def _front_by_dominance(self) -> ExactFront | None:
        """The front by the terms alone, or None if the checker disagrees on any of its plans."""
        rows = self._enumerate(drops_dominated=True)
        rows = rows[self._is_nondominated(self._term_scores(rows))]
        scores = self._check_all(rows)
        if not np.allclose(scores, self._term_scores(rows), rtol=1e-9, atol=0):
            return None
        return self._as_front(rows, scores)

    def _front_of_all_plans(self) -> ExactFront:
        """Terms never underrate a plan, so only those that seem to be on the front are checked."""
        if self._tables.instance.sharing.contested:
            raise _TooLargeError
        rows = self._enumerate(drops_dominated=False)
        scores = self._term_scores(rows) if self._terms else self._check_all(rows)
        is_checked = np.full(len(rows), not self._terms)
        while True:
            valid = np.flatnonzero(np.isfinite(scores[:, 0]))
            self._spend(len(valid))
            best = valid[self._is_nondominated(scores[valid])]
            unchecked = best[~is_checked[best]]
            if not len(unchecked):
                return self._as_front(rows[best], scores[best])
            scores[unchecked] = self._check_all(rows[unchecked])
            is_checked[unchecked] = True

    def _enumerate(self, drops_dominated: bool) -> np.ndarray:
        """Every plan that keeps the fixed past, or only those that may lead to the front."""
        # A key is the set of spans used, as bits, and the last of them. Keys are queued by the
        # number of spans, so all the plans of a key are known when its turn comes.
        plans_of: dict[Key, list[np.ndarray]] = {(0, NONE): [self._empty_plan[None]]}
        queue = list(plans_of)
        found = []
        for used, last in queue:
            rows = np.concatenate(plans_of.pop((used, last)))
            if drops_dominated and last != NONE:
                rows = self._drop_dominated(rows, last)
            if self._sequences.includes_past(used):
                found.append(rows)
            for span in self._sequences.following(used, last):
                longer_rows = self._extend(rows, last, span)
                if len(longer_rows):
                    key = used | (1 << span), span
                    if key not in plans_of:
                        queue.append(key)
                    plans_of.setdefault(key, []).append(longer_rows)
        begins_with_empty_plan = self._sequences.includes_past(0)
        if begins_with_empty_plan and len(found) > 1 and any(map(is_mean, self._goals)):
            del found[0]  # it has no mean
        return np.concatenate(found)

    def _drop_dominated(self, rows: np.ndarray, last: int) -> np.ndarray:
        """Keep the plans that no other with the same start of the last span dominates."""
        last_places = rows[:, self._term_count + last]
        groups = (rows[last_places == place] for place in np.unique(last_places))
        kept = [alike[self._is_nondominated(alike[:, : self._term_count])] for alike in groups]
        return np.concatenate(kept)

    def _extend(self, rows: np.ndarray, last: int, span: int) -> np.ndarray:
        """Each of these plans, followed by each start of `span` that fits after its last."""
        fits, gains = self._transitions(last, span)
        if len(fits) > 1:
            last_places = rows[:, self._term_count + last].astype(int)
        else:  # the last span has one start, or is another satellite's, or there is none
            last_places = np.zeros(len(rows), int)
        self._spend(_CALL_WORK + fits.sum(axis=1)[last_places].sum())
        row, place = np.nonzero(fits[last_places])
        longer = rows[row]
        longer[:, : self._term_count] += gains[last_places[row], place]
        longer[:, self._term_count + span] = place
        return longer

    def _tabulate_transitions(self, last: int, span: int) -> tuple[np.ndarray, np.ndarray]:
        """For each start of the last span and each of this: whether it fits, and what it adds."""
        tables = self._tables
        setups_s = self._sequences.setups_s(last, span)
        starts = tables.opens[span] + np.arange(setups_s.shape[1])
        is_offered = (self._spans["first"][span] <= starts) & (starts <= self._spans["last"][span])
        fits = np.isfinite(setups_s) & is_offered
        excess_s = np.where(fits, setups_s - tables.least_turn_s[span], 0)
        gains = np.zeros((*fits.shape, self._term_count))
        for column, term in enumerate(self._terms):
            of_turn = np.broadcast_to(term.of_turn, len(tables.spans))[span]
            gains[..., column] = term.at(np.full(len(starts), span), starts) + of_turn * excess_s
        return fits, gains

    def _term_scores(self, rows: np.ndarray) -> np.ndarray:
        totals, places = rows[:, : self._term_count], rows[:, self._term_count :]
        served = np.count_nonzero(places != NONE, axis=1).clip(1)
        divisors = np.where([term.is_mean for term in self._terms], served[:, None], 1)
        return totals / divisors + [term.offset for term in self._terms]

    def _check_all(self, rows: np.ndarray) -> np.ndarray:
        """Each plan's scores by the checker. Those of an invalid plan are minus infinity."""
        scores = np.full((len(rows), len(self._goals)), -np.inf)
        for n, row in enumerate(rows):
            self._spend(_CHECK_WORK)
            plan = choose_contacts(self._problem, self._tables.observations(self._starts_of(row)))
            with suppress(InfeasibleError):
                scores[n] = self._senses * checked_values(self._problem, self._goals, plan)
        return scores

    def _starts_of(self, row: np.ndarray) -> np.ndarray:
        places = row[self._term_count :].astype(np.int64)
        return np.where(places == NONE, NONE, self._tables.opens + places)

    def _as_front(self, rows: np.ndarray, scores: np.ndarray) -> ExactFront:
        return ExactFront(scores * self._senses, [self._starts_of(row) for row in rows])

    def _is_nondominated(self, scores: np.ndarray) -> np.ndarray:
        self._spend(_CALL_WORK + len(scores))
        if len(scores) < 2:
            return np.ones(len(scores), bool)
        return is_nondominated(scores, maximise=True)

    def _spend(self, work: float) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise _TooLargeError
