"""The planner's front: priced runs where the gap is widest, and short searches between them."""

import dataclasses
import math
import time
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from ..evolution.meter import Meter
from ..evolution.run import Run
from ..evolution.stopping import Limits
from ..fleet.orbital import FleetProblem
from ..fleet.search.board import Clock, Found
from ..fleet.search.planner import Planner
from ..fleet.search.recipes import MUTATION
from ..fleet.tabulating.tables import Tabulated
from ..model.front import bounded_columns
from ..model.objectives import Objective
from ..toolbox.compass import Heading
from .archive import Archive, Point
from .probing import Prober, first_bound

#: Of a time limit: the planner's run for weight alone, each priced run, and the filling after it.
_HEAVY_SHARE, _PROBE_SHARE, _FILLING_SHARE = 0.1, 1 / 30, 1 / 90
#: With no clock to go by: the rounds of each run, and the batches of filling.
_ROUNDS, _BATCHES = 10, 4
_FIRST_PLANS, _BATCH = 12, 6
#: A filling step has so many moves, at a price that is off by a log-normal factor.
_MOVES, _VEER = 60, 0.3


class Tracer:
    """One run. A generation is one run of the planner, and the filling that follows it."""

    def __init__(
        self, problem: FleetProblem, goals: Sequence[Objective], run: Run, seed: int, workers: int
    ) -> None:
        self._run, self._workers = run, workers
        self._rng = np.random.default_rng(seed)
        self._columns = bounded_columns(goals)
        second = goals[self._columns[1]]
        self.archive = Archive(problem, second)
        self.prober = Prober(self.archive, first_bound(problem, second, math.inf))
        limits = run.limits
        is_counted = limits.max_generations is not None or limits.max_evaluations is not None
        self._limit_s = None if is_counted else limits.time_limit_s

    def trace(self, warm_starts: list[np.ndarray]) -> None:
        headings = self.archive.compass.spread_out(_FIRST_PLANS, self._rng)
        self._keep(self._for_weight(headings[0], warm_starts))
        for starts in warm_starts:
            self._keep(self.archive.point_of(starts, self.archive.compass.at_random(self._rng)))
        with ThreadPoolExecutor(self._workers) as pool:
            for heading in headings[1:]:
                if not self._run.is_spent:
                    self._keep(self.archive.first_point(heading, self._seed()))
            self._fill(pool)
            while self._run.goes_on([]):
                if self.prober.is_of_use:
                    self._probe()
                self._fill(pool)

    def _seed(self) -> int:
        return int(self._rng.integers(2**62))

    def _keep(self, point: Point) -> None:
        """Each plan that is offered counts as an evaluation."""
        meter: Meter = self._run.meter
        if self._run.room(1):
            self.archive.add(point)
            meter.evaluations += 1
            values = point.weight, self.archive.sense * point.score
            meter.offer(point.starts, [values[column] for column in self._columns])

    def _planned(self, tables: Tabulated, start: np.ndarray | None, share: float) -> Planner:
        run, began = self._run, time.perf_counter()
        left_s = max((run.limits.time_limit_s or math.inf) - run.meter.elapsed_s, 1e-3)
        if self._limit_s is None:
            limits = Limits(_ROUNDS, time_limit_s=left_s if left_s < math.inf else None)
        else:
            limits = Limits(time_limit_s=min(share * self._limit_s, left_s))
        clock = Clock(limits, began, run.limits.interrupted)
        planner = Planner(tables, limits, clock, self._seed(), self._workers, lambda *_: 0.0)
        with tables.hurried_by(clock.halt):
            planner.run(None if start is None else Found(start), progress=False)
        return planner

    def _for_weight(self, heading: Heading, warm_starts: list[np.ndarray]) -> Point:
        tables = self.archive.tables
        planner = self._planned(
            tables, max(warm_starts, key=tables.worth, default=None), _HEAVY_SHARE
        )
        self.prober.bound = dataclasses.replace(self.prober.bound, plain=planner.team.bound)
        return self.archive.point_of(planner.board.best, heading)

    def _probe(self) -> None:
        probe = self.prober.next_probe()
        start = self.archive.best_at(*probe).starts
        planner = self._planned(self.prober.tables_of(probe), start, _PROBE_SHARE)
        self.prober.prove(probe, planner.team.bound)
        self._keep(self.archive.point_of(planner.board.best, self.prober.heading_of(probe.price)))

    def _fill(self, pool: Executor) -> None:
        until_s = self._run.meter.elapsed_s + _FILLING_SHARE * (self._limit_s or math.inf)
        batches = 0
        while not self._run.is_spent and self._run.meter.elapsed_s < until_s:
            for point in list(pool.map(self._child, *zip(*self._next_steps(), strict=True))):
                self._keep(point)
            batches += 1
            if self._limit_s is None and batches == _BATCHES:
                return

    def _next_steps(self) -> list[tuple[Point, Point, Heading, int]]:
        """Each has a parent beside a gap, a mate from near it, a heading and a seed."""
        archive, rng, steps = self.archive, self._rng, []
        last = len(archive.points) - 1
        for score in self._scores_to_fill():
            place = archive.place_of(score) - int(rng.integers(2))
            parent = archive.points[min(max(place, 0), last)]
            other_place = place + round(rng.standard_cauchy() * (1 + last / 20))
            mate = archive.points[min(max(other_place, 0), last)]
            heading = parent.heading
            if self.prober.is_of_use:
                heading = self.prober.heading_of(self.prober.price_at(score))
            steps.append((parent, mate, archive.compass.veered(heading, _VEER, rng), self._seed()))
        return steps

    def _scores_to_fill(self) -> np.ndarray:
        """By how much weight may be lacking there; or evenly, if there is no telling."""
        if self.prober.is_of_use:
            scores, gaps = self.prober.gaps()
            if gaps.any():
                return self._rng.choice(scores, _BATCH, p=gaps / gaps.sum())
        return self._rng.choice(self.archive.columns()[1], _BATCH)

    def _child(self, parent: Point, mate: Point, heading: Heading, seed: int) -> Point:
        shop = self.archive.compass.workshop(heading, parent.starts, seed)
        starts = shop.crossed(shop.pruned(parent.starts), shop.pruned(mate.starts))
        starts = shop.crossed(shop.annealed(starts, MUTATION, _MOVES), starts)
        return self.archive.point_of(starts, heading)
