"""The instances of the ROADEF 2003 challenge (ONERA and CNES): one pass of an agile satellite.

Each direction of a strip is a request, `STRIP/DIRECTION`. The two are `Apart`, stereo twins are
`Together`, and a polygon is a `Coverage`.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import InputError, located, number, positive, whole
from ...fleet.problems.instance import Instance
from ...fleet.rules.grid import FINEST_STEP_S
from ...fleet.rules.links import Apart, Coverage, Link, Together
from ...fleet.rules.window import Window
from ...limits import MAX_HORIZON_S, MAX_MATRIX_SIDE
from ...model.setups import TOLERANCE_S, MatrixSetup
from .number_lines import NumberLines

#: The satellite's name is this, and then the file's set, grid and track.
SATELLITE = "ROADEF"
DIRECTIONS = 0, 1

_TARGET, _POLYGON = 0, 2
_LEAST_TURN_S, _TURN_RAD_S, _TWICE_ALTITUDE_M = 2.5, 0.05, 1_266_000
#: These shares of a polygon's area earn these shares of its gain. The last slope goes on past 1.
_SHARES, _GAINS = (0, 0.4, 0.7, 1, 101), (0, 0.1, 0.4, 1, 201)


class _Request(NamedTuple):
    gain_per_km2: float
    #: The area counts once for each image.
    area_km2: float
    is_polygon: bool
    #: A stereo request needs two images, and any other needs one.
    images: int


class _End(NamedTuple):
    x_m: float
    y_m: float
    earliest_s: float
    latest_s: float


class _Strip(NamedTuple):
    number: int
    request: int
    twin: int
    useful_km2: float
    duration_s: float
    ends: list[_End]


def strip_id(strip: int, direction: int) -> str:
    return f"{strip}/{direction}"


def read_roadef(path: Path) -> Instance:
    with located(path), located("as a ROADEF 2003 instance"):
        lines = NumberLines(path)
        with lines.numbers("the set, grid and track", 5) as heading:
            satellite = " ".join([SATELLITE, *(str(whole("each", n, 0)) for n in heading[:3])])
        with lines.numbers("the numbers of requests and strips", 2) as counts:
            request_count = whole("the number of requests", counts[0], 1, MAX_MATRIX_SIDE)
            strip_count = whole("the number of strips", counts[1], 1, MAX_MATRIX_SIDE // 2)
        with lines.numbers("the third line", 3):
            pass  # Its values are not used.
        requests = _read_requests(lines, request_count)
        strips: dict[int, _Strip] = {}
        for n in range(1, strip_count + 1):
            strip = _read_strip(lines, f"strip {n} of {strip_count}", requests, strips)
            strips[strip.number] = strip
        lines.require_end(f"its {strip_count} strips")
        for strip in strips.values():
            with located(f"strip {strip.number}"):
                _require_twin(strip, strips, requests[strip.request])
        return _instance(path.stem, satellite, requests, list(strips.values()))


def _read_requests(lines: NumberLines, count: int) -> dict[int, _Request]:
    requests: dict[int, _Request] = {}
    for n in range(1, count + 1):
        with lines.numbers(f"request {n} of {count}", 5) as (name, gain, area_km2, kind, stereo):
            if (key := whole("its id", name)) in requests:
                raise InputError(f"the id {key} stands twice")
            if kind not in (_TARGET, _POLYGON):
                raise InputError(f"its type is {kind:g}, and not 0 (a target) or 2 (a polygon)")
            images = 1 + whole("stereo", stereo, 0, 1)
            area_km2 = images * positive("its area", area_km2)
            gain = number("its gain", gain, 0)
            requests[key] = _Request(gain, area_km2, kind == _POLYGON, images)
    return requests


def _read_strip(
    lines: NumberLines, what: str, requests: dict[int, _Request], earlier: dict[int, _Strip]
) -> _Strip:
    with lines.numbers(what, 4) as (name, owner, _, twin):
        key, request = whole("its id", name, 1), whole("its request", owner)
        twin_key = whole("its twin", twin, 0)
        if key in earlier:
            raise InputError(f"the id {key} stands twice")
        if request not in requests:
            raise InputError(f"there is no request {request}")
    with lines.numbers(f"the second line of {what}", 2):
        pass  # Its values are not used.
    with lines.numbers(f"the area and duration of {what}", 2) as (useful_km2, duration_s):
        number("its area", useful_km2, 0)
        duration_s = max(round(number("its duration", duration_s, 0, 86_400), 5), FINEST_STEP_S)
    ends = []
    for end in DIRECTIONS:
        with lines.numbers(f"end {end} of {what}", 4) as values:
            ends.append(_End(*values))
            for time_s in values[2:]:
                number("each time", time_s, 0, MAX_HORIZON_S)
    return _Strip(key, request, twin_key, useful_km2, duration_s, ends)


def _require_twin(strip: _Strip, strips: dict[int, _Strip], request: _Request) -> None:
    if request.images == 2 and not strip.twin:
        raise InputError("its request is stereo, and it has no twin")
    if request.images == 1 and strip.twin:
        raise InputError("its request is not stereo, and it has a twin")
    twin = strips.get(strip.twin, strip)
    is_mutual = twin is not strip and twin.twin == strip.number and twin.request == strip.request
    if strip.twin and not is_mutual:
        raise InputError(f"its twin, {strip.twin}, is no other strip of its request that names it")


def _instance(
    name: str, satellite: str, requests: dict[int, _Request], strips: list[_Strip]
) -> Instance:
    weights: dict[int, float] = {}
    links: list[Link] = []
    for strip in strips:
        links.append(Apart([strip_id(strip.number, direction) for direction in DIRECTIONS], np.inf))
        if strip.twin > strip.number:
            for direction in DIRECTIONS:
                twins = [strip_id(key, direction) for key in (strip.number, strip.twin)]
                links.append(Together(twins))
    for key, request in requests.items():
        own = [strip for strip in strips if strip.request == key]
        with located(f"request {key}"):
            weights |= _weights(request, own)
        if request.is_polygon and len(own) > request.images:
            links += _coverage(request, own)
    windows = [
        _window(satellite, strip, direction, weights[strip.number])
        for strip in strips
        for direction in DIRECTIONS
    ]
    return Instance(windows, _turns(strips, windows), links=links, step_s=FINEST_STEP_S, name=name)


def _gain_share(area_share: float) -> float:
    return float(np.interp(area_share, _SHARES, _GAINS))


def _weights(request: _Request, strips: list[_Strip]) -> dict[int, float]:
    """The strips' weights, which add up to what the request earns if all of them are taken."""
    gain = request.gain_per_km2 * request.area_km2
    if not request.is_polygon:
        if len(strips) > request.images:
            raise InputError(f"it is a target, and has {len(strips)} strips")
        return {strip.number: gain / len(strips) for strip in strips}
    useful_km2 = sum(strip.useful_km2 for strip in strips)
    gain *= _gain_share(number("its strips' share of it", useful_km2 / request.area_km2, 0, 100))
    return {strip.number: gain * strip.useful_km2 / (useful_km2 or 1) for strip in strips}


def _coverage(request: _Request, strips: list[_Strip]) -> list[Coverage]:
    """The link's whole weight counts both directions, so a polygon is complete at half of it."""
    most = sum(strip.useful_km2 for strip in strips) / request.area_km2
    bends = [share for share in _SHARES[1:3] if share < most]
    if not bends:
        return []
    curve = [(x / most / 2, _gain_share(x) / _gain_share(most) / 2) for x in (*bends, most)]
    ids = [strip_id(strip.number, direction) for strip in strips for direction in DIRECTIONS]
    return [Coverage(ids, curve)]


def _window(satellite: str, strip: _Strip, direction: int, weight: float) -> Window:
    entry, leaving = strip.ends[direction], strip.ends[1 - direction]
    duration_s = strip.duration_s
    open_s = max(entry.earliest_s, leaving.earliest_s - duration_s)
    close_s = max(open_s, min(entry.latest_s + duration_s, leaving.latest_s))
    name = strip_id(strip.number, direction)
    return Window(satellite, name, round(open_s, 8), round(close_s, 8), duration_s, weight)


def _turns(strips: list[_Strip], windows: list[Window]) -> MatrixSetup:
    """The checker's tolerance is added to each turn, so that a plan is valid in exact times too."""
    ends_m = np.array([[end[:2] for end in strip.ends] for strip in strips])
    entries_m, exits_m = ends_m.reshape(-1, 2), ends_m[:, ::-1].reshape(-1, 2)
    apart_m = np.linalg.norm(exits_m[:, None] - entries_m, axis=2)
    turns_s = _LEAST_TURN_S + 2 * np.arctan(apart_m / _TWICE_ALTITUDE_M) / _TURN_RAD_S
    # The first image needs no turn. It is given one that ends before its window opens, which costs
    # nothing, so that the searches can count on a least turn time above 0.
    first_s = [min(_LEAST_TURN_S, window.open_s) for window in windows]
    return MatrixSetup([window.id for window in windows], turns_s + TOLERANCE_S, first_s)
