"""Bounds on a front, by Lagrangian relaxation of the constraint on the second objective.

A probe bounds the weight plus a price (a Lagrange multiplier) times that objective. The result is
a cut, which limits the weight of every plan at every score, most tightly near the one probed.
A mean is at least L just when the sum of (score - L) is at least 0, so that sum is what is priced.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from ...bounds.lagrangian.knapsack import capacity_bound
from ...bounds.lagrangian.relaxation import Relaxation, Solution
from ...bounds.lagrangian.subgradient import Stage, SubgradientSearch
from ...engine.editor import PlanEditor
from ...engine.pausing import finish
from ...engine.shared_state import Clock, SharedState
from ...engine.tables.scalarised import ScalarisedData
from ...engine.weight_vectors import WeightVector
from ...model.front_bound import Cut, FrontBound
from .archive import Archive

#: The prices that are tried, as multiples of the one at which both objectives count alike.
_PRICES = np.r_[0, np.geomspace(1e-3, 1e3, 400)]
#: The gap is measured at so many scores.
_LEVELS = 500
#: Probes reach this share of the front's range below its lowest score, as a reference point does.
_OVERHANG = 0.15
#: The subgradient steps of a probe, from guessed multipliers and from those of the nearest probe.
_FROM_A_GUESS = Stage(36, 0.2, 0.03, 0.4, 0.5)
_FROM_A_NEIGHBOUR = Stage(24, 0.08, 0.02, 0.5, 0.5)


class Probe(NamedTuple):
    score: float
    price: float


class ProbeResult(NamedTuple):
    """`paths` solve the relaxation. They need not be feasible, but show where good plans lie."""

    cut: Cut
    paths: np.ndarray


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
        self._reprice(Probe(0, 0))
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

    def next_probe(self) -> Probe:
        """The first is of weight alone. Later ones go where the gap is wide and none has been."""
        if not self._multipliers:
            return Probe(self._archive.points[0].score, 0)
        scores, gaps = self.gaps(_OVERHANG)
        to_nearest = abs(scores[:, None] - list(self._multipliers)).min(axis=1)
        score = scores.item(np.argmax(gaps * (to_nearest + np.ptp(scores) / _LEVELS)))
        return Probe(score, self.price_at(score))

    def _level_of(self, probe: Probe) -> float:
        return probe.score if self._second.is_mean else 0.0

    def _reprice(self, probe: Probe) -> None:
        of_spans = self._weight.of_span, self._second.of_span - self._level_of(probe)
        self._tables.reprice(np.array([1, probe.price]), of_spans)

    def solve(self, probe: Probe, clock: Clock, effort: float = 1) -> ProbeResult:
        """Run a probe, with its steps scaled by `effort`. The archive may change meanwhile."""
        self._reprice(probe)
        tables = self._tables
        paths = tables.spans.empty_plan()
        least = capacity_bound(tables)

        def on_solution(solution: Solution, is_bound: bool) -> None:
            nonlocal least
            if is_bound:
                least = min(least, solution.value)
            paths[:] = tables.spans.empty_plan()
            paths[solution.visits["span"]] = solution.visits["start"]

        multipliers, stage = self._starting_point(probe)
        if self._relaxation.finest.searchable.all():
            shared = SharedState(clock, paths)
            pricing = SubgradientSearch(
                self._relaxation, multipliers, shared, on_solution, clock.elapsed_s
            )
            finish(pricing.probe(stage.scale_steps(effort)), clock.halt)
            multipliers = pricing.descent.mean
        tables.raise_pending()
        self._multipliers[probe.score] = multipliers
        bound = least + probe.price * self._second.offset
        return ProbeResult(Cut(probe.price, self._level_of(probe), bound), paths)

    def _starting_point(self, probe: Probe) -> tuple[np.ndarray, Stage]:
        relaxation = self._relaxation
        if not self._multipliers:
            return relaxation.first_prices(PlanEditor(self._tables).usual_busy_s), _FROM_A_GUESS
        nearest = min(self._multipliers, key=lambda score: abs(score - probe.score))
        return relaxation.clip_prices(self._multipliers[nearest]), _FROM_A_NEIGHBOUR

    def add_cut(self, cut: Cut) -> None:
        self.bound = dataclasses.replace(self.bound, cuts=(*self.bound.cuts, cut))
