"""Feeding runs to workers in batches of about half a second, and storing what comes back."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass, field
from functools import cache
from itertools import islice

from ...errors import InputError
from ..store import Store
from .batches import BATCH_S, BatchResult, BatchRunner, Run, creator_classes, failure
from .design import Design
from .pools import DaskPool, LocalPool

_LARGEST_BATCH = 2000


@dataclass
class Queue:
    """The runs still to do, cut into batches sized by how long the last one took."""

    _runs: Iterator[Run]
    _count: int
    _store: Store
    _show_progress: Callable[[int], object]
    _returned: deque[Run] = field(default_factory=deque)
    _size: int = 1

    def take(self, takers: int) -> list[Run]:
        """The next batch. Near the end it is small enough for so many takers to share the rest."""
        size = max(1, min(self._size, self._count // takers))
        batch = [self._returned.popleft() for _ in range(min(size, len(self._returned)))]
        batch += islice(self._runs, size - len(batch))
        self._count -= len(batch)
        return batch

    def complete(self, batch: list[Run], done: BatchResult) -> None:
        """Store the batch's finished runs, and put the others back."""
        self._store.add(done.records, done.columns)
        self._show_progress(len(done.records))
        unfinished = batch[len(done.records) :]
        self._returned.extendleft(reversed(unfinished))
        self._count += len(unfinished)
        fitting = int(0.8 * BATCH_S * len(done.records) / (done.elapsed_s + 1e-6))
        self._size = max(1, min(fitting, 8 * self._size, _LARGEST_BATCH))


def run_here(design: Design, queue: Queue) -> None:
    runner = BatchRunner(design.scenarios.__getitem__)
    labels = {label: label for label in design.scenarios}
    while batch := queue.take(1):
        done = BatchResult()
        try:
            runner.run(batch, labels, design.algorithms, done)
        finally:
            queue.complete(batch, done)


def run_on(pool: LocalPool | DaskPool, design: Design, queue: Queue) -> None:
    submit = _submitter(pool, design)
    pending: dict[Future, list[Run]] = {}
    #: The runs of a worker that died. Each then goes alone, to find the one that caused it.
    suspects: deque[Run] = deque()
    while True:
        room = 2 * pool.workers
        while not suspects and len(pending) < room and (batch := queue.take(room)):
            pending[submit(batch)] = batch
        if pending:
            for future in wait(pending, 1, FIRST_COMPLETED).done:
                batch = pending.pop(future)
                if done := _result(future, pool):
                    queue.complete(batch, done)
                else:
                    suspects += batch
        elif suspects:
            batch = [suspects.popleft()]
            done = _result(submit(batch), pool) or _result(submit(batch), pool)
            died = BatchResult([failure(batch[0], "the worker process died")], set(), BATCH_S)
            queue.complete(batch, done or died)
        else:
            return


def _submitter(pool: LocalPool | DaskPool, design: Design) -> Callable[[list[Run]], Future]:
    """A function that submits a batch, and pickles each scenario and algorithm only once."""
    import cloudpickle

    classes = creator_classes()

    @cache
    def pickled(kind: str, label: str) -> bytes:
        try:
            return cloudpickle.dumps(getattr(design, kind)[label])
        except Exception as error:
            cause = f"{label} cannot be sent to a worker ({error})"
            raise InputError(f"{cause}; use one worker") from None

    def submit(batch: list[Run]) -> Future:
        scenarios = {cell.scenario: pickled("scenarios", cell.scenario) for cell, _ in batch}
        algorithms = {cell.algorithm: pickled("algorithms", cell.algorithm) for cell, _ in batch}
        return pool.submit(cloudpickle.dumps(batch), scenarios, algorithms, classes)

    return submit


def _result(future: Future, pool: LocalPool | DaskPool) -> BatchResult | None:
    """The batch's result, or None if its worker died."""
    try:
        return future.result()
    except pool.deaths:
        return None
    except (Exception, CancelledError) as error:
        raise InputError(
            f"the workers could not run a batch ({type(error).__name__}: {error}). "
            "Finished runs are stored; run the same command again to resume"
        ) from None
