"""The planner's search for a front of weight against a second objective.

It alternates between probes, which lower the bound, and breeding, which raises the archive. Both
work at the scores where the gap between the two is widest.
"""

import operator
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from itertools import count

import numpy as np

from ...engine.crossover import optimal_crossover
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
from .bounding import Prober, can_be_probed, initial_front_bound

#: The shares of a time limit for the planner's run on weight alone, and for each probe.
_WEIGHT_SHARE, _PROBE_SHARE = 0.08, 1 / 30
#: A probe may take up to so many times its usual steps, to fill its share of the time.
_MOST_EFFORT = 10
#: Under a count limit, the run on weight has so many rounds, and each probe so many batches.
_ROUNDS, _BATCHES = 10, 4
_FIRST_PLANS = 12
_BATCH_SIZE = 6
#: A child is improved by so many moves.
_MOVES = 150
#: The deviation of the log-normal noise on a child's weight vector.
_VECTOR_NOISE = 0.3


class Tracer:
    """One run. A generation is one probe of the bound, and the breeding that goes with it."""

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
        """Search until a limit, and return the bound. The plans go to the run's tracker."""
        archive = self._archive
        for_weight, *other_vectors = archive.vectors.extremes_then_random(_FIRST_PLANS, self._rng)
        worth_of = thread_editor(archive.tables, left_shifted=False).worth_of
        planner = self._plan_for_weight(max(warm_starts, key=worth_of, default=None))
        self._offer(archive.evaluate(planner.shared.best, for_weight))
        for starts in warm_starts:
            self._offer(archive.evaluate(starts, archive.vectors.draw_random(self._rng)))
        for vector in other_vectors:
            if not self._run.is_spent:
                self._offer(archive.greedy_point(vector, self._next_seed()))
        bound = initial_front_bound(self._problem, self._second, planner.bounder.bound)
        if can_be_probed(archive):
            self._prober = Prober(archive, bound)
        with ThreadPoolExecutor(self._workers) as pool:
            while self._run.goes_on([]):
                self._run_generation(pool)
        return self._prober.bound if self._prober else bound

    def _next_seed(self) -> int:
        return int(self._rng.integers(2**62))

    def _offer(self, point: Point) -> None:
        """Give a plan to the archive and the tracker. It counts as an evaluation."""
        if self._run.room(1):
            self._archive.add(point)
            values = point.weight, self._archive.sense * point.score
            self._run.tracker.evaluations += 1
            self._run.tracker.offer(point.starts, [values[column] for column in self._columns])

    def _plan_for_weight(self, start: np.ndarray | None) -> Planner:
        """Run the planner briefly on weight alone, for the heavy end of the front."""
        tables = self._archive.tables
        limit_s = self._run.limits.time_limit_s
        share_s = _WEIGHT_SHARE * limit_s if limit_s else None
        limits = Limits(None if self._clock.is_timed else _ROUNDS, time_limit_s=share_s)
        clock = Clock(limits, time.perf_counter(), self._clock.interrupted)
        planner = Planner(tables, clock, self._next_seed(), self._workers, lambda *_: 0.0)
        with tables.stop_tabulating_when(clock.halt):
            planner.run([] if start is None else [Candidate(start)], progress=False)
        return planner

    def _run_generation(self, pool: Executor) -> None:
        clock = self._clock
        share_s = _PROBE_SHARE * clock.limit_s
        breeding_s = self._probe(pool, self._prober, share_s) if self._prober else share_s
        until_s = clock.elapsed_s + breeding_s
        self._breed_while(pool, lambda: clock.elapsed_s < until_s)

    def _probe(self, pool: Executor, prober: Prober, share_s: float) -> float:
        """Add a cut, and breed from its paths. Returns the seconds that are owed to breeding."""
        clock = self._clock
        score, price = prober.next_probe()
        began_s = clock.elapsed_s
        solving = pool.submit(prober.solve, score, price, clock, self._effort)
        breeds_meanwhile = clock.is_timed and self._workers > 1
        if breeds_meanwhile:
            self._breed_while(pool, lambda: not solving.done())
        cut, paths = solving.result()
        prober.add_cut(cut)
        if not self._run.is_spent:
            parent = self._archive.best_at(score, price).starts
            self._offer(self._child_of(parent, paths, prober.vector_of(price), self._next_seed()))
        took_s = clock.elapsed_s - began_s
        if clock.is_timed:
            growth = min(share_s / took_s, 2)
            self._effort = min(max(growth * self._effort, 1), _MOST_EFFORT)
        return 0.0 if breeds_meanwhile else took_s

    def _breed_while(self, pool: Executor, has_time: Callable[[], bool]) -> None:
        """Breed batches of children while there is time or, under a count limit, a fixed number."""
        for batch in count():
            goes_on = has_time() if self._clock.is_timed else batch < _BATCHES
            if not goes_on or self._run.is_spent:
                return
            matings = [self._mating_at(score) for score in self._draw_scores()]
            for child in list(pool.map(operator.call, matings)):
                self._offer(child)

    def _draw_scores(self) -> np.ndarray:
        """The scores of a batch: in proportion to the gap at each, or else among the archive's."""
        if self._prober:
            scores, gaps = self._prober.gaps()
            if gaps.any():
                return self._rng.choice(scores, _BATCH_SIZE, p=gaps / gaps.sum())
        return self._rng.choice(self._archive.columns()[1], _BATCH_SIZE)

    def _mating_at(self, score: float) -> Callable[[], Point]:
        """The parent is one of the two points beside this score, and its mate is usually near."""
        archive, rng, points = self._archive, self._rng, self._archive.points
        parent_place = archive.place_of(score) - rng.integers(2)
        mate_place = parent_place + rng.standard_cauchy() * (1 + len(points) / 20)
        places = np.clip([parent_place, mate_place], 0, len(points) - 1)
        parent, mate = (points[round(place)] for place in places)
        vector = parent.vector
        if self._prober:
            vector = self._prober.vector_of(self._prober.price_at(score))
        vector = archive.vectors.perturb(vector, _VECTOR_NOISE, rng)
        return partial(self._child_of, parent.starts, mate.starts, vector, self._next_seed())

    def _child_of(
        self, parent: np.ndarray, mate: np.ndarray, vector: WeightVector, seed: int
    ) -> Point:
        """The mate need not be feasible. A second crossover keeps only what the mutation gained."""
        search = self._archive.vectors.search_for(vector, seed, near=parent)
        editor = search.editor
        child = optimal_crossover(editor, search.prune(parent), search.prune(editor.load(mate)))
        mutant = search.anneal_or_replan(child, MUTATION, _MOVES)
        return self._archive.evaluate(optimal_crossover(editor, mutant, child), vector)
