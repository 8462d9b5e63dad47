"""The planner's algorithm portfolio, which shares the threads among the bound and the searches.

A search method's selection weight is its prior, times its recent rate of improving the best plan.
Methods get rounds in proportion to their weights, by a deficit round robin that draws nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from ..bounds.bounder import Bounder
from ..bounds.milp.model import is_packing
from ..engine.discretisation import finest_resolution
from ..engine.editor import PlanEditor
from ..engine.path_moves import suits_path_moves
from ..engine.shared_state import Search, SharedState
from ..engine.tables.problem_data import ProblemData
from .annealing import Annealer
from .auction import Auction
from .beam_search import BeamSearch, suits_beam_search
from .milp_lns import MilpLns

Task = Search | Bounder

#: These are the priors, against 1 for annealing. A beam sees less far ahead where turns are long.
_AUCTION_PRIOR_CROWDED, _AUCTION_PRIOR_SPARSE = 0.1, 6.0
_BEAM_PRIOR, _BEAM_PRIOR_LONG_TURNS = 2.3, 0.4
_MILP_PRIOR = 6.0
#: Each poor plan halves its method's prior, down to this.
_LEAST_PRIOR = 0.05
#: A success rate is a moving average over about this many rounds.
_MEMORY_ROUNDS = 15
#: This is the first success rate, and is added to every later one so that no method starves.
_BASE_RATE = 0.08
#: The bound gets these shares of all time: as a rule, once it has come to branching, and on a
#: single thread until annealing has had one whole cycle.
_BOUND_SHARE, _BRANCHING_SHARE, _EARLY_SHARE = 0.5, 0.3, 0.2
#: Where a search of all paths is this much work, the bound gets no time once the gap is this small.
_HEAVY_WORK, _CLOSE_GAP = 3e8, 0.002


class RoundResult(Enum):
    """What a task found in a round: a better plan, nothing of note, or one far behind the best."""

    IMPROVED, NO_GAIN, POOR = range(3)


@dataclass
class _Method:
    """One method of search, with a task for each thread that has run it at the same time."""

    new_task: Callable[[ProblemData, int], Search]
    prior: float
    needs_prices: bool = True
    #: This share of its recent rounds improved the best plan.
    success_rate: float = _BASE_RATE
    #: It is owed this many rounds, or has had too many if this is negative.
    credit: float = 0.0
    tasks: list[Task] = field(default_factory=list)

    @property
    def selection_weight(self) -> float:
        return self.prior * (_BASE_RATE + self.success_rate)

    def record(self, result: RoundResult) -> None:
        success = 1.0 if result is RoundResult.IMPROVED else 0.0
        self.success_rate += (success - self.success_rate) / _MEMORY_ROUNDS
        # Annealing is not penalised, since its plans are always poor while it is hot.
        if result is RoundResult.POOR and self.new_task is not Annealer:
            self.prior = max(self.prior / 2, _LEAST_PRIOR)


class Portfolio:
    """The bound, annealing, and at most one other method that suits the instance."""

    def __init__(self, editor: PlanEditor, shared: SharedState, seed: int, workers: int) -> None:
        self._tables, self._shared, self._workers = editor.tables, shared, workers
        self._path_work = finest_resolution(editor.t, editor.tables.blocks).work.sum()
        self.bounder = Bounder(editor.tables, editor.usual_busy_s, shared)
        self._seeds = np.random.SeedSequence(seed)
        self._annealing = _Method(Annealer, 1.0, needs_prices=False)
        self._other = _other_method(editor.tables)
        self._bound_credit = 0.0

    def tasks_for_timed_round(self) -> list[Task]:
        """Choose a task for each thread. The bound takes one of them when it is owed time."""
        is_close = self._shared.worth >= (1 - _CLOSE_GAP) * self.bounder.bound
        is_due = self._bound_credit >= 0 and not (is_close and self._path_work > _HEAVY_WORK)
        if self.bounder.finished or not (is_due or self.bounder.solving):
            return self._choose_searches(self._workers)
        return [self.bounder, *self._choose_searches(self._workers - 1)]

    def tasks_for_counted_round(self, searches: int) -> list[Task]:
        """Choose this many searches. The bound works in every round too, until it is finished."""
        tasks = self._choose_searches(searches)
        return tasks if self.bounder.finished else [self.bounder, *tasks]

    def record_round(self, tasks: list[Task], results: list[RoundResult], length: float) -> None:
        """Update the credits and weights after a round that took `length` times the usual time."""
        owed = min(1, self._bound_share() * self._workers)
        searches = len(tasks)
        if self.bounder in tasks:
            owed -= 1
            searches -= 1
        self._bound_credit = min(self._bound_credit + owed * length, length)
        methods = self._available_methods()
        total_weight = sum(method.selection_weight for method in methods)
        for method in methods:
            method.credit += method.selection_weight / total_weight * (length * searches)
            for task, result in zip(tasks, results, strict=True):
                if task in method.tasks:
                    method.credit -= length
                    method.record(result)

    def _bound_share(self) -> float:
        if self.bounder.branching:
            return _BRANCHING_SHARE
        annealers = self._annealing.tasks
        has_cooled = any(isinstance(task, Annealer) and task.has_cooled for task in annealers)
        is_early = self._workers == 1 and self._tables.blocks.crowded and not has_cooled
        return _EARLY_SHARE if is_early else _BOUND_SHARE

    def _available_methods(self) -> list[_Method]:
        energy_is_short = self._tables.blocks.crowded and self._shared.energy_limited.any()
        if self._other is None or energy_is_short:
            return [self._annealing]
        waits_for_prices = self._other.needs_prices and self._shared.prices is None
        return [self._annealing] if waits_for_prices else [self._annealing, self._other]

    def _choose_searches(self, count: int) -> list[Task]:
        """Give each thread to the method that is owed most, counting the threads given so far."""
        methods = self._available_methods()
        total_weight = sum(method.selection_weight for method in methods)
        owed = np.array([m.credit + count * m.selection_weight / total_weight for m in methods])
        threads = np.zeros(len(methods), int)
        tasks = []
        for _ in range(count):
            chosen = np.argmax(owed - threads)
            method = methods[chosen]
            if threads[chosen] == len(method.tasks):
                seed = int(self._seeds.spawn(1)[0].generate_state(1)[0])
                method.tasks.append(method.new_task(self._tables, seed))
            tasks.append(method.tasks[threads[chosen]])
            threads[chosen] += 1
        return tasks


def _other_method(tables: ProblemData) -> _Method | None:
    blocks = tables.blocks
    if is_packing(tables):
        return _Method(MilpLns, _MILP_PRIOR, needs_prices=False)
    if tables.has_setup_callback:  # the others need too many setup times for a model in Python
        return None
    if suits_beam_search(tables):
        return _Method(BeamSearch, _BEAM_PRIOR_LONG_TURNS if blocks.long_turns else _BEAM_PRIOR)
    if not suits_path_moves(tables):
        return None
    is_sparse = not blocks.crowded and len(tables.for_plans.satellites) > 1
    return _Method(Auction, _AUCTION_PRIOR_SPARSE if is_sparse else _AUCTION_PRIOR_CROWDED)
