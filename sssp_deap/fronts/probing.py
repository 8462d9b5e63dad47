"""A front's bound, from priced instances that are each bounded as a plain one is.

A mean is at least L just when the sum of (score - L) is at least 0. So a bound on the weight plus a
price on that sum limits the weight of every plan at that level, and says something of others.
"""

import dataclasses
import math
import time
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..fleet.orbital import FleetProblem
from ..fleet.search.bound.guard import FalseBoundWarning
from ..fleet.search.results import lone_bound, upper_bound
from ..fleet.tabulating.priced import Priced
from ..fleet.tabulating.tables import tabulated
from ..fleet.tabulating.terms import has_term, term_of
from ..model.front_bound import Cut, FrontBound
from ..model.objectives import Objective, senses_of
from ..toolbox.compass import Heading
from .archive import Archive

#: Prices that are tried, as multiples of that at which both objectives count alike.
_PRICES = np.geomspace(1e-3, 1e3, 400)
_LEVELS = 500
#: A bound that stands alone has so many first plans and probes, and this much work in each probe.
_FIRST_PLANS, _PROBES, _PROBE_WORK = 16, 10, 3e7
#: Under a time limit, the plain bound gets this share, and each probe this share of what is left.
_PLAIN_SHARE, _PROBE_SHARE = 0.3, 0.25


class Probe(NamedTuple):
    score: float
    price: float


def first_bound(problem: FleetProblem, second: Objective, plain: float) -> FrontBound:
    """What is known of the second objective with no search."""
    tables = tabulated(problem.instance)
    bound = FrontBound(plain, senses_of([second])[0], unit=tables.scale.unit)
    if not len(tables.spans):
        return bound
    if second in ("balance", "slew", "delay"):
        return dataclasses.replace(bound, best_score=0.0)
    if second == "quality":
        bound = dataclasses.replace(bound, best_score=1.0)
    if not has_term(second) or not (term := term_of(tables, second)).is_bounding:
        return bound
    if term.is_mean:
        most_weights = np.cumsum(np.sort(tables.request_worths[tables.spans.visible])[::-1])
        return dataclasses.replace(bound, best_score=term.every.max(), most_weights=most_weights)
    most = np.zeros(len(tables.instance.ids))
    np.maximum.at(most, tables.request, term.most_of_span())
    return dataclasses.replace(
        bound, best_score=term.offset + most.sum(), is_count=second == "count"
    )


class Prober:
    """Chooses the prices at which to plan, and gathers what they prove in `bound`."""

    def __init__(self, archive: Archive, bound: FrontBound) -> None:
        self._archive, self.bound = archive, bound
        #: Whether prices can prove anything.
        self.is_of_use = len(archive.compass) == 2 and len(archive.tables.spans) > 0
        self._terms = archive.compass.terms if self.is_of_use else []
        self.is_of_use &= all(term.is_bounding for term in self._terms)
        self._probed: list[float] = []

    def price_at(self, score: float) -> float:
        weight, second = self._terms
        return self._archive.price_at(score, _PRICES * weight.size / second.size)

    def heading_of(self, price: float) -> Heading:
        weight, second = self._terms
        return weight.size, price * second.size

    def gaps(self) -> tuple[np.ndarray, np.ndarray]:
        """Scores from the heaviest plan's to the best, and the weight that each may lack."""
        scores = np.linspace(self._archive.points[0].score, self.bound.best_score, _LEVELS)
        if self.bound.is_count:
            scores = np.unique(np.ceil(scores))
        return scores, (self.bound.at(scores) - self._archive.weights_at(scores)).clip(0)

    def next_probe(self) -> Probe:
        """Where the gap is widest, and no probe has been near."""
        scores, gaps = self.gaps()
        probed = np.array([scores[0], self.bound.best_score, *self._probed])
        room = abs(scores[:, None] - probed).min(axis=1) + np.ptp(scores) / _LEVELS
        score = scores.item(np.argmax(gaps * room))
        self._probed.append(score)
        return Probe(score, self.price_at(score))

    def tables_of(self, probe: Probe) -> Priced:
        weight, second = self._terms
        tables = Priced(self._archive.tables, self._terms)
        parts = weight.of_span, second.of_span - probe.score * second.is_mean
        tables.reprice(np.array([1, probe.price]), parts)
        return tables

    def prove(self, probe: Probe, bound: float) -> None:
        """Take note that no plan is worth more than this in that probe's tables."""
        second = self._terms[1]
        cut = Cut(probe.price, probe.score * second.is_mean, bound + probe.price * second.offset)
        self.bound = dataclasses.replace(self.bound, cuts=(*self.bound.cuts, cut))


def has_outer_bound(problem: FleetProblem, second: Objective) -> bool:
    """Whether it is already made."""
    return isinstance(second, str) and ("front bound", second) in problem.instance.memo


def outer_bound(
    problem: FleetProblem,
    second: Objective,
    most_s: float = math.inf,
    interrupted: Callable[[], bool] = bool,
) -> FrontBound:
    """The bound on its own, for any algorithm's front. With no time limit it is made only once."""
    if has_outer_bound(problem, second):
        return problem.instance.memo["front bound", second]
    deadline = time.perf_counter() + most_s
    plain = upper_bound(problem.instance, _PLAIN_SHARE * most_s, interrupted)
    archive = Archive(problem, second)
    prober = Prober(archive, first_bound(problem, second, plain))

    def left_s() -> float:
        return 0 if interrupted() else deadline - time.perf_counter()

    headings = archive.compass.spread_out(_FIRST_PLANS * prober.is_of_use, np.random.default_rng(0))
    for seed, heading in enumerate(headings):
        if left_s() > 0:
            archive.add(archive.first_point(heading, seed))
    for _ in range(_PROBES * prober.is_of_use):
        if left_s() > 0:
            probe = prober.next_probe()
            tables = prober.tables_of(probe)
            prober.prove(
                probe, lone_bound(tables, _PROBE_WORK, _PROBE_SHARE * left_s(), interrupted)
            )
    if most_s == math.inf and not interrupted() and isinstance(second, str):
        problem.instance.memo["front bound", second] = prober.bound
    return prober.bound


def trusted_bound(bound: FrontBound, points: np.ndarray, problem: FleetProblem) -> FrontBound:
    """The bound if these rows of weight and score leave it standing, or one with no search."""
    weights, scores = points.T
    if (weights <= bound.at(scores) + 1e-9 * abs(weights)).all():
        return bound
    visible = max(weights.max(), tabulated(problem.instance).request_worths.sum())
    warnings.warn(
        f"{problem.name}: a valid plan passes the front's bound, which is a fault in sssp_deap. "
        f"The visible weight, {visible:.10g}, stands for it",
        FalseBoundWarning,
        stacklevel=2,
    )
    return FrontBound(float(visible), bound.sense)
