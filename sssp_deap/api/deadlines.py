"""Sharing a time limit between a fleet's search and its bound. Times are by `time.perf_counter`."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from ..fleet.problems.fleet import FleetProblem
from .spec import RunSpec

Bound = TypeVar("Bound")
FleetSpec = RunSpec[FleetProblem]

#: On one thread, the bound gets this share of a time limit.
_BOUND_SHARE = 0.1


def deadline_of(spec: FleetSpec) -> float:
    """When the run must end. Compiling happens once, and is not charged to it."""
    from ..jit import compile_times
    from .warm_up import load_all_kernels

    if not spec.limits.time_limit_s:
        return math.inf
    with compile_times(spec.progress) as compiling_s:
        load_all_kernels(spec.problem)
    return spec.began + sum(compiling_s) + spec.limits.time_limit_s


def ending_by(spec: FleetSpec, deadline: float, share: float = 1) -> FleetSpec:
    """The spec of a search that begins now, and may take this share of the time that is left."""
    if not spec.limits.time_limit_s:
        return spec
    limit_s = max(share * (deadline - time.perf_counter()), 1e-6)
    return replace(spec, limits=replace(spec.limits, time_limit_s=limit_s))


@contextmanager
def bound_beside_search(
    spec: FleetSpec, compute: Callable[[float], Bound], is_cached: bool, deadline: float
) -> Iterator[tuple[FleetSpec, Callable[[], Bound]]]:
    """Yields the search's own spec, and a function that gives the bound after the search.

    `compute` takes the seconds that it may use. Under a time limit it runs on a second thread if
    there is one, and otherwise in time that the search leaves for it.
    """

    def compute_in_time() -> Bound:
        return compute(deadline - time.perf_counter())

    if spec.workers > 1 and spec.limits.time_limit_s:
        with ThreadPoolExecutor(1) as second_thread:
            bound = second_thread.submit(compute_in_time).result
            yield ending_by(spec, deadline), bound
    else:
        yield ending_by(spec, deadline, 1 if is_cached else 1 - _BOUND_SHARE), compute_in_time
