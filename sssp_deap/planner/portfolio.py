"""Which task works when: each kind of search gets time by how often it has paid of late."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from ..bounds.bounder import Bounder
from ..bounds.milp.model import is_packing
from ..engine.blocks import Blocks
from ..engine.discretisation import finest_resolution
from ..engine.editor import PlanEditor
from ..engine.path_moves import suits_path_moves
from ..engine.shared_state import SharedState, Task
from ..engine.tables.problem_data import ProblemData
from .annealing import Annealer
from .auction import Auction
from .beam_search import BeamSearch, suits
from .milp_lns import MilpLns

#: What is expected of the auction against annealing: on crowded passes, and on others.
_AUCTION_CROWDED, _AUCTION_SPARSE = 0.1, 6.0
#: The same for the beam, where it suits; it sees less far ahead where turns are long.
_SEQUENCER, _SEQUENCER_WITH_LONG_TURNS = 2.3, 0.4
#: And for the programme, on a packing.
_PACKER = 6.0
#: Each poor plan halves what is expected of its kind, down to this.
_LEAST_PROMISE = 0.05
#: A kind's record is a running mean over about this many turns. It never counts for less than this.
_MEMORY_TURNS, _LEAST_RECORD = 15, 0.08
#: The bound's share of all time: as a rule, once it has come to branching, and on a single thread
#: until annealing has had one whole cycle.
_BOUND_SHARE, _BRANCHING_SHARE, _EARLY_SHARE = 0.5, 0.3, 0.2
#: Where a step of the bound is this much work, it gets no turns once the gap is this small.
_HEAVY_WORK, _CLOSE_GAP = 3e8, 0.002


class Yield(Enum):
    """What a turn brought: a better plan, nothing of note, or a plan far behind the best."""

    BETTER, NOTHING, POOR = range(3)


@dataclass
class _Kind:
    """One kind of search, and its tasks."""

    make: Callable[[ProblemData, Blocks, int], Task]
    promise: float
    reads_prices: bool = True
    #: The share of its recent turns that bettered the best plan.
    record: float = _LEAST_RECORD
    #: The rounds that it is owed.
    credit: float = 0.0
    tasks: list[Task] = field(default_factory=list)

    @property
    def claim(self) -> float:
        return self.promise * (_LEAST_RECORD + self.record)

    def note(self, brought: Yield) -> None:
        self.record += ((brought is Yield.BETTER) - self.record) / _MEMORY_TURNS
        if brought is Yield.POOR and self.make is not Annealer:  # which is poor while it is hot
            self.promise = max(self.promise / 2, _LEAST_PROMISE)


class Portfolio:
    """The bound's task, and searches of each kind, which are made when first needed."""

    def __init__(self, editor: PlanEditor, shared: SharedState, seed: int, workers: int) -> None:
        self._tables, self._shared, self._workers = editor.tables, shared, workers
        self._blocks = Blocks(editor.t)
        self._work = finest_resolution(editor.t, self._blocks).work.sum()
        self.bounder = Bounder(editor.tables, editor.usual_busy_s, shared)
        self._seeds = np.random.SeedSequence(seed)
        self._annealing = _Kind(Annealer, 1.0, reads_prices=False)
        self._other = self._other_kind()
        self._bound_credit = 0.0

    @property
    def bound(self) -> float:
        return self.bounder.bound

    def next_timed(self) -> list[Task]:
        """A task for each thread."""
        is_due = self._bound_credit >= 0 and not self._bound_is_close_enough()
        if self.bounder.finished or not (is_due or self.bounder.solving):
            return self._next_searchers(self._workers)
        return [self.bounder, *self._next_searchers(self._workers - 1)]

    def next_counted(self, searchers: int) -> list[Task]:
        return [self.bounder] * (not self.bounder.finished) + self._next_searchers(searchers)

    def account(self, tasks: list[Task], yields: list[Yield], length: float) -> None:
        """Take note of a round, and of what each task brought in it.

        `length` is how long it took, in rounds of the usual length.
        """
        owed = min(1, self._bound_share() * self._workers) - (self.bounder in tasks)
        self._bound_credit = min(self._bound_credit + owed * length, length)
        kinds = self._kinds()
        searched = length * sum(task is not self.bounder for task in tasks)
        shares = np.array([kind.claim for kind in kinds]) / sum(kind.claim for kind in kinds)
        for kind, share in zip(kinds, shares.tolist(), strict=True):
            kind.credit += share * searched
            for task, brought in zip(tasks, yields, strict=True):
                if task in kind.tasks:
                    kind.credit -= length
                    kind.note(brought)

    def _bound_share(self) -> float:
        if self.bounder.branching:
            return _BRANCHING_SHARE
        has_cooled = any(
            isinstance(one, Annealer) and one.has_cooled for one in self._annealing.tasks
        )
        is_early = self._workers == 1 and self._blocks.crowded and not has_cooled
        return _EARLY_SHARE if is_early else _BOUND_SHARE

    def _bound_is_close_enough(self) -> bool:
        return self._work > _HEAVY_WORK and self._shared.worth >= (1 - _CLOSE_GAP) * self.bound

    def _other_kind(self) -> _Kind | None:
        """The one that suits, if any. Paths need more turns than Python can be asked for."""
        if is_packing(self._tables):
            return _Kind(MilpLns, _PACKER, reads_prices=False)
        if self._tables.has_setup_callback:
            return None
        if suits(self._tables, self._blocks):
            promise = _SEQUENCER_WITH_LONG_TURNS if self._blocks.long_turns else _SEQUENCER
            return _Kind(BeamSearch, promise)
        if not suits_path_moves(self._tables, self._blocks):
            return None
        is_sparse = not self._blocks.crowded and len(self._tables.for_plans.satellites) > 1
        return _Kind(Auction, _AUCTION_SPARSE if is_sparse else _AUCTION_CROWDED)

    def _kinds(self) -> list[_Kind]:
        """Those that can work now."""
        energy_is_short = self._blocks.crowded and self._shared.energy_limited.any()
        if self._other is None or energy_is_short:
            return [self._annealing]
        waits_for_prices = self._other.reads_prices and self._shared.prices is None
        return [self._annealing] if waits_for_prices else [self._annealing, self._other]

    def _next_searchers(self, count: int) -> list[Task]:
        """Each place goes to the kind that is owed most, once its places so far are counted."""
        kinds, tasks = self._kinds(), []
        places = [0] * len(kinds)
        total = sum(kind.claim for kind in kinds)
        for _ in range(count):
            owed = [
                kind.credit + count * kind.claim / total - taken
                for kind, taken in zip(kinds, places, strict=True)
            ]
            chosen = int(np.argmax(owed))
            tasks.append(self._task(kinds[chosen], places[chosen]))
            places[chosen] += 1
        return tasks

    def _task(self, kind: _Kind, number: int) -> Task:
        if number == len(kind.tasks):
            seed = int(self._seeds.spawn(1)[0].generate_state(1)[0])
            kind.tasks.append(kind.make(self._tables, self._blocks, seed))
        return kind.tasks[number]
