"""Feeding runs to workers in batches of about half a second, and storing what comes back."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from functools import cache
from itertools import islice

from ...errors import InputError
from .batches import BATCH_S, Bench, Done, Run, creator_classes, failure
from .design import Design
from .pools import DaskPool, LocalPool

_LARGEST_BATCH = 2000


class Queue:
    """The runs still to do, cut into batches sized by how long the last one took."""

    def __init__(self, runs: Iterator[Run], count: int, keep: Callable[[Done], None]) -> None:
        self._runs, self._count, self._keep = runs, count, keep
        self._returned: deque[Run] = deque()
        self._size = 1

    def take(self, shares: int) -> list[Run]:
        size = max(1, min(self._size, self._count // shares))
        batch = [self._returned.popleft() for _ in range(min(size, len(self._returned)))]
        batch += islice(self._runs, size - len(batch))
        self._count -= len(batch)
        return batch

    def settle(self, batch: list[Run], done: Done) -> None:
        self._keep(done)
        unfinished = batch[len(done.records) :]
        self._returned.extendleft(reversed(unfinished))
        self._count += len(unfinished)
        fitting = int(0.8 * BATCH_S * len(done.records) / (done.elapsed_s + 1e-6))
        self._size = max(1, min(fitting, 8 * self._size, _LARGEST_BATCH))


def run_here(design: Design, queue: Queue) -> None:
    bench = Bench(design.scenarios.__getitem__, lambda algorithm: algorithm)
    labels = {label: label for label in design.scenarios}
    while batch := queue.take(1):
        done = Done([], set(), 0.0)
        try:
            done = bench.run(batch, labels, design.algorithms, done)
        finally:
            queue.settle(batch, done)


def run_on(pool: LocalPool | DaskPool, design: Design, queue: Queue) -> None:
    import cloudpickle

    classes = creator_classes()

    @cache
    def pickled(kind: str, label: str) -> bytes:
        try:
            return cloudpickle.dumps(getattr(design, kind)[label])
        except Exception as error:
            raise InputError(
                f"{label} cannot be sent to a worker ({error}); use one worker"
            ) from None

    def submit(batch: list[Run]) -> Future:
        scenarios = {cell.scenario: pickled("scenarios", cell.scenario) for cell, _ in batch}
        algorithms = {cell.algorithm: pickled("algorithms", cell.algorithm) for cell, _ in batch}
        return pool.submit(cloudpickle.dumps(batch), scenarios, algorithms, classes)

    def result(future: Future) -> Done | None:
        try:
            return future.result()
        except pool.deaths:
            return None
        except (Exception, CancelledError) as error:
            raise InputError(
                f"the workers could not run a batch ({type(error).__name__}: {error}). "
                "Finished runs are stored; run the same command again to resume"
            ) from None

    flying: dict[Future, list[Run]] = {}
    suspects: deque[Run] = deque()
    while True:
        room = 2 * pool.workers
        while not suspects and len(flying) < room and (batch := queue.take(room)):
            flying[submit(batch)] = batch
        if flying:
            for future in wait(flying, 1, FIRST_COMPLETED).done:
                batch = flying.pop(future)
                if done := result(future):
                    queue.settle(batch, done)
                else:
                    suspects += batch
        elif suspects:  # a worker died: each run it may have held goes alone, to find the cause
            batch = [suspects.popleft()]
            done = result(submit(batch)) or result(submit(batch))
            queue.settle(
                batch, done or Done([failure(batch[0], "the worker process died")], set(), BATCH_S)
            )
        else:
            return
