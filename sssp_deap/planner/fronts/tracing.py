"""The planner's front. Its bound and its searches both work where the gap is widest."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ...engine.crossover import crossed
from ...engine.editor import thread_editor
from ...engine.params import MUTATION
from ...engine.shared_state import Candidate, Clock
from ...engine.weight_vectors import WeightVector
from ...fleet.problems.fleet import FleetProblem
from ...model.front import bounded_columns
from ...model.front_bound import FrontBound
from ...model.objectives import Objective
from ...runs.run import Run
from ...runs.stopping import Limits
from ..planner import Planner
from .archive import Archive, Point
from .bounding import first_bound
from .probing import Probe, Prober, Proof, can_be_probed

#: Of a time limit: the planner's run for weight alone, and about each probe.
_HEAVY_SHARE, _PROBE_SHARE = 0.08, 1 / 30
_MOST_EFFORT = 10
#: With no clock to go by: the rounds of that run, and the batches of steps after each probe.
_ROUNDS, _BATCHES = 10, 4
_FIRST_PLANS, _BATCH = 12, 6
#: A step has so many moves, at a price that is off by a log-normal factor.
_MOVES, _VEER = 150, 0.3


class _Step(NamedTuple):
    """Cross a parent with a mate, which need not be feasible, and improve the child."""

    parent: np.ndarray
    mate: np.ndarray
    heading: WeightVector
    seed: int


class Tracer:
    """One run. A generation is a probe of the bound, and the steps that go with it."""

    def __init__(
        self, problem: FleetProblem, goals: Sequence[Objective], run: Run, seed: int, workers: int
    ) -> None:
        self._problem, self._run, self._workers = problem, run, workers
        self._rng = np.random.default_rng(seed)
        self._columns = bounded_columns(goals)
        self._second = goals[self._columns[1]]
        self._archive = Archive(problem, self._second)
        self._prober: Prober | None = None
        began = time.perf_counter() - run.tracker.elapsed_s
        self._clock = Clock(run.limits, began, run.limits.interrupted)
        self._effort = 1.0

    def trace(self, warm_starts: list[np.ndarray]) -> FrontBound:
        """The plans go to the run's meter."""
        archive = self._archive
        for_weight, *others = archive.vectors.extremes_then_random(_FIRST_PLANS, self._rng)
        worth_of = thread_editor(archive.tables, left_shifted=False).worth_of
        planner = self._planned_for_weight(max(warm_starts, key=worth_of, default=None))
        self._keep(archive.point_of(planner.shared.best, for_weight))
        for starts in warm_starts:
            self._keep(archive.point_of(starts, archive.vectors.draw_random(self._rng)))
        for heading in others:
            if not self._run.is_spent:
                self._keep(archive.first_point(heading, self._seed()))
        bound = first_bound(self._problem, self._second, planner.portfolio.bound)
        if can_be_probed(archive):
            self._prober = Prober(archive, bound)
        with ThreadPoolExecutor(self._workers) as pool:
            while self._run.goes_on([]):
                self._generation(pool)
        return self._prober.bound if self._prober else bound

    def _seed(self) -> int:
        return int(self._rng.integers(2**62))

    def _keep(self, point: Point) -> None:
        """Each plan that is offered counts as an evaluation."""
        if self._run.room(1):
            self._archive.add(point)
            values = point.weight, self._archive.sense * point.score
            self._run.tracker.evaluations += 1
            self._run.tracker.offer(point.starts, [values[column] for column in self._columns])

    def _planned_for_weight(self, start: np.ndarray | None) -> Planner:
        tables, limit_s = self._archive.tables, self._run.limits.time_limit_s
        share_s = limit_s and _HEAVY_SHARE * limit_s
        limits = Limits(None if self._clock.decides else _ROUNDS, time_limit_s=share_s)
        clock = Clock(limits, time.perf_counter(), self._clock.interrupted)
        planner = Planner(tables, limits, clock, self._seed(), self._workers, lambda *_: 0.0)
        with tables.hurried_by(clock.halt):
            planner.run([] if start is None else [Candidate(start)], progress=False)
        return planner

    def _generation(self, pool: Executor) -> None:
        if (prober := self._prober) is None:
            return self._search(pool, self._for_a_while(_PROBE_SHARE * self._clock.limit_s))
        probe, began_s = prober.next_probe(), self._clock.elapsed_s
        proving = pool.submit(prober.prove, probe, self._clock, self._effort)
        shares_time = self._clock.decides and self._workers > 1
        if shares_time:
            self._search(pool, lambda _: not proving.done())
        self._take(prober, probe, proving.result())
        took_s = self._clock.elapsed_s - began_s
        if self._clock.decides:
            pace = min(_PROBE_SHARE * self._clock.limit_s / took_s, 2)
            self._effort = min(max(pace * self._effort, 1), _MOST_EFFORT)
        if not shares_time:
            self._search(pool, self._for_a_while(took_s))

    def _for_a_while(self, seconds: float) -> Callable[[int], bool]:
        """Or, with no clock to go by, for a few batches."""
        clock, until_s = self._clock, self._clock.elapsed_s + seconds
        return lambda batches: clock.elapsed_s < until_s if clock.decides else batches < _BATCHES

    def _take(self, prober: Prober, probe: Probe, proof: Proof) -> None:
        prober.accept(proof.cut)
        parent, heading = self._archive.best_at(*probe).starts, prober.heading_of(probe.price)
        if not self._run.is_spent:
            self._keep(self._child(_Step(parent, proof.paths, heading, self._seed())))

    def _search(self, pool: Executor, goes_on: Callable[[int], bool]) -> None:
        """`goes_on` is told how many batches are done."""
        batches = 0
        while goes_on(batches) and not self._run.is_spent:
            steps = [self._step_at(score) for score in self._scores_to_fill()]
            for point in list(pool.map(self._child, steps)):
                self._keep(point)
            batches += 1

    def _scores_to_fill(self) -> np.ndarray:
        """By how much weight may be lacking there; or evenly, if there is no telling."""
        if self._prober:
            scores, gaps = self._prober.gaps()
            if gaps.any():
                return self._rng.choice(scores, _BATCH, p=gaps / gaps.sum())
        return self._rng.choice(self._archive.columns()[1], _BATCH)

    def _step_at(self, score: float) -> _Step:
        """The parent lies beside this score, and its mate mostly near it."""
        archive, rng, points = self._archive, self._rng, self._archive.points
        place = archive.place_of(score) - rng.integers(2)
        places = place, place + rng.standard_cauchy() * (1 + len(points) / 20)
        parent, mate = (points[round(one)] for one in np.clip(places, 0, len(points) - 1))
        heading = parent.heading
        if self._prober:
            heading = self._prober.heading_of(self._prober.price_at(score))
        heading = archive.vectors.perturb(heading, _VEER, rng)
        return _Step(parent.starts, mate.starts, heading, self._seed())

    def _child(self, step: _Step) -> Point:
        search = self._archive.vectors.search_for(step.heading, step.seed, near=step.parent)
        editor = search.editor
        starts = crossed(editor, search.prune(step.parent), search.prune(editor.load(step.mate)))
        starts = crossed(editor, search.anneal_or_replan(starts, MUTATION, _MOVES), starts)
        return self._archive.point_of(starts, step.heading)
