"""Running a batch of runs, in this process or in a worker."""

import json
import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from ...model.front import Front
from ...model.outcome import Trace
from ...plans.plan import Plan
from ..parameters import MODEL, OWN_PREFIX, Cell
from ..revisions import FIRST, revision_of
from ..store import Record
from .trial import run_trial

#: A batch hands back its unfinished runs after this long, so little is ever at risk.
BATCH_S = 0.5
Run = tuple[Cell, int]
_Kept = tuple[dict[str, Any], dict[str, Any], Trace]  # fields, schedule and trace
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Done(NamedTuple):
    """The records of a batch's first runs, the fields that they have, and the time taken."""

    records: list[Record]
    columns: set[str]
    elapsed_s: float


def failure(run: Run, cause: str) -> Record:
    return Record(run[0].key, run[1], True, _encode({"seed": run[1], "error": cause}), "null", "[]")


def _schedule(outcome: Any) -> dict[str, Any]:
    if isinstance(outcome, Front):
        return {
            "points": outcome.points.tolist(),
            "schedules": outcome.schedules,
            "reference": outcome.reference,
            "maximise": outcome.maximise,
            "exact": None if outcome.exact is None else outcome.exact.tolist(),
            "known": None if outcome.best_known is None else outcome.best_known.tolist(),
        }
    if isinstance(outcome, Plan):
        links = {"contacts": outcome.contacts} if outcome.contacts else {}
        return {"observations": outcome.observations, **links}
    return {"starts": outcome.starts}


def _record(
    run: Run, fields: dict[str, Any], schedule: dict[str, Any], trace: Trace, columns: set[str]
) -> Record:
    fields["seed"] = run[1]
    del fields["algorithm"]
    if "starts" in schedule:
        fields["starts"] = " ".join(map(str, schedule["starts"]))
    columns.update(fields)
    # Written directly, since the JSON encoder takes a tenth as long as a compiled run.
    steps = [f"[{n},{at_s:.6f},{float(best)!r}]" for n, at_s, best in trace if not math.isnan(best)]
    return Record(
        run[0].key, run[1], False, _encode(fields), _encode(schedule), f"[{','.join(steps)}]"
    )


class Bench:
    """Holds scenarios and algorithms, and the last few variants of a model with their tables."""

    def __init__(self, scenario: Callable[[Any], Any], algorithm: Callable[[Any], Any]) -> None:
        self._algorithm = algorithm

        @lru_cache(maxsize=16)
        def variant(key: Any, changes: tuple[tuple[str, Any], ...]) -> Any:
            return scenario(key).replace(**dict(changes)) if changes else scenario(key)

        self._variant = variant

    def run(
        self, runs: list[Run], scenarios: dict[str, Any], algorithms: dict[str, Any], done: Done
    ) -> Done:
        """Fill `done`. The dicts map labels to whatever this bench's two functions take."""
        began, finished = time.perf_counter(), []
        try:
            for cell, seed in runs:
                finished.append(
                    self._one(cell, seed, scenarios[cell.scenario], algorithms[cell.algorithm])
                )
                if time.perf_counter() - began > BATCH_S:
                    break
        finally:  # also on Ctrl-C. Encoding a whole batch at once is much faster than run by run.
            for run, one in zip(runs, finished, strict=False):
                record = (
                    failure(run, one) if isinstance(one, str) else _record(run, *one, done.columns)
                )
                done.records.append(record)
        return done._replace(elapsed_s=time.perf_counter() - began)

    def _one(self, cell: Cell, seed: int, scenario: Any, algorithm: Any) -> _Kept | str:
        """What is stored of a run, or why it failed."""
        try:
            changes = tuple([(k, cell.parameters[k]) for k in MODEL if k in cell.parameters])
            problem = self._variant(scenario, changes)
            algorithm = self._algorithm(algorithm)
            outcome = run_trial(problem, algorithm, cell.parameters, seed)
            fields = outcome.fields()
            if (revision := revision_of(problem, algorithm)) != FIRST:
                fields["revision"] = revision
            fields |= {OWN_PREFIX + name: one for name, one in (outcome.recorded or {}).items()}
            return fields, _schedule(outcome), outcome.trace
        except (Exception, SystemExit) as error:
            return f"{type(error).__name__}: {error}"


@lru_cache(maxsize=64)
def _unpickled(data: bytes) -> Any:
    import cloudpickle

    return cloudpickle.loads(data)


_WORKER_BENCH = Bench(_unpickled, _unpickled)


def creator_classes() -> dict[str, bytes]:
    """What the user made with `deap.creator`. A function reaches these by name, not by value."""
    import cloudpickle
    from deap import creator

    pickled = {}
    for name, kind in vars(creator).items():
        if isinstance(kind, creator.MetaCreator):
            with suppress(Exception):  # most likely unused; if not, its runs will say so
                pickled[name] = cloudpickle.dumps(kind)
    return pickled


def run_in_worker(
    runs: bytes,
    scenarios: dict[str, bytes],
    algorithms: dict[str, bytes],
    classes: dict[str, bytes],
) -> Done:
    """What a worker is sent. Everything is pickled by the sweep, so functions go by value."""
    import cloudpickle
    from deap import creator

    for data in (*scenarios.values(), *algorithms.values()):
        _unpickled(data)  # a worker that lacks a module stops the sweep; it is no run's failure
    for name, data in classes.items():
        with suppress(ImportError):
            setattr(creator, name, _unpickled(data))
    return _WORKER_BENCH.run(cloudpickle.loads(runs), scenarios, algorithms, Done([], set(), 0.0))
