"""Where batches run: local processes, or a Dask cluster."""

import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, Future
from typing import Any

from ..errors import InputError, require
from .batches import run_in_worker
from .isolation import ONE_THREAD, run_isolated


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the sweep, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class LocalPool:
    """Processes from loky, which need no `if __name__ == "__main__"` in the user's script."""

    deaths: tuple[type[BaseException], ...] = (BrokenExecutor,)

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._executor: Any = None

    def submit(self, *batch: Any) -> Future:
        import loky

        if self._executor is None:
            self._executor = loky.ProcessPoolExecutor(
                self.workers, initializer=_serve, initargs=(os.getpid(),), env=ONE_THREAD
            )
        try:
            return self._executor.submit(run_in_worker, *batch)
        except BrokenExecutor:
            self.close()
            return self.submit(*batch)

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
            self._executor = None


class DaskPool:
    """A running scheduler. It moves the batches of a lost worker to the others by itself."""

    def __init__(self, address: str) -> None:
        distributed = require("distributed", "dask")
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self.deaths: tuple[type[BaseException], ...] = (distributed.KilledWorker, BrokenExecutor)
        self._executor = self._client.get_executor(pure=False)
        self._counted, self._workers = 0.0, 1

    @property
    def workers(self) -> int:
        if time.monotonic() - self._counted > 2 and self._client.status == "running":
            self._workers = max(1, sum(self._client.nthreads().values()))
            self._counted = time.monotonic()
        return self._workers

    def submit(self, *batch: Any) -> Future:
        return self._executor.submit(run_isolated, *batch)

    def close(self) -> None:
        self._client.close()
