"""Finding the next decision of a day: whose it is, what it may choose, and their features."""

import numpy as np

from ...dispatch import vocabulary as feature
from ...jit import helper, kernel
from .days import CLEAR, TRIED, Day, attempt, reveal, stores_allow
from .levels import level_at_rest
from .serving import added_bonus, may_take
from .spacing import earliest_spaced
from .state import State
from .tables import FAR, NONE, Tables
from .turns import earliest_after, setup_s, worth

#: The choice that takes nothing.
WAIT = -1


@helper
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
    craft, watch, count = t.crafts[satellite], day.watches[satellite], 0
    until = now + craft.reach + day.patience
    while watch.first_open < craft.end and t.spans[watch.first_open].last < now:
        watch.first_open += 1
    for span in range(watch.first_open, craft.end):
        row, weather = t.spans[span], day.weather[span]
        if row.opens > until:
            break
        if row.last < now or weather.known > now or weather.is_tried or not may_take(t, plan, span):
            continue
        start = _first_start(t, plan, day, span, now)
        if NONE < start <= until and stores_allow(t, day, span, start):
            day.offers[count].span, day.offers[count].start = span, start
            count += 1
    return count


@helper
def _worth_a_look_at(t: Tables, plan: State, day: Day, span: int, now: int) -> int:
    """When a span that is not on offer now may be; FAR if never."""
    row, weather = t.spans[span], day.weather[span]
    server, soonest = plan.server[row.request], max(row.opens, weather.known)
    if server != NONE:
        other = day.watches[t.spans[server].satellite]
        soonest = max(soonest, other.clock) if other.pending == server else FAR
    if soonest <= now:
        soonest = max(now + 1, min(now + day.patience, row.last))
    return FAR if weather.is_tried or soonest > row.last else soonest


@helper
def _next_look(t: Tables, plan: State, day: Day, satellite: int, now: int) -> int:
    soonest = FAR
    for span in range(day.watches[satellite].first_open, t.crafts[satellite].end):
        if t.spans[span].opens >= soonest:
            break
        soonest = min(soonest, _worth_a_look_at(t, plan, day, span, now))
    return soonest


@helper
def _advance(t: Tables, plan: State, day: Day) -> None:
    """To the soonest of the satellites' clocks. Images that have ended by then are revealed."""
    moment = day.moment[0]
    moment.now = FAR
    for satellite in range(len(t.crafts)):
        if day.watches[satellite].clock < moment.now:
            moment.now, moment.satellite = day.watches[satellite].clock, satellite
    for satellite in range(len(t.crafts)):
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


@helper
def _gain(t: Tables, plan: State, span: int, start: int) -> float:
    own, coverage = worth(t, span, start), t.spans[span].coverage
    return own if coverage == NONE else own + added_bonus(t, plan, coverage, own)


@helper
def _later_chances(t: Tables, day: Day, span: int, start: int) -> int:
    """The request's other spans that are known and untried, and have a start after this image."""
    request, end, count = t.spans[span].request, start + t.spans[span].duration, 0
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        other, weather = t.by_request[k], day.weather[t.by_request[k]]
        is_open = weather.known <= day.moment[0].now and not weather.is_tried
        count += is_open and other != span and t.spans[other].last >= end
    return count


@helper
def _budget_left(t: Tables, plan: State, span: int) -> float:
    least = 1.0
    for k in range(t.budget_rows.shape[1]):
        row = t.budget_rows[span, k]
        if row != NONE and t.caps[row] > 0:
            least = min(least, 1 - plan.spent[row] / t.caps[row])
    return least


@helper
def _store_left(t: Tables, day: Day, which: int) -> float:
    """The share of its capacity that the satellite's store of this kind has now."""
    moment = day.moment[0]
    craft, last = t.crafts[moment.satellite], day.trails[moment.satellite, TRIED]
    for store in range(craft.stores_begin, craft.stores_end):
        if day.store_features[store] == which and t.stores[store].capacity > 0:
            free_s = (last.start + t.spans[last.span].duration) * t.step_s
            level = level_at_rest(t, store, day.levels[store, TRIED], free_s, moment.now * t.step_s)
            return level / t.stores[store].capacity
    return 1.0


@helper
def _feature_of(t: Tables, plan: State, day: Day, which: int, span: int, start: int) -> float:
    if which == feature.WEIGHT:
        return _gain(t, plan, span, start)
    if which == feature.CHANCE:
        return day.weather[span].chance
    if which == feature.DURATION:
        return t.spans[span].duration * t.step_s
    if which == feature.WAIT:
        return (start - day.moment[0].now) * t.step_s
    if which == feature.TURN:
        last = day.trails[day.moment[0].satellite, TRIED]
        return setup_s(t, last.span, last.start, span, start)
    if which == feature.SLACK:
        return (t.spans[span].last - start) * t.step_s
    if which == feature.LATER:
        return float(_later_chances(t, day, span, start))
    if which == feature.BUDGET:
        return _budget_left(t, plan, span)
    return _store_left(t, day, which)


@helper
def describe(t: Tables, plan: State, day: Day, wanted: np.ndarray) -> None:
    """Work out these features of the offers."""
    for which in wanted:
        for k in range(day.moment[0].offers):
            offer = day.offers[k]
            day.features[which, k] = _feature_of(t, plan, day, which, offer.span, offer.start)


@kernel
def open_day(t: Tables, plan: State, day: Day, wanted: np.ndarray) -> None:
    find_offers(t, plan, day)
    describe(t, plan, day, wanted)


@kernel
def step(t: Tables, plan: State, day: Day, choice: int, wanted: np.ndarray) -> None:
    choose(t, plan, day, choice)
    describe(t, plan, day, wanted)
