"""Where batches run: local processes, or child processes of a Dask cluster's workers.

DEAP's operators draw from the global `random`, and so do a Dask worker's own threads, which
would change a seeded run. A child for each thread also lets those threads use separate cores.
Workers are often daemons, which multiprocessing will not let have children, hence `subprocess`.
"""

import math
import os
import pickle
import platform
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from importlib import metadata
from typing import TYPE_CHECKING

from ...errors import InputError, require
from ..folder import versions
from .batches import BatchResult, run_in_worker

if TYPE_CHECKING:
    import loky

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
#: loky restarts a worker that grows by 300 MB, but a fleet's tables are no leak.
_LOCAL_ENV = ONE_THREAD | {"LOKY_MAX_MEMORY_LEAK_SIZE": "4e9"}
_thread = threading.local()


def _serve(parent_pid: int) -> None:
    """Leave Ctrl-C to the sweep, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent_pid,), daemon=True).start()


def _end_with(parent_pid: int) -> None:
    """psutil is asked, because on Windows `os.getppid` stays the same after the parent dies."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


class LocalPool:
    """Processes from loky, which need no `if __name__ == "__main__"` in the user's script."""

    deaths: tuple[type[BaseException], ...] = (BrokenExecutor,)

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._executor: loky.ProcessPoolExecutor | None = None

    def submit(self, *batch: object) -> Future:
        import loky

        if self._executor is None:
            self._executor = loky.ProcessPoolExecutor(
                self.workers, initializer=_serve, initargs=(os.getpid(),), env=_LOCAL_ENV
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
        self._address = address
        self._counted = -math.inf
        self._threads: dict[str, int] | None = None

    @property
    def workers(self) -> int:
        if time.monotonic() - self._counted > 2 and self._client.status == "running":
            threads = self._client.nthreads()
            if not threads and self._threads != {}:
                waiting = f"the scheduler at {self._address} has no workers; waiting for one"
                advice = f"Start it with: dask worker {self._address}"
                warnings.warn(f"{waiting}. {advice}", stacklevel=2)
            if joined := list(threads.keys() - (self._threads or {}).keys()):
                self._compare_versions(joined)
            self._threads = threads
            self._counted = time.monotonic()
        return max(1, sum((self._threads or {}).values()))

    def _compare_versions(self, workers: list[str]) -> None:
        """Another release of ours is refused. Another version of a library gets a warning."""
        for package, ours in versions().items():
            call: tuple[object, ...] = metadata.version, package
            if package == "python":
                call = (platform.python_version,)
            answers = self._client.run(*call, workers=workers, on_error="return")
            for worker, theirs in answers.items():
                if theirs == ours or isinstance(theirs, OSError):  # it has left again
                    continue
                found = f"{package} {theirs}" if isinstance(theirs, str) else f"no {package}"
                difference = f"the worker {worker} has {found}, and this sweep has {ours}"
                if package == "sssp-deap":
                    raise InputError(f"{difference}; install the same release on both")
                warnings.warn(f"{difference}, so its runs may differ", stacklevel=2)

    def submit(self, *batch: object) -> Future:
        return self._executor.submit(run_isolated, *batch)

    def close(self) -> None:
        self._client.close()


def run_isolated(*batch: object) -> BatchResult:
    """`run_in_worker`, in this thread's child. The child ends when the worker does."""
    child = getattr(_thread, "child", None)
    if child is None or child.poll() is not None:
        child = _thread.child = subprocess.Popen(
            [sys.executable, "-c", f"from {__name__} import serve_batches; serve_batches()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
    assert child.stdin and child.stdout
    try:
        pickle.dump(batch, child.stdin)
        child.stdin.flush()
        answer = pickle.load(child.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        child.kill()
        child.wait()
        raise BrokenExecutor("the process that ran the batch died") from None
    if isinstance(answer, str):
        raise RuntimeError(answer)
    return answer


def serve_batches() -> None:
    """The child's loop. What the runs print goes to standard error."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    answer: BatchResult | str
    while True:
        try:
            batch = pickle.load(sys.stdin.buffer)
            try:
                answer = run_in_worker(*batch)
            except Exception as error:
                answer = f"{type(error).__name__}: {error}"
            pickle.dump(answer, answers)
            answers.flush()
        except (EOFError, BrokenPipeError, KeyboardInterrupt):
            os._exit(0)
