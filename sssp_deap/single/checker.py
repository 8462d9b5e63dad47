"""The judge of single-pass schedules. It works from the rules, never from the search's tables."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from numbers import Real

import numpy as np

from ..geometry.pointing import point_at
from ..model.setups import TOLERANCE_S, ConstantSetup, setup_seconds
from ..model.sight import blind_spots
from ..model.verdict import Violation
from .feasibility import is_free
from .problem import Problem


def check_pass(problem: Problem, starts: Sequence[float], order: str = "given") -> list[Violation]:
    """Every rule that `starts` breaks. An empty list means that the schedule is valid."""
    free, targets = is_free(order), problem.targets
    if len(starts) != len(targets):
        return [Violation("count", (), f"{len(starts)} start times for {len(targets)} targets")]
    broken = [
        Violation("grid", (target.id,), f"{target.id} starts at {start}, not on a whole second")
        for target, start in zip(targets, starts, strict=True)
        if not (isinstance(start, int | Real) and abs(start) < 1e9 and start % 1 == 0)
    ]
    if broken:
        return broken
    seconds = [int(start) for start in starts]
    broken += _windows(problem, seconds)
    broken += _setups(problem, seconds, free)
    thermal = problem.satellite.thermal
    if thermal and (complaint := thermal.complaint([target.duration_s for target in targets])):
        broken.append(Violation("thermal", (), complaint))
    return broken


def _windows(problem: Problem, starts: list[int]) -> Iterator[Violation]:
    """(5): each start is in its given window, or else the target is in view at that second."""
    sites, blind = problem.sites, {}
    if any(target.window_s is None for target in problem.targets):
        at = np.clip(starts, *problem.searched_s)
        blind = blind_spots(problem.orbit, problem.satellite, sites.position_km, sites.up, at)
    wanted = sites.wanted_s.tolist()
    for n, (target, start) in enumerate(zip(problem.targets, starts, strict=True)):
        first, last = target.window_s or problem.searched_s
        release, due = wanted[n]
        end = start + target.duration_s
        rule, fault = "window", None
        if start < first:
            fault = f"{first - start} s before its window opens at {first} s"
        elif start > last:
            fault = f"{start - last} s after its window closes at {last} s"
        elif target.window_s is None and n in blind:
            fault = f"when {blind[n]}"
        elif start < release:
            rule, fault = "release", f"{release - start:g} s before its release"
        elif end > due:
            rule, fault = "due", f"and ends {end - due:g} s after it is due"
        elif not problem.satellite.carries(target.sensor):
            rule, fault = "sensor", f"but needs sensor type {target.sensor}"
        if fault:
            yield Violation(rule, (target.id,), f"{target.id} starts at {start} s, {fault}")


def _setups(problem: Problem, starts: list[int], free: bool) -> Iterator[Violation]:
    """(8): each image ends, and the satellite turns and settles, before the next one starts."""
    order = list(range(len(starts)))
    if free:
        order.sort(key=starts.__getitem__)
    for (i, j), setup_s in zip(pairwise(order), setups_s(problem, starts, order), strict=True):
        a, b = problem.targets[i], problem.targets[j]
        end = starts[i] + a.duration_s
        if (short := end + setup_s - starts[j]) > TOLERANCE_S:
            yield Violation(
                "setup" if starts[j] >= starts[i] else "order",
                (a.id, b.id),
                f"{b.id} starts at {starts[j]} s, {short:.4g} s too early: it follows {a.id}, "
                f"which ends at {end} s, and the setup takes {setup_s:.4g} s",
            )


def setups_s(problem: Problem, starts: Sequence[int], order: list[int]) -> list[float]:
    """The setup time (7) between each target in `order` and the next."""
    setup = problem.satellite.setup
    if type(setup) is ConstantSetup or len(order) == 1:
        return [getattr(setup, "setup_s", 0.0)] * (len(order) - 1)
    sites, begin = problem.sites.position_km[order], np.array(starts)[order]
    end = begin + [problem.targets[n].duration_s for n in order]
    ids = [problem.targets[n].id for n in order]
    before = point_at(problem.orbit, sites[:-1], end[:-1], ids[:-1])
    after = point_at(problem.orbit, sites[1:], begin[1:], ids[1:])
    return setup_seconds(setup, before, after).tolist()
