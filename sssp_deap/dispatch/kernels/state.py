"""A day that is lived forward: what is known of it, and how far each satellite has come.

The State has the images that count. One is there from when it is chosen, until it ends and proves
cloudy. A satellite has two trails: all that it has tried, and the clear images alone. A step must
fit both, so the clear images are a valid plan by themselves.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...engine.kernels.levels import lasting_stores
from ...engine.kernels.linked_list import append_visit, clear, link, write
from ...engine.kernels.serving import spend
from ...engine.kernels.state import State
from ...engine.kernels.struct import Struct, record
from ...engine.kernels.tables import Tables
from ...engine.kernels.turns import setup_s
from ...fleet.rules.spans import NONE
from ...jit import helper, inlined, kernel
from .idle_reserve import fill_reserves, level_after

TRIED, CLEAR = range(2)
#: Where a trail ends.
TRAIL = record(span=np.int64, start=np.int64)
WATCH = record(
    clock=np.int64,  # when it next looks for something to do
    pending=np.int64,  # its last image, until it is known whether that was clear; or NONE
    first_open=np.int64,  # its spans before this have closed
)
#: The decision at hand.
MOMENT = record(now=np.int64, satellite=np.int64, offers=np.int64, attempts=np.int64)
#: What an episode is told of each span, and whether it has been tried.
WEATHER = record(known=np.int64, chance=np.float64, is_clear=np.bool_, is_tried=np.bool_)


@dataclass(frozen=True, eq=False)
class Day(Struct):
    patience: int  # the ticks that a pass lets go by
    weather: np.ndarray  # [span]
    store_features: np.ndarray  # [store]: the feature that tells of it
    watches: np.ndarray  # [satellite]
    trails: np.ndarray  # [satellite, trail]
    levels: np.ndarray  # [store, trail]: at the trail's end
    reserves: np.ndarray  # [flow]: see `fill_reserves`
    moment: np.ndarray  # one record
    offers: np.ndarray  # of TRAIL
    features: np.ndarray  # [feature, offer]
    attempts: np.ndarray  # of TRAIL


@kernel
def begin_day(t: Tables, plan: State, day: Day, now: int) -> None:
    clear(t, plan)
    lasting_stores(t, plan, np.zeros(len(t.stores), np.bool_))
    fill_reserves(t, day.reserves)
    for satellite in range(len(t.satellites)):
        sat, watch = t.satellites[satellite], day.watches[satellite]
        last = sat.last_past
        watch.clock = max(now, plan.visits[last].start + t.spans[last].duration)
        watch.pending, watch.first_open = NONE, sat.begin
        for trail in range(2):
            day.trails[satellite, trail].span = last
            day.trails[satellite, trail].start = plan.visits[last].start
            for store in range(sat.stores_begin, sat.stores_end):
                day.levels[store, trail] = plan.levels[last, store - sat.stores_begin].level
    for span in range(t.span_count):
        day.weather[span].is_tried = False
    day.moment[0].attempts = 0


@helper
def _level_with(t: Tables, day: Day, trail: int, store: int, span: int, start: int) -> float:
    last = day.trails[t.spans[span].satellite, trail]
    free_s, start_s = (last.start + t.spans[last.span].duration) * t.step_s, start * t.step_s
    turn_s = max(free_s, start_s - setup_s(t, last.span, last.start, span, start))
    end_s = start_s + t.spans[span].duration * t.step_s
    level = day.levels[store, trail]
    return level_after(t, day.reserves, store, level, free_s, turn_s, start_s, end_s)


@inlined
def stores_allow(t: Tables, day: Day, span: int, start: int) -> bool:
    satellite = t.spans[span].satellite
    sat = t.satellites[satellite]
    for store in range(sat.stores_begin, sat.stores_end):
        is_one_trail = (
            day.trails[satellite, TRIED].span == day.trails[satellite, CLEAR].span
            and day.levels[store, TRIED] == day.levels[store, CLEAR]
        )
        for trail in range(1 if is_one_trail else 2):
            if _level_with(t, day, trail, store, span, start) == -math.inf:
                return False
    return True


@helper
def _extend(t: Tables, day: Day, trail: int, span: int, start: int) -> None:
    satellite = t.spans[span].satellite
    for store in range(t.satellites[satellite].stores_begin, t.satellites[satellite].stores_end):
        day.levels[store, trail] = _level_with(t, day, trail, store, span, start)
    day.trails[satellite, trail].span, day.trails[satellite, trail].start = span, start


@helper
def attempt(t: Tables, plan: State, day: Day, span: int, start: int) -> None:
    moment, watch = day.moment[0], day.watches[t.spans[span].satellite]
    plan.totals[0].journal_size = 0
    append_visit(t, plan, span, start)
    _extend(t, day, TRIED, span, start)
    day.weather[span].is_tried = True
    watch.pending, watch.clock = span, start + t.spans[span].duration
    day.attempts[moment.attempts].span, day.attempts[moment.attempts].start = span, start
    moment.attempts += 1


@helper
def reveal(t: Tables, plan: State, day: Day, satellite: int) -> None:
    """Its last image has ended. If that was cloudy, it goes, but its budgets stay spent."""
    span, day.watches[satellite].pending = day.watches[satellite].pending, NONE
    if day.weather[span].is_clear:
        _extend(t, day, CLEAR, span, plan.visits[span].start)
        return
    plan.totals[0].journal_size = 0
    write(t, plan, span, NONE, 0.0)
    link(plan, plan.visits[span].before, plan.visits[span].after)
    spend(t, plan, span, 1)
