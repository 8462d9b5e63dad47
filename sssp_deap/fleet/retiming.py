"""A plan's passes as single-pass Problems, and their re-timing for the least distance."""

import dataclasses
from collections.abc import Callable, Sequence

import numpy as np

from ..geometry.pointing import point_at
from ..model.setups import TOLERANCE_S, ConstantSetup, setup_seconds
from ..single.exact.optimum import optimum_of
from ..single.problem import Problem
from .checker import Timeline, timelines
from .kernels.layout import FIRST, LAST, TASK
from .model import Fleet, Observation


def windows_used(
    fleet: Fleet, s: int, observations: Sequence[Observation]
) -> list[tuple[int, int]]:
    """The window that each of satellite `s`'s observations lies in."""
    t = fleet.tables.loose
    rows = t.windows[t.begin[s] : t.begin[s + 1]]
    starts = {fleet.index[one.id]: one.start_s for one in observations}
    found = {
        row[TASK]: (row[FIRST], row[LAST])
        for row in rows[np.isin(rows[:, TASK], list(starts))].tolist()
        if row[FIRST] <= starts[row[TASK]] <= row[LAST]
    }
    return [found[task] for task in starts]


def _stretch(window: tuple[int, int], allowed: np.ndarray, start_s: float) -> tuple[int, int]:
    """The unbroken run of allowed seconds round the present start."""
    barred = window[0] + np.flatnonzero(~allowed)
    return (
        int(barred[barred < start_s].max(initial=window[0] - 1)) + 1,
        int(barred[barred > start_s].min(initial=window[1] + 1)) - 1,
    )


def pass_problem(
    fleet: Fleet, s: int, own: Sequence[Observation], windows: list[tuple[int, int]], members: range
) -> Problem:
    """The observations `members` of satellite `s`, with room left for those before and after."""
    orbit, satellite = fleet.orbits[s], fleet.spacecraft[s].satellite
    narrowed = [windows[k] for k in members]

    def site(k: int) -> np.ndarray:
        return fleet.sites.position_km[fleet.index[own[k].id]] if k >= 0 else np.zeros(3)

    def allowed(k: int, end_s: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        """Whether the turn into observation `k` fits. The first turn is from nadir."""
        if type(satellite.setup) is ConstantSetup:
            return start_s - end_s >= satellite.setup.setup_s - TOLERANCE_S
        before = point_at(orbit, site(k - 1), end_s if k else start_s)
        needed = setup_seconds(satellite.setup, before, point_at(orbit, site(k), start_s))
        return start_s - end_s >= needed - TOLERANCE_S

    head, tail = members[0], members[-1]
    seconds = np.arange(narrowed[0][0], narrowed[0][1] + 1)
    fits = allowed(head, np.array([own[head - 1].end_s if head else 0]), seconds)
    narrowed[0] = _stretch(narrowed[0], fits, own[head].start_s)
    if tail + 1 < len(own):
        ends = np.arange(narrowed[-1][0], narrowed[-1][1] + 1) + own[tail].end_s - own[tail].start_s
        fits = allowed(tail + 1, ends, np.array([own[tail + 1].start_s]))
        narrowed[-1] = _stretch(narrowed[-1], fits, own[tail].start_s)
    targets = tuple(
        dataclasses.replace(fleet.targets[fleet.index[own[k].id]], window_s=window)
        for k, window in zip(members, narrowed, strict=True)
    )
    span_s = min(first for first, _ in narrowed), max(last for _, last in narrowed)
    name = f"{fleet.name}: {own[head].satellite} from {int(own[head].start_s)} s"
    return Problem(orbit, satellite, targets, name=name, span_s=span_s)


def retime(
    fleet: Fleet, observations: Sequence[Observation], halt: Callable[[], bool]
) -> tuple[list[Observation], int]:
    """Give each pass its exact least distance. Returns the plan and how many passes got it.

    A pass keeps its old times if the new ones would drain the battery, or once `halt` is true.
    """
    plan, done = [], 0
    for s, line in enumerate(timelines(fleet, observations)):
        own, count = line.observations, 0
        for careful in (False, True) if own and not halt() else ():
            own, count = _retime_line(fleet, s, line, careful, halt)
            if careful or not any(Timeline(fleet, s, own).power()):
                break
        plan += own
        done += count
    return plan, done


def _retime_line(
    fleet: Fleet, s: int, line: Timeline, careful: bool, halt: Callable[[], bool]
) -> tuple[list[Observation], int]:
    own, count = list(line.observations), 0
    windows = windows_used(fleet, s, own)
    for members in line.passes(fleet.pass_edges_s[s]):
        if halt():
            break
        starts = optimum_of(pass_problem(fleet, s, own, windows, members), "distance", False).starts
        moved = list(own)
        for k, start in zip(members, starts or (), strict=True):
            moved[k] = own[k]._replace(start_s=start, end_s=start + own[k].end_s - own[k].start_s)
        if not careful or not any(Timeline(fleet, s, moved).power()):
            own, count = moved, count + 1
    return own, count
