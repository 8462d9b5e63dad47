"""Running a batch of runs, in this process or in a worker."""

import json
import math
import time
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from ..fleet.plan import Plan
from ..model.front import Front
from .design import MODEL, Cell
from .store import Record
from .trial import run_trial

#: A batch hands back its unfinished runs after this long, so little is ever at risk.
BATCH_S = 0.5
Run = tuple[Cell, int]
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Done(NamedTuple):
    """The records of a batch's first runs, the fields that they have, and the time taken."""

    records: list[Record]
    columns: set[str]
    elapsed_s: float


def failure(run: Run, cause: str) -> Record:
    return Record(run[0].key, run[1], True, _encode({"seed": run[1], "error": cause}), "null", "[]")


def _record(run: Run, outcome: Any, columns: set[str]) -> Record:
    fields = outcome.fields() | {"seed": run[1]}
    del fields["algorithm"]
    if isinstance(outcome, Front):
        schedule = {"points": outcome.points.tolist(), "schedules": outcome.schedules}
    elif isinstance(outcome, Plan):
        schedule = {"observations": outcome.observations}
    else:
        schedule = {"starts": outcome.starts}
        fields["starts"] = " ".join(map(str, outcome.starts))
    columns.update(fields)
    # Written directly, since the JSON encoder took a tenth as long as a compiled run.
    steps = [
        f"[{n},{at_s:.6f},{float(best)!r}]"
        for n, at_s, best in outcome.trace
        if not math.isnan(best)
    ]
    trace = f"[{','.join(steps)}]"
    return Record(run[0].key, run[1], False, _encode(fields), _encode(schedule), trace)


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
        began = time.perf_counter()
        for run in runs:
            cell, seed = run
            try:
                changes = tuple((k, cell.parameters[k]) for k in MODEL if k in cell.parameters)
                problem = self._variant(scenarios[cell.scenario], changes)
                outcome = run_trial(
                    problem, self._algorithm(algorithms[cell.algorithm]), cell.parameters, seed
                )
                if outcome.stop_reason == "interrupted":
                    raise KeyboardInterrupt
                done.records.append(_record(run, outcome, done.columns))
            except (Exception, SystemExit) as error:
                done.records.append(failure(run, f"{type(error).__name__}: {error}"))
            if time.perf_counter() - began > BATCH_S:
                break
        return done._replace(elapsed_s=time.perf_counter() - began)


@lru_cache(maxsize=16)
def _unpickled(data: bytes) -> Any:
    import cloudpickle

    return cloudpickle.loads(data)


_WORKER_BENCH = Bench(_unpickled, _unpickled)


def run_in_worker(runs: bytes, scenarios: dict[str, bytes], algorithms: dict[str, bytes]) -> Done:
    """What a worker is sent. Everything is pickled by the sweep, so functions go by value."""
    import cloudpickle

    for data in (*scenarios.values(), *algorithms.values()):
        _unpickled(data)  # a worker that lacks a module stops the sweep; it is no run's failure
    return _WORKER_BENCH.run(cloudpickle.loads(runs), scenarios, algorithms, Done([], set(), 0.0))
