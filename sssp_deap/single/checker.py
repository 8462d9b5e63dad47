"""The checker of single-pass schedules. It works from the rules, never from the search's tables."""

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
    free = is_free(order)
    targets = problem.targets
    if len(starts) != len(targets):
        return [Violation("count", (), f"{len(starts)} start times for {len(targets)} targets")]
    off_grid = [
        Violation("grid", (target.id,), f"{target.id} starts at {start}, not on a whole second")
        for target, start in zip(targets, starts, strict=True)
        if not (isinstance(start, int | Real) and abs(start) < 1e9 and start % 1 == 0)
    ]
    if off_grid:
        return off_grid
    seconds = [int(start) for start in starts]
    violations = [*_check_targets(problem, seconds), *_check_setups(problem, seconds, free)]
    thermal = problem.satellite.thermal
    if thermal and (complaint := thermal.complaint([target.duration_s for target in targets])):
        violations.append(Violation("thermal", (), complaint))
    return violations


def _check_targets(problem: Problem, starts: list[int]) -> Iterator[Violation]:
    """The first rule that each target breaks on its own: window (5), release, due time or sensor.

    A target with no given window must be in view at its start, within the seconds searched.
    """
    sites = problem.sites
    wanted_s = sites.wanted_s.tolist()
    unseen = {}
    if any(target.window_s is None for target in problem.targets):
        t_s = np.clip(starts, *problem.searched_s)
        unseen = blind_spots(problem.orbit, problem.satellite, sites.position_km, sites.up, t_s)
    for n, (target, start) in enumerate(zip(problem.targets, starts, strict=True)):
        first, last = target.window_s or problem.searched_s
        release, due = wanted_s[n]
        end = start + target.duration_s
        if start < first:
            rule, fault = "window", f"{first - start} s before its window opens at {first} s"
        elif start > last:
            rule, fault = "window", f"{start - last} s after its window closes at {last} s"
        elif target.window_s is None and n in unseen:
            rule, fault = "window", f"when {unseen[n]}"
        elif start < release:
            rule, fault = "release", f"{release - start:g} s before its release"
        elif end > due:
            rule, fault = "due", f"and ends {end - due:g} s after it is due"
        elif not problem.satellite.carries(target.sensor):
            rule, fault = "sensor", f"but needs sensor type {target.sensor}"
        else:
            continue
        yield Violation(rule, (target.id,), f"{target.id} starts at {start} s, {fault}")


def _check_setups(problem: Problem, starts: list[int], free: bool) -> Iterator[Violation]:
    """Each image must end, and the satellite turn and settle, before the next one starts (8)."""
    order = list(range(len(starts)))
    if free:
        order.sort(key=starts.__getitem__)
    for (i, j), setup_s in zip(pairwise(order), setups_s(problem, starts, order), strict=True):
        before, after = problem.targets[i], problem.targets[j]
        end = starts[i] + before.duration_s
        shortfall = end + setup_s - starts[j]
        if shortfall > TOLERANCE_S:
            yield Violation(
                "setup" if starts[j] >= starts[i] else "order",
                (before.id, after.id),
                f"{after.id} starts at {starts[j]} s, {shortfall:.4g} s too early: it follows "
                f"{before.id}, which ends at {end} s, and the setup takes {setup_s:.4g} s",
            )


def setups_s(problem: Problem, starts: Sequence[int], order: list[int]) -> list[float]:
    """The setup time (7) between each target in `order` and the next."""
    setup = problem.satellite.setup
    if len(order) == 1:
        return []
    if type(setup) is ConstantSetup:
        return [setup.setup_s] * (len(order) - 1)
    sites_km = problem.sites.position_km[order]
    ids = [problem.targets[n].id for n in order]
    start_s = np.array(starts)[order]
    end_s = start_s + [problem.targets[n].duration_s for n in order]
    before = point_at(problem.orbit, sites_km[:-1], end_s[:-1], ids[:-1])
    after = point_at(problem.orbit, sites_km[1:], start_s[1:], ids[1:])
    return setup_seconds(setup, before, after).tolist()
