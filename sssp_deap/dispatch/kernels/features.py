"""The features of what a day has on offer."""

import numpy as np

from ...engine.kernels.serving import added_bonus
from ...engine.kernels.state import State
from ...engine.kernels.tables import Tables
from ...engine.kernels.turns import earliest_after, least_gap, setup_s, worth
from ...fleet.rules.spans import NONE
from ...jit import helper, inlined
from . import feature_names as feature
from .idle_reserve import level_at_rest
from .state import TRIED, Day


@inlined
def _gain(t: Tables, plan: State, span: int, start: int) -> float:
    own, coverage = worth(t, span, start), t.spans[span].coverage
    return own if coverage == NONE else own + added_bonus(t, plan, coverage, own)


@inlined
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
    sat, last = t.satellites[moment.satellite], day.trails[moment.satellite, TRIED]
    for store in range(sat.stores_begin, sat.stores_end):
        if day.store_features[store] == which and t.stores[store].capacity > 0:
            free_s = (last.start + t.spans[last.span].duration) * t.step_s
            level = level_at_rest(t, store, day.levels[store, TRIED], free_s, moment.now * t.step_s)
            return level / t.stores[store].capacity
    return 1.0


@inlined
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
    return _budget_left(t, plan, span)


@inlined
def _next_rate(t: Tables, day: Day, span: int, start: int) -> float:
    """The most expected weight a second that another offer could earn straight after this image."""
    end, best = start + t.spans[span].duration, 0.0
    for k in range(day.moment[0].offers):
        other = day.offers[k].span
        row = t.spans[other]
        expected = day.features[feature.WEIGHT, k] * day.weather[other].chance
        at_least = least_gap(t, span, other) + row.duration
        if row.request == t.spans[span].request or expected <= best * at_least:
            continue
        follows_at = earliest_after(t, span, start, other, 0)
        if follows_at != NONE:
            best = max(best, expected / max(1, follows_at + row.duration - end))
    return best / t.step_s


@helper
def _fill(t: Tables, plan: State, day: Day, which: int) -> None:
    offers, features, count = day.offers, day.features, day.moment[0].offers
    if which in (feature.ENERGY, feature.MEMORY):
        left = _store_left(t, day, which)
        for k in range(count):
            features[which, k] = left
    elif which == feature.NEXT:
        for k in range(count):
            features[which, k] = _next_rate(t, day, offers[k].span, offers[k].start)
    else:
        for k in range(count):
            features[which, k] = _feature_of(t, plan, day, which, offers[k].span, offers[k].start)


@helper
def describe(t: Tables, plan: State, day: Day, wanted: np.ndarray) -> None:
    """Work out these features of the offers. They are in rising order."""
    for which in wanted:
        if which == feature.NEXT and wanted[0] != feature.WEIGHT:
            _fill(t, plan, day, feature.WEIGHT)
        _fill(t, plan, day, which)
