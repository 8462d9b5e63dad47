"""`sweep`: run what a study folder still lacks."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ...api.spec import worker_count
from ...errors import InputError
from ...io.text.files import PathLike, as_path
from ...progress import progress_bar
from ..folder import Study, export_csv
from ..store import Store, open_store
from .batches import Run
from .design import DEFAULT_SEEDS, Algorithms, Design, Scenarios
from .design_checks import check_design
from .pools import DaskPool, LocalPool
from .registration import register_sweep
from .scheduling import Queue, run_here, run_on
from .sweep_file import read_sweep


def sweep(
    scenarios: Scenarios,
    algorithms: Algorithms | None = None,
    *,
    out: PathLike,
    seeds: int | Sequence[int] | None = None,
    grid: Mapping[str, Sequence[object]] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    progress: bool = True,
    **settings: object,
) -> Study:
    """Run scenarios x algorithms x grid x seeds. Runs that `out` already holds are not repeated.

    Parameters
    ----------
    scenarios
        Names, paths, problems, or functions of the sweep's parameters that make one: a list, or
        a dict from labels to them. Given alone, it is the path of a sweep file.
    algorithms
        Our algorithms' names or your own functions: a list, or a dict from labels to them.
    seeds
        A count n, for the seeds 0 to n - 1, or the seeds themselves. The default is 30.
    grid, settings
        Parameters to vary, and parameters to fix. docs/studies.md lists them. The default
        budget is `max_evaluations=10_000`.
    workers, scheduler
        The number of local processes (by default one for each core), or a Dask address.
    retry_failed
        Run again those that raised.
    """
    if algorithms is not None:
        seeds = DEFAULT_SEEDS if seeds is None else seeds
        design = Design(scenarios, algorithms, seeds, grid or {}, settings)
        check_design(design)
    elif isinstance(scenarios, str | os.PathLike) and seeds is None and not (grid or settings):
        design = read_sweep(as_path(scenarios))
    else:
        raise InputError("name the algorithms, or give a sweep file alone")
    study = run_design(design, as_path(out), workers, scheduler, retry_failed, progress)
    if failure := total_failure(design, study):
        warnings.warn(failure, stacklevel=2)
    return study


def run_design(
    design: Design,
    folder: Path,
    workers: int | None,
    scheduler: str | None,
    retry_failed: bool,
    progress: bool,
) -> Study:
    if workers is not None and scheduler is not None:
        raise InputError("give workers or a scheduler, not both")
    count = worker_count(workers)
    with _locked(folder), open_store(folder) as store:
        register_sweep(folder, design, store)
        if retry_failed:
            for cell in design.cells():
                store.forget_failed(cell.key)
        study = Study(folder)
        try:
            _run_missing(design, store, count, scheduler, progress)
        except BaseException:
            with suppress(InputError):
                export_csv(study)
            raise
        export_csv(study)
    return study


def _run_missing(
    design: Design, store: Store, workers: int, scheduler: str | None, progress: bool
) -> None:
    missing = sum(1 for _ in _missing(design, store))
    options = {"total": design.size, "initial": design.size - missing, "smoothing": 0}
    with progress_bar("sweep", progress, None, unit=" runs", **options) as bar:
        queue = Queue(_missing(design, store), missing, store, bar.update)
        if scheduler is None and (workers == 1 or not missing):
            return run_here(design, queue)
        pool = DaskPool(scheduler) if scheduler else LocalPool(min(workers, missing))
        with closing(pool):
            run_on(pool, design, queue)


def total_failure(design: Design, study: Study) -> str | None:
    """What to say if every run of this sweep failed, whatever else its folder holds."""
    with open_store(study.folder) as store:
        for cell in design.cells():
            if any(seed in design.seeds for seed in store.seeds(cell.key, with_failed=False)):
                return None
        error = next(run["error"] for run in store.runs(cell.key) if "error" in run)
    return f"every run of the sweep failed, as in: {error}"


def _missing(design: Design, store: Store) -> Iterator[Run]:
    for cell in design.cells():
        done = store.seeds(cell.key)
        yield from ((cell, seed) for seed in design.seeds if seed not in done)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Hold the folder. The system drops the lock when its holder dies, however it dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / "runs.csv").exists() and not (folder / "runs.sqlite").exists():
            danger = "its runs.csv has no runs.sqlite beside it and would be overwritten"
            raise InputError(f"{folder}: {danger}; use another folder")
        lock.acquire()
    except Timeout:
        raise InputError(f"{folder}: another sweep is running in this folder") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be used: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()
