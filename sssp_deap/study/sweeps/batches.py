"""Running a batch of runs, in this process or in a worker."""

import json
import math
import pickle
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Generic, TypeVar

from deap import creator

from ...api.spec import AnyResult
from ...io.formats.scenario import Scenario
from ...model.front import Front
from ...model.outcome import Trace
from ...plans.plan import Plan
from ..parameters import MODEL, OWN_PREFIX, Algorithm, Cell, Json, Parameters
from ..revisions import FIRST, revision_of
from ..store import StoredRun
from .running import run_trial

#: A batch hands back its unfinished runs after this long, so little is ever at risk.
BATCH_S = 0.5
Run = tuple[Cell, int]
Pickles = dict[str, bytes]
Key = TypeVar("Key", str, bytes)
_Finished = tuple[Json, Json, Trace]  # fields, schedule and trace
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


@dataclass
class BatchResult:
    """The records of a batch's first runs, the fields that they have, and the time taken."""

    records: list[StoredRun] = field(default_factory=list)
    columns: set[str] = field(default_factory=set)
    elapsed_s: float = 0.0


def failure(run: Run, cause: str) -> StoredRun:
    cell, seed = run
    return StoredRun(cell.key, seed, True, _encode({"seed": seed, "error": cause}), "null", "[]")


def _schedule(result: AnyResult) -> Json:
    if isinstance(result, Front):
        return {
            "points": result.points.tolist(),
            "schedules": result.schedules,
            "reference": result.reference,
            "maximise": result.maximise,
            "exact": None if result.exact is None else result.exact.tolist(),
            "known": None if result.best_known is None else result.best_known.tolist(),
        }
    if isinstance(result, Plan):
        contacts = {"contacts": result.contacts} if result.contacts else {}
        return {"observations": result.observations, **contacts}
    return {"starts": result.starts}


def _stored(run: Run, finished: _Finished, columns: set[str]) -> StoredRun:
    """The run as it is stored. The names of its fields are added to `columns`."""
    cell, seed = run
    fields, schedule, trace = finished
    fields["seed"] = seed
    del fields["algorithm"]
    if "starts" in schedule:
        fields["starts"] = " ".join(map(str, schedule["starts"]))
    columns.update(fields)
    # Written directly, since the JSON encoder takes a tenth as long as a compiled run.
    steps = [f"[{n},{at_s:.6f},{float(best)!r}]" for n, at_s, best in trace if not math.isnan(best)]
    trace_json = f"[{','.join(steps)}]"
    return StoredRun(cell.key, seed, False, _encode(fields), _encode(schedule), trace_json)


class BatchRunner(Generic[Key]):
    """Runs batches, and keeps the last few variants of a scenario with their tables.

    `load_scenario` gives a scenario by its key: a label here, and a pickle in a worker.
    """

    def __init__(self, load_scenario: Callable[[Key], Scenario]) -> None:
        @lru_cache(maxsize=16)
        def variant(key: Key, changes: tuple[tuple[str, float], ...]) -> Scenario:
            scenario = load_scenario(key)
            return scenario.replace(**dict(changes)) if changes else scenario

        self._variant = variant

    def run(
        self,
        runs: list[Run],
        scenarios: Mapping[str, Key],
        algorithms: Mapping[str, Algorithm],
        done: BatchResult,
    ) -> None:
        """Add to `done`, so that the caller keeps the finished runs even on Ctrl-C."""
        began = time.perf_counter()
        finished: list[_Finished | str] = []
        try:
            for cell, seed in runs:
                scenario, algorithm = scenarios[cell.scenario], algorithms[cell.algorithm]
                finished.append(self._run_one(scenario, algorithm, cell.parameters, seed))
                if time.perf_counter() - began > BATCH_S:
                    break
        finally:  # encoding a whole batch at once is much faster than run by run
            for run, outcome in zip(runs, finished, strict=False):
                if isinstance(outcome, str):
                    done.records.append(failure(run, outcome))
                else:
                    done.records.append(_stored(run, outcome, done.columns))
        done.elapsed_s = time.perf_counter() - began

    def _run_one(
        self, scenario: Key, algorithm: Algorithm, parameters: Parameters, seed: int
    ) -> _Finished | str:
        """What is stored of a run, or why it failed."""
        try:
            changes = tuple((name, parameters[name]) for name in MODEL if name in parameters)
            problem = self._variant(scenario, changes)
            result = run_trial(problem, algorithm, parameters, seed)
            fields = result.fields()
            if (revision := revision_of(problem, algorithm, parameters)) != FIRST:
                fields["revision"] = revision
            fields |= {OWN_PREFIX + name: value for name, value in (result.recorded or {}).items()}
            return fields, _schedule(result), result.trace
        except (Exception, SystemExit) as error:
            return f"{type(error).__name__}: {error}"


_unpickled = lru_cache(maxsize=64)(pickle.loads)
_WORKER_RUNNER = BatchRunner[bytes](_unpickled)


def creator_classes() -> Pickles:
    """What the user made with `deap.creator`. A function reaches these by name, not by value."""
    import cloudpickle

    pickled = {}
    for name, kind in vars(creator).items():
        if isinstance(kind, creator.MetaCreator):
            with suppress(Exception):  # most likely unused; if not, its runs will say so
                pickled[name] = cloudpickle.dumps(kind)
    return pickled


def run_in_worker(
    runs: bytes, scenarios: Pickles, algorithms: Pickles, classes: Pickles
) -> BatchResult:
    """What a worker is sent. Everything is pickled by the sweep, so functions go by value."""
    for data in scenarios.values():
        _unpickled(data)  # a worker that lacks a module stops the sweep; it is no run's failure
    for name, data in classes.items():
        with suppress(ImportError):
            setattr(creator, name, _unpickled(data))
    functions = {label: _unpickled(data) for label, data in algorithms.items()}
    done = BatchResult()
    _WORKER_RUNNER.run(pickle.loads(runs), scenarios, functions, done)
    return done
