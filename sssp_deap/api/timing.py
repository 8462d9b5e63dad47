"""Sharing a budget between a fleet's search and its bound."""

import dataclasses
import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from ..fleet.problems.fleet import FleetProblem
from ..runs.stopping import Limits

Bound = TypeVar("Bound")

#: On one thread, the bound gets this share of a time limit.
_BOUND_SHARE = 0.1


def deadline_of(problem: FleetProblem, limits: Limits, began: float, progress: bool) -> float:
    """By `time.perf_counter`. Compiling happens once, and is not charged to the search."""
    from ..jit import compile_times
    from .warm_up import load_all_kernels

    if not limits.time_limit_s:
        return math.inf
    with compile_times(progress) as compiling_s:
        load_all_kernels(problem)
    return began + sum(compiling_s) + limits.time_limit_s


def until(limits: Limits, deadline: float, share: float = 1) -> Limits:
    """For a search that begins now, and may take this share of the time left."""
    if not limits.time_limit_s:
        return limits
    left_s = deadline - time.perf_counter()
    return dataclasses.replace(limits, time_limit_s=max(share * left_s, 1e-6))


def in_evaluations(limits: Limits, generation: int) -> Limits:
    """With any limit on generations also as one on evaluations."""
    if limits.max_generations is None:
        return limits
    most = generation * (limits.max_generations + 1)
    return dataclasses.replace(limits, max_evaluations=min(most, limits.max_evaluations or most))


@contextmanager
def bound_beside(
    bound: Callable[[float], Bound], is_made: bool, limits: Limits, threads: int, deadline: float
) -> Iterator[tuple[Limits, Callable[[], Bound]]]:
    """The search's own limits, and what gives the bound afterwards. `bound` takes its seconds.

    Under a time limit it is worked out on a second thread, or else in time that the search leaves.
    """

    def in_time() -> Bound:
        return bound(deadline - time.perf_counter())

    follows = threads == 1 and not is_made
    with ThreadPoolExecutor(1) as beside:
        answer = beside.submit(in_time).result if threads > 1 and limits.time_limit_s else in_time
        yield until(limits, deadline, 1 - _BOUND_SHARE * follows), answer
