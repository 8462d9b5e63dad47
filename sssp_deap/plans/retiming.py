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

#: A test of one satellite's observations.
IsValid = Callable[[list[Observation]], bool]


def _allowed_starts(fleet: Fleet, observation: Observation) -> tuple[int, int]:
    """The first and last start of an observation's span, within the safety margin if it is now.

    An observation that must keep a spacing from others stays where it is.
    """
    start_s = int(observation.start_s)
    if observation.id in fleet.spaced_ids:
        return start_s, start_s
    spans = fleet.instance.spans
    span = spans.span_of(observation)
    assert span is not None
    first, last = spans.with_margin.first_s.item(span), spans.with_margin.last_s.item(span)
    return min(first, start_s), max(last, start_s)


def _unbroken_run(window: tuple[int, int], fits: np.ndarray, start_s: float) -> tuple[int, int]:
    """The run of seconds round the present start that all fit. `fits` covers the window."""
    first, last = window
    barred = first + np.flatnonzero(~fits)
    barred_before = barred[barred < start_s].max(initial=first - 1)
    barred_after = barred[barred > start_s].min(initial=last + 1)
    return int(barred_before) + 1, int(barred_after) - 1


def _turn_fits(
    fleet: Fleet, s: int, before: str, end_s: np.ndarray, after: str, start_s: np.ndarray
) -> np.ndarray:
    """Whether satellite `s` can turn in time from one request to another. "" stands for nadir."""
    orbit, setup = fleet.orbits[s], fleet.spacecraft[s].satellite.setup
    if type(setup) is ConstantSetup:
        return start_s - end_s >= setup.setup_s - TOLERANCE_S
    if before:
        leaving = point_at(orbit, fleet.sites.position_km[fleet.index[before]], end_s, before)
    else:
        leaving = point_at(orbit, np.zeros(3), start_s, "")
    arriving = point_at(orbit, fleet.sites.position_km[fleet.index[after]], start_s, after)
    return start_s - end_s >= setup_seconds(setup, leaving, arriving) - TOLERANCE_S


def pass_problem(fleet: Fleet, s: int, route: Sequence[Observation], places: range) -> Problem:
    """The observations at these places in the route of satellite `s`, as a single-pass Problem.

    The first and last windows are trimmed to leave room for the rest of the route.
    """
    windows = [_allowed_starts(fleet, route[k]) for k in places]
    first, last = route[places[0]], route[places[-1]]

    before_id, before_end_s = "", 0.0
    if places.start > 0:
        _, before_id, _, before_end_s = route[places.start - 1]
    starts_s = np.arange(windows[0][0], windows[0][1] + 1)
    fits = _turn_fits(fleet, s, before_id, np.array([before_end_s]), first.id, starts_s)
    windows[0] = _unbroken_run(windows[0], fits, first.start_s)

    if places.stop < len(route):
        after = route[places.stop]
        ends_s = np.arange(windows[-1][0], windows[-1][1] + 1) + last.end_s - last.start_s
        fits = _turn_fits(fleet, s, last.id, ends_s, after.id, np.array([after.start_s]))
        windows[-1] = _unbroken_run(windows[-1], fits, last.start_s)

    targets = tuple(
        dataclasses.replace(fleet.requests[fleet.index[route[k].id]], window_s=window)
        for k, window in zip(places, windows, strict=True)
    )
    span_s = min(window[0] for window in windows), max(window[1] for window in windows)
    name = f"{fleet.name}: {first.satellite} from {int(first.start_s)} s"
    satellite = fleet.spacecraft[s].satellite
    return Problem(fleet.orbits[s], satellite, targets, name=name, span_s=span_s)


def retime(
    fleet: Fleet, observations: Sequence[Observation], is_valid: IsValid, halt: Callable[[], bool]
) -> tuple[list[Observation], int]:
    """Give each pass its exact least distance. Returns the plan and how many passes got it.

    `observations` come by satellite and time. A pass keeps its old times if the new ones are not
    valid, as when they drain the battery, or once `halt` is true.
    """
    plan: list[Observation] = []
    retimed = 0
    for satellite, group in groupby(observations, lambda one: one.satellite):
        s = fleet.satellites.index(satellite)
        route = list(group)
        # One test of the whole route is usually enough. Only if it fails is each pass tested.
        moved, count = _retime_route(fleet, s, route, lambda _: True, halt)
        if count and not is_valid(moved):
            moved, count = _retime_route(fleet, s, route, is_valid, halt)
        plan += moved
        retimed += count
    return plan, retimed


def _retime_route(
    fleet: Fleet, s: int, route: list[Observation], is_valid: IsValid, halt: Callable[[], bool]
) -> tuple[list[Observation], int]:
    pass_numbers = np.searchsorted(fleet.pass_edges_s[s], [one.start_s for one in route], "right")
    count = 0
    for _, group in groupby(range(len(route)), pass_numbers.item):
        if halt():
            break
        in_pass = list(group)
        places = range(in_pass[0], in_pass[-1] + 1)
        starts = optimum_of(pass_problem(fleet, s, route, places), "distance", False).starts
        moved = list(route)
        for k, start_s in zip(places, starts or (), strict=True):
            end_s = start_s + route[k].end_s - route[k].start_s
            moved[k] = route[k]._replace(start_s=start_s, end_s=end_s)
        if is_valid(moved):
            route = moved
            count += 1
    return route, count
