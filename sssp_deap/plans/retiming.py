"""A plan's passes as single-pass Problems, and their re-timing for the least distance."""

import dataclasses
from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from ..fleet.problems.fleet import Fleet
from ..fleet.rules.window import Observation
from ..geometry.pointing import point_at
from ..model.setups import TOLERANCE_S, ConstantSetup, setup_seconds
from ..single.exact.optimum import optimum_of
from ..single.problem import Problem


def _starts_allowed(fleet: Fleet, one: Observation) -> tuple[int, int]:
    """The first and last start of its span, within the margin if it is.

    One that must keep a spacing stays where it is.
    """
    if one.id in fleet.spaced_ids:
        return int(one.start_s), int(one.start_s)
    spans = fleet.instance.spans
    span = spans.holding(one)
    assert span is not None
    first, last = spans.with_margin.first_s.item(span), spans.with_margin.last_s.item(span)
    return min(first, int(one.start_s)), max(last, int(one.start_s))


def _stretch(window: tuple[int, int], allowed: np.ndarray, start_s: float) -> tuple[int, int]:
    """The unbroken run of allowed seconds round the present start."""
    barred = window[0] + np.flatnonzero(~allowed)
    return (
        int(barred[barred < start_s].max(initial=window[0] - 1)) + 1,
        int(barred[barred > start_s].min(initial=window[1] + 1)) - 1,
    )


def pass_problem(fleet: Fleet, s: int, own: Sequence[Observation], members: range) -> Problem:
    """The observations `members` of satellite `s`, with room left for those before and after."""
    orbit, satellite = fleet.orbits[s], fleet.spacecraft[s].satellite
    narrowed = [_starts_allowed(fleet, own[k]) for k in members]

    def site(k: int) -> np.ndarray:
        return fleet.sites.position_km[fleet.index[own[k].id]] if k >= 0 else np.zeros(3)

    def allowed(k: int, end_s: np.ndarray, start_s: np.ndarray) -> np.ndarray:
        """Whether the turn into observation `k` fits. The first turn is from nadir."""
        if type(satellite.setup) is ConstantSetup:
            return start_s - end_s >= satellite.setup.setup_s - TOLERANCE_S
        before = point_at(orbit, site(k - 1), end_s if k else start_s, own[k - 1].id if k else "")
        needed = setup_seconds(
            satellite.setup, before, point_at(orbit, site(k), start_s, own[k].id)
        )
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
        dataclasses.replace(fleet.requests[fleet.index[own[k].id]], window_s=window)
        for k, window in zip(members, narrowed, strict=True)
    )
    span_s = min(first for first, _ in narrowed), max(last for _, last in narrowed)
    name = f"{fleet.name}: {own[head].satellite} from {int(own[head].start_s)} s"
    return Problem(orbit, satellite, targets, name=name, span_s=span_s)


def retime(
    fleet: Fleet,
    observations: Sequence[Observation],
    holds: Callable[[list[Observation]], bool],
    halt: Callable[[], bool],
) -> tuple[list[Observation], int]:
    """Give each pass its exact least distance. Returns the plan and how many passes got it.

    `observations` come by satellite and time. A pass keeps its old times unless `holds` accepts
    its satellite's new ones, which the battery may prevent, or once `halt` is true.
    """
    plan, done = [], 0
    for satellite, its in groupby(observations, lambda one: one.satellite):
        s, own = fleet.satellites.index(satellite), list(its)
        moved, count = _retime_passes(fleet, s, own, lambda _: True, halt)
        if count and not holds(moved):
            moved, count = _retime_passes(fleet, s, own, holds, halt)
        plan += moved
        done += count
    return plan, done


def _retime_passes(
    fleet: Fleet,
    s: int,
    own: list[Observation],
    holds: Callable[[list[Observation]], bool],
    halt: Callable[[], bool],
) -> tuple[list[Observation], int]:
    numbers = np.searchsorted(fleet.pass_edges_s[s], [one.start_s for one in own], "right")
    count = 0
    for _, run in groupby(range(len(own)), numbers.item):
        if halt():
            break
        places = list(run)
        members = range(places[0], places[-1] + 1)
        starts = optimum_of(pass_problem(fleet, s, own, members), "distance", False).starts
        moved = list(own)
        for k, start in zip(members, starts or (), strict=True):
            moved[k] = own[k]._replace(start_s=start, end_s=start + own[k].end_s - own[k].start_s)
        if holds(moved):
            own, count = moved, count + 1
    return own, count
