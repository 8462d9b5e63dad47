"""Bounds on a front, by Lagrangian relaxation of the constraint on the second objective.

A probe bounds the weight plus a price (a Lagrange multiplier) times that objective. The result is
a cut, which limits the weight of every plan at every score, most tightly near the one probed.
A mean is at least L just when the sum of (score - L) is at least 0, so that sum is what is priced.
"""

import dataclasses
import math
import time
import warnings
from collections.abc import Callable

import numpy as np

from ...bounds.guard import FalseBoundWarning
from ...bounds.lagrangian.knapsack import capacity_bound
from ...bounds.lagrangian.relaxation import Relaxation, Solution
from ...bounds.lagrangian.subgradient import Stage, SubgradientSearch
from ...bounds.standalone import upper_bound
from ...engine.editor import PlanEditor
from ...engine.pausing import finish, never
from ...engine.shared_state import Clock, SharedState
from ...engine.tables.problem_data import problem_data
from ...engine.tables.relaxed import relaxed
from ...engine.tables.scalarised import ScalarisedData
from ...engine.tables.terms import has_term, term_of
from ...engine.weight_vectors import WeightVector
from ...fleet.objectives.builtin import BUILT_IN, senses_of
from ...fleet.problems.fleet import FleetProblem
from ...model.front_bound import Cut, FrontBound
from ...model.objectives import Objective
from ...runs.stopping import Limits
from .archive import Archive

#: A bound that is made apart from a search takes so many greedy plans, and then so many probes.
_FIRST_PLANS, _PROBES = 16, 8
#: The prices that are tried, as multiples of the one at which both objectives count alike.
_PRICES = np.r_[0, np.geomspace(1e-3, 1e3, 400)]
#: The gap is measured at so many scores.
_LEVELS = 500
#: Probes reach this share of the front's range below its lowest score, as a reference point does.
_OVERHANG = 0.15
#: The subgradient steps of a probe, from guessed multipliers and from those of the nearest probe.
_FROM_A_GUESS = Stage(36, 0.2, 0.03, 0.4, 0.5)
_FROM_A_NEIGHBOUR = Stage(24, 0.08, 0.02, 0.5, 0.5)


def can_be_probed(archive: Archive) -> bool:
    """Whether a price on the second objective can prove anything."""
    if len(archive.vectors) != 2 or not len(archive.tables.spans):
        return False
    return all(term.is_bounding for term in archive.vectors.terms)


class Prober:
    """Chooses probes by the plans in an archive, and gathers their cuts in `bound`.

    All probes share one relaxation, since its first solution spends long on tabulating turns.
    """

    def __init__(self, archive: Archive, bound: FrontBound) -> None:
        self._archive = archive
        self.bound = bound
        self._weight, self._second = archive.vectors.terms
        self._tables = ScalarisedData(archive.tables, archive.vectors.terms)
        self._reprice(0, 0)
        self._relaxation = Relaxation(self._tables)
        #: The relaxation's own multipliers at the end of each probe, by the probe's score.
        self._multipliers: dict[float, np.ndarray] = {}

    def price_at(self, score: float) -> float:
        return self._archive.price_at(score, _PRICES * self._weight.size / self._second.size)

    def vector_of(self, price: float) -> WeightVector:
        """The weight vector under which a search trades the objectives at this price."""
        return self._weight.size, price * self._second.size

    def gaps(self, overhang: float = 0) -> tuple[np.ndarray, np.ndarray]:
        """Scores from the heaviest plan's to the best, and the bound less the archive at each."""
        worst, best = self._archive.points[0].score, self.bound.best_score
        scores = np.linspace(worst - overhang * (best - worst), best, _LEVELS)
        if self.bound.is_count:
            scores = np.unique(np.ceil(scores))
        return scores, (self.bound.at(scores) - self._archive.weights_at(scores)).clip(0)

    def next_probe(self) -> tuple[float, float]:
        """A score and a price: first of weight alone, then where the gap is wide and unprobed."""
        if not self._multipliers:
            return self._archive.points[0].score, 0
        scores, gaps = self.gaps(_OVERHANG)
        to_nearest = abs(scores[:, None] - list(self._multipliers)).min(axis=1)
        score = scores.item(np.argmax(gaps * (to_nearest + np.ptp(scores) / _LEVELS)))
        return score, self.price_at(score)

    def _reprice(self, level: float, price: float) -> None:
        of_spans = self._weight.of_span, self._second.of_span - level
        self._tables.reprice(np.array([1, price]), of_spans)

    def solve(
        self, score: float, price: float, clock: Clock, effort: float = 1
    ) -> tuple[Cut, np.ndarray]:
        """Run a probe, with its steps scaled by `effort`. The archive may change meanwhile.

        Besides the cut it returns paths, which need not be feasible but show where good plans lie.
        """
        level = score if self._second.is_mean else 0.0
        self._reprice(level, price)
        tables, relaxation = self._tables, self._relaxation
        paths = tables.spans.empty_plan()
        least = capacity_bound(tables)

        def record(solution: Solution, is_bound: bool) -> None:
            nonlocal least
            if is_bound:
                least = min(least, solution.value)
            paths[:] = tables.spans.empty_plan()
            paths[solution.visits["span"]] = solution.visits["start"]

        if self._multipliers:
            nearest = min(self._multipliers, key=lambda probed: abs(probed - score))
            multipliers = relaxation.clip_prices(self._multipliers[nearest])
            stage = _FROM_A_NEIGHBOUR
        else:
            multipliers = relaxation.first_prices(PlanEditor(tables).usual_busy_s)
            stage = _FROM_A_GUESS
        if relaxation.finest.searchable.all():
            shared = SharedState(clock, paths)
            search = SubgradientSearch(relaxation, multipliers, shared, record, clock.elapsed_s)
            finish(search.probe(stage.scale_steps(effort)), clock.halt)
            multipliers = search.descent.mean
        tables.raise_pending()
        self._multipliers[score] = multipliers
        return Cut(price, level, least + price * self._second.offset), paths

    def add_cut(self, cut: Cut) -> None:
        self.bound = dataclasses.replace(self.bound, cuts=(*self.bound.cuts, cut))


def initial_front_bound(
    problem: FleetProblem, second: Objective, plain: float = math.inf
) -> FrontBound:
    """The bound that needs no search. `plain` is a bound on weight alone, if one is known."""
    tables = problem_data(problem.instance)
    plain = min(plain, tables.scale.rounded_down(capacity_bound(relaxed(tables))))
    bound = FrontBound(plain, senses_of([second])[0], unit=tables.scale.unit)
    if not len(tables.spans):
        return bound
    if isinstance(second, str):
        record = BUILT_IN[second]
        best_score = record.best_score(problem)
        bound = dataclasses.replace(bound, best_score=best_score, is_count=record.is_count)
    term = term_of(tables, second) if has_term(second) else None
    if term is None or not term.is_bounding:
        return bound
    if term.is_mean:
        most_weights = np.cumsum(np.sort(tables.request_worths[tables.spans.visible])[::-1])
        most_weights += tables.most_bonus
        return dataclasses.replace(bound, best_score=term.every.max(), most_weights=most_weights)
    best_score = term.offset + tables.most_by_request(term.most_of_span()).sum()
    return dataclasses.replace(bound, best_score=best_score)


def has_front_bound(problem: FleetProblem, second: Objective) -> bool:
    """Whether the instance already holds the result of `front_bound_of`."""
    return isinstance(second, str) and ("front bound", second) in problem.instance.memo


def front_bound_of(
    problem: FleetProblem,
    second: Objective,
    most_s: float = math.inf,
    interrupted: Callable[[], bool] = never,
) -> FrontBound:
    """The bound from a few probes, chosen by greedy plans. With no time limit it is cached."""
    memo = problem.instance.memo
    if has_front_bound(problem, second):
        return memo["front bound", second]
    limits = Limits(time_limit_s=max(most_s, 1e-6) if most_s < math.inf else None)
    clock = Clock(limits, time.perf_counter(), interrupted)
    archive = Archive(problem, second)
    if can_be_probed(archive):
        prober = Prober(archive, initial_front_bound(problem, second))
        vectors = archive.vectors.extremes_then_random(_FIRST_PLANS, np.random.default_rng(0))
        for seed, vector in enumerate(vectors):
            if not clock.halt():
                archive.add(archive.greedy_point(vector, seed))
        for _ in range(_PROBES):
            if not clock.halt():
                cut, _paths = prober.solve(*prober.next_probe(), clock)
                prober.add_cut(cut)
        bound = prober.bound
    else:
        plain = upper_bound(problem.instance, most_s, interrupted)
        bound = initial_front_bound(problem, second, plain)
    if most_s == math.inf and not interrupted() and isinstance(second, str):
        memo["front bound", second] = bound
    return bound


def trusted_bound(bound: FrontBound, points: np.ndarray, problem: FleetProblem) -> FrontBound:
    """The bound, unless one of these checked rows of weight and score exceeds it.

    Then it warns, and the weight of all visible requests stands in for the bound.
    """
    weights, scores = points.T
    if (weights <= bound.at(scores) + 1e-9 * abs(weights)).all():
        return bound
    visible = max(weights.max(), problem_data(problem.instance).most_worth)
    warnings.warn(
        f"{problem.name}: a valid plan passes the front's bound, which is a fault in sssp_deap. "
        f"The visible weight, {visible:.10g}, stands for it",
        FalseBoundWarning,
        stacklevel=2,
    )
    return FrontBound(float(visible), bound.sense)
