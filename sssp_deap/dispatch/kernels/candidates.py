"""Finding the next decision of a day: whose it is, and what it may choose."""

import numpy as np

from ...engine.kernels.serving import is_served, may_take
from ...engine.kernels.spacing import earliest_spaced
from ...engine.kernels.state import State
from ...engine.kernels.tables import FAR, Tables
from ...engine.kernels.turns import earliest_after
from ...fleet.rules.spans import NONE
from ...jit import helper, inlined, kernel
from .features import describe
from .state import CLEAR, TRIED, Day, attempt, reveal, stores_allow

#: The choice that takes nothing.
WAIT = -1


@inlined
def _first_start(t: Tables, plan: State, day: Day, span: int, now: int) -> int:
    """The first from now on that can follow both trails, or NONE."""
    satellite = t.spans[span].satellite
    tried, clear = day.trails[satellite, TRIED], day.trails[satellite, CLEAR]
    start = earliest_spaced(t, plan, tried.span, tried.start, span, now)
    while start != NONE and tried.span != clear.span:
        also = earliest_after(t, clear.span, clear.start, span, start)
        if also in (start, NONE):
            return also
        start = earliest_spaced(t, plan, tried.span, tried.start, span, also)
    return start


@helper
def _gather(t: Tables, plan: State, day: Day, satellite: int, now: int) -> int:
    """List what can start within the longest turn and one pass from now. Returns how many."""
    sat, watch, count = t.satellites[satellite], day.watches[satellite], 0
    until = now + sat.reach + day.patience
    while watch.first_open < sat.end and t.spans[watch.first_open].last < now:
        watch.first_open += 1
    for span in range(watch.first_open, sat.end):
        row, weather = t.spans[span], day.weather[span]
        if row.opens > until:
            break
        if row.last < now or is_served(plan, row.request):
            continue
        if weather.known > now or weather.is_tried or not may_take(t, plan, span):
            continue
        start = _first_start(t, plan, day, span, now)
        if NONE < start <= until and stores_allow(t, day, span, start):
            day.offers[count].span, day.offers[count].start = span, start
            count += 1
    return count


@inlined
def _worth_a_look_at(t: Tables, plan: State, day: Day, span: int, now: int) -> int:
    """When a span that is not on offer now may be; FAR if never."""
    row, weather = t.spans[span], day.weather[span]
    server, soonest = plan.server[row.request], max(row.opens, weather.known)
    if server != NONE:
        other = day.watches[t.spans[server].satellite]
        soonest = max(soonest, other.clock) if other.pending == server else FAR
    if soonest <= now:
        soonest = now + day.patience
    return FAR if weather.is_tried or soonest > row.last else soonest


@helper
def _next_look(t: Tables, plan: State, day: Day, satellite: int, now: int) -> int:
    soonest = FAR
    for span in range(day.watches[satellite].first_open, t.satellites[satellite].end):
        if t.spans[span].opens >= soonest:
            break
        soonest = min(soonest, _worth_a_look_at(t, plan, day, span, now))
    return soonest


@helper
def _advance(t: Tables, plan: State, day: Day) -> None:
    """To the soonest of the satellites' clocks. Images that have ended by then are revealed."""
    moment = day.moment[0]
    moment.now = FAR
    for satellite in range(len(t.satellites)):
        if day.watches[satellite].clock < moment.now:
            moment.now, moment.satellite = day.watches[satellite].clock, satellite
    for satellite in range(len(t.satellites)):
        watch = day.watches[satellite]
        if watch.pending != NONE and watch.clock <= moment.now:
            reveal(t, plan, day, satellite)


@helper
def find_offers(t: Tables, plan: State, day: Day) -> None:
    """Go on to the next decision. With no offers, the day is over."""
    moment = day.moment[0]
    moment.offers = 0
    while moment.offers == 0:
        _advance(t, plan, day)
        if moment.now == FAR:
            return
        moment.offers = _gather(t, plan, day, moment.satellite, moment.now)
        if moment.offers == 0:
            next_look = _next_look(t, plan, day, moment.satellite, moment.now)
            day.watches[moment.satellite].clock = next_look


@helper
def choose(t: Tables, plan: State, day: Day, choice: int) -> None:
    if choice == WAIT:
        day.watches[day.moment[0].satellite].clock += day.patience
    else:
        attempt(t, plan, day, day.offers[choice].span, day.offers[choice].start)
    find_offers(t, plan, day)


@kernel
def open_day(t: Tables, plan: State, day: Day, wanted: np.ndarray) -> None:
    find_offers(t, plan, day)
    describe(t, plan, day, wanted)


@kernel
def step(t: Tables, plan: State, day: Day, choice: int, wanted: np.ndarray) -> None:
    choose(t, plan, day, choice)
    describe(t, plan, day, wanted)
