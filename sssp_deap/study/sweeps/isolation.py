"""Running a Dask worker's batches in a child process.

DEAP's operators draw from the global `random`, and so do a Dask worker's own threads, which
would change a seeded run. A child for each thread also lets those threads use separate cores.
Workers are often daemons, which multiprocessing will not let have children, hence `subprocess`.
"""

import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor

from .batches import BatchResult, run_in_worker

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_thread = threading.local()


def run_isolated(*batch: object) -> BatchResult:
    """`run_in_worker`, in this thread's child. The child ends when the worker does."""
    child = getattr(_thread, "child", None)
    if child is None or child.poll() is not None:
        child = _thread.child = subprocess.Popen(
            [sys.executable, "-c", f"from {__name__} import serve; serve()"],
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


def serve() -> None:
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
