"""Probes of a front: bounds on weight plus a price on the second objective.

A mean is at least L just when the sum of (score - L) is at least 0. So a bound on the weight plus a
price on that sum limits the weight of every plan at that level, and says something of others.
"""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from ...bounds.lagrangian.knapsack import capacity_bound
from ...bounds.lagrangian.relaxation import Relaxation, Solution
from ...bounds.lagrangian.subgradient import Pricing, Stage
from ...engine.editor import PlanEditor
from ...engine.pausing import finish
from ...engine.shared_state import Clock, SharedState
from ...engine.tables.scalarised import ScalarisedData
from ...engine.weight_vectors import WeightVector
from ...model.front_bound import Cut, FrontBound
from .archive import Archive

#: Prices that are tried, as multiples of that at which both objectives count alike.
_PRICES = np.r_[0, np.geomspace(1e-3, 1e3, 400)]
_LEVELS = 500
#: Levels begin this share of the front's range before its heaviest plan, as a corner does.
_LEAD = 0.15
#: The steps on the relaxation's prices: from a guess, and from those of the nearest probe.
_FROM_A_GUESS, _FROM_A_NEIGHBOUR = Stage(36, 0.2, 0.03, 0.4, 0.5), Stage(24, 0.08, 0.02, 0.5, 0.5)


class Probe(NamedTuple):
    score: float
    price: float


class Proof(NamedTuple):
    """`paths` are no plan, but a sign of where good ones lie."""

    cut: Cut
    paths: np.ndarray


def can_be_probed(archive: Archive) -> bool:
    """Whether a price on the second objective can prove anything."""
    if len(archive.vectors) != 2 or not len(archive.tables.spans):
        return False
    return all(term.is_bounding for term in archive.vectors.terms)


class Prober:
    """Chooses probes by the plans in an archive, and gathers what they prove in `bound`.

    One relaxation serves them all, since most of a first search goes into tabulating turns.
    """

    def __init__(self, archive: Archive, bound: FrontBound) -> None:
        self._archive, self.bound = archive, bound
        self._weight, self._second = archive.vectors.terms
        self._tables = ScalarisedData(archive.tables, archive.vectors.terms)
        self._reprice(Probe(0, 0))
        self._relaxation = Relaxation(self._tables)
        #: The relaxation's prices at the end of each probe, by its score.
        self._prices: dict[float, np.ndarray] = {}

    def price_at(self, score: float) -> float:
        return self._archive.price_at(score, _PRICES * self._weight.size / self._second.size)

    def heading_of(self, price: float) -> WeightVector:
        return self._weight.size, price * self._second.size

    def gaps(self, lead: float = 0) -> tuple[np.ndarray, np.ndarray]:
        """Scores from the heaviest plan's to the best, and the weight that each may lack."""
        worst, best = self._archive.points[0].score, self.bound.best_score
        scores = np.linspace(worst - lead * (best - worst), best, _LEVELS)
        if self.bound.is_count:
            scores = np.unique(np.ceil(scores))
        return scores, (self.bound.at(scores) - self._archive.weights_at(scores)).clip(0)

    def next_probe(self) -> Probe:
        """Weight alone; and then where the gap is widest, and no probe has been near."""
        if not self._prices:
            return Probe(self._archive.points[0].score, 0)
        scores, gaps = self.gaps(_LEAD)
        room = abs(scores[:, None] - list(self._prices)).min(axis=1) + np.ptp(scores) / _LEVELS
        score = scores.item(np.argmax(gaps * room))
        return Probe(score, self.price_at(score))

    def _reprice(self, probe: Probe) -> None:
        parts = self._weight.of_span, self._second.of_span - probe.score * self._second.is_mean
        self._tables.reprice(np.array([1, probe.price]), parts)

    def prove(self, probe: Probe, clock: Clock, effort: float = 1) -> Proof:
        """It reads no archive, so plans may be added meanwhile. `effort` scales its steps."""
        self._reprice(probe)
        tables, paths = self._tables, self._tables.spans.empty_plan()
        least = capacity_bound(tables)

        def note(solution: Solution, is_bound: bool) -> None:
            nonlocal least
            least = min(least, solution.value if is_bound else math.inf)
            paths[:] = tables.spans.empty_plan()
            paths[solution.visits["span"]] = solution.visits["start"]

        prices, stage = self._beginning(probe)
        if self._relaxation.finest.searchable.all():
            pricing = Pricing(
                self._relaxation, prices, SharedState(clock, paths), note, clock.elapsed_s
            )
            finish(pricing.probe(stage.stretched(effort)), clock.halt)
            prices = pricing.descent.mean
        tables.raise_pending()
        self._prices[probe.score] = prices
        level, offset = probe.score * self._second.is_mean, probe.price * self._second.offset
        return Proof(Cut(probe.price, level, least + offset), paths)

    def _beginning(self, probe: Probe) -> tuple[np.ndarray, Stage]:
        relaxation = self._relaxation
        if not self._prices:
            return relaxation.first_prices(PlanEditor(self._tables).usual_busy_s), _FROM_A_GUESS
        nearest = min(self._prices, key=lambda score: abs(score - probe.score))
        return relaxation.clipped(self._prices[nearest]), _FROM_A_NEIGHBOUR

    def accept(self, cut: Cut) -> None:
        self.bound = dataclasses.replace(self.bound, cuts=(*self.bound.cuts, cut))
