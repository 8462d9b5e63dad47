"""The first half of an annealing move: make a hole in a plan, and rank what might fill it.

A ruin is made at a seed, which is a span. An offer is a span that the move will try to insert.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, uniform
from .editing import next_removal, schedule_removal, unlink, visit_before
from .serving import added_bonus, is_served
from .state import State
from .struct import Struct, record
from .tables import PAST, Tables
from .turns import setup_s

MOST_OFFERS = 256
_MOST_RUINS = 3
#: A removed request may go back in any of its spans. Others are tried only where room was made.
NOT_OFFERED, HERE, ANYWHERE = range(3)
#: A hole is taken to reach at most this many times the longest turn to each side.
_WIDEST_HOLE = 8
#: The further a Coverage exceeds this many requests, the less often it is removed whole.
_USUAL_SIZE = 12
#: The chance that the next ruin makes room for a request that is linked with the seed's.
_LINKED_CHANCE = 0.7

SETTINGS = record(
    temperature=np.float64,
    time_price=np.float64,  # the price of a second spent imaging or turning
    turn_price=np.float64,  # that of a second of `excess_s`, which is part of the objective
    longest_run=np.int64,  # the most visits that one ruin removes
    most_offers=np.int64,
    nearness=np.float64,  # the chance that offers are ranked by their real turns in the hole
    kick=np.float64,  # the chance that a ruin makes room for its seed, which is then offered first
    roaming=np.float64,  # the chance of a further ruin nearby, where resources tie spans together
    whole_areas=np.float64,  # the chance that a move removes and inserts whole Coverages
    best_worth=np.float64,
)
#: What is drawn for the present move, and how many spans it has offered.
MOVE = record(noise=np.float64, by_nearness=np.bool_, by_coverage=np.bool_, offers=np.int64)
#: A span's urgency is `gain / (fixed + turning * turn_s)`.
COST = record(gain=np.float64, fixed=np.float64, turning=np.float64, usual_turn_s=np.float64)


@dataclass(frozen=True, eq=False)
class Annealing(Struct):
    settings: np.ndarray  # one record
    move: np.ndarray  # one record
    seeds: np.ndarray  # the spans that a move may begin at
    costs: np.ndarray  # [span]
    open_from: np.ndarray  # [span]: the first span that is still open when it opens
    offered: np.ndarray  # spans, the most urgent first
    urgencies: np.ndarray  # the urgency of each of those
    offer_kind: np.ndarray  # [span]: NOT_OFFERED, HERE or ANYWHERE
    best: np.ndarray  # [span]: the starts of the best plan met


@helper
def random_below(plan: State, count: int) -> int:
    return int(uniform(plan.random) * count)


@helper
def _add_offer(run: Annealing, span: int, kind: int, urgency: float) -> None:
    """Put a span in the sorted list of offers. If that is full, the least urgent is dropped."""
    move = run.move[0]
    if run.offer_kind[span] != NOT_OFFERED:
        return
    if move.offers == run.settings[0].most_offers:
        if urgency <= run.urgencies[move.offers - 1]:
            return
        move.offers -= 1
        run.offer_kind[run.offered[move.offers]] = NOT_OFFERED
    at = move.offers
    while at and run.urgencies[at - 1] < urgency:
        run.urgencies[at], run.offered[at] = run.urgencies[at - 1], run.offered[at - 1]
        at -= 1
    run.urgencies[at], run.offered[at] = urgency, span
    run.offer_kind[span] = kind
    move.offers += 1


@helper
def _clamp(t: Tables, span: int, start: int) -> int:
    return max(min(start, t.spans[span].last), t.spans[span].opens)


@helper
def _turn_from_s(t: Tables, plan: State, visit: int, span: int) -> float:
    """Estimate the turn from a visit to a span."""
    start = plan.visits[visit].start
    return setup_s(t, visit, start, span, _clamp(t, span, start + t.spans[visit].duration))


@helper
def _turn_in_hole_s(t: Tables, plan: State, before: int, span: int) -> float:
    """Estimate the mean of the turns to a span and from it, if it followed the visit `before`."""
    to_span_s = _turn_from_s(t, plan, before, span)
    after = plan.visits[before].after
    if after >= t.span_count:
        return to_span_s
    next_start = plan.visits[after].start
    start = _clamp(t, span, next_start - t.spans[span].duration)
    return (to_span_s + setup_s(t, span, start, after, next_start)) / 2


@helper
def _offer(t: Tables, plan: State, run: Annealing, span: int, kind: int, before: int) -> None:
    """Offer a span for the hole after `before`, by its urgency with random noise."""
    cost, move = run.costs[span], run.move[0]
    gain = cost.gain * (1 + move.noise * (uniform(plan.random) - 0.5))
    row = t.spans[span]
    if row.coverage != NONE and not move.by_coverage and row.weight > 0:
        gain *= 1 + added_bonus(t, plan, row.coverage, t.plain_spans[span].weight) / row.weight
    is_full = move.offers == run.settings[0].most_offers
    if is_full and gain <= cost.fixed * run.urgencies[move.offers - 1]:
        return  # it would be dropped even with no turn
    turn_s = _turn_in_hole_s(t, plan, before, span) if move.by_nearness else cost.usual_turn_s
    _add_offer(run, span, kind, gain / (cost.fixed + cost.turning * turn_s))


@helper
def _offer_unserved(
    t: Tables, plan: State, run: Annealing, seed: int, before: int, begin: int, end: int
) -> None:
    """Offer the unserved requests that have a start from `begin` to `end`."""
    sat = t.satellites[t.spans[seed].satellite]
    earliest = seed
    while earliest > sat.begin and t.spans[earliest].opens > begin:
        earliest -= 1
    for span in range(run.open_from[earliest], sat.end):
        row = t.spans[span]
        if row.opens > end:
            break
        if not is_served(plan, row.request) and row.last >= max(begin, row.first):
            _offer(t, plan, run, span, HERE, before)


@helper
def _choose_centre(t: Tables, plan: State, run: Annealing, seed: int) -> tuple[int, int]:
    """Choose where to ruin: a visit, and a time in the seed's window.

    A kick offers the seed, and takes the visit with the shortest turn to it, with random noise.
    """
    row = t.spans[seed]
    if row.first > row.last or uniform(plan.random) >= run.settings[0].kick:
        time = row.first + random_below(plan, row.last - row.first + row.duration)
        return visit_before(t, plan, seed, time), time
    if not is_served(plan, row.request):
        _add_offer(run, seed, HERE, math.inf)
    visit = nearest = visit_before(t, plan, seed, row.first)
    shortest_s = math.inf
    while plan.visits[visit].start <= row.last:
        turn_s = _turn_from_s(t, plan, visit, seed) * (1 + uniform(plan.random))
        if turn_s < shortest_s:
            shortest_s, nearest = turn_s, visit
        visit = plan.visits[visit].after
    return nearest, _clamp(t, seed, plan.visits[nearest].start)


@helper
def _ruin_linked(t: Tables, plan: State, run: Annealing) -> None:
    """Remove what must go with the visits that went, and offer what might fill those holes."""
    span = next_removal(t, plan)
    while span != NONE:
        visit = plan.visits[span]
        margin = t.satellites[t.spans[span].satellite].reach // 2
        before, begin, end = visit.before, visit.earliest - margin, visit.latest + margin
        unlink(t, plan, span)
        _offer_unserved(t, plan, run, span, before, begin, end)
        span = next_removal(t, plan)


@helper
def _remove_string(t: Tables, plan: State, run: Annealing, seed: int) -> None:
    """Remove a string of visits in the seed's time, and offer what might fill the hole."""
    sat = t.satellites[t.spans[seed].satellite]
    visits = plan.visits
    before, time = _choose_centre(t, plan, run, seed)
    length = 1 + int(run.settings[0].longest_run * uniform(plan.random) ** 1.5)
    for _ in range(random_below(plan, length + 1)):
        if before != sat.head:
            before = visits[before].before
    if t.spans[visits[before].after].duty == PAST:
        before = sat.last_past
    begin = end = time
    for _ in range(length):
        span = visits[before].after
        if span >= t.span_count:
            break
        begin = min(begin, visits[span].earliest - sat.reach // 2)
        end = max(end, visits[span].latest + sat.reach // 2)
        unlink(t, plan, span)
        _offer(t, plan, run, span, ANYWHERE, before)
        if run.move[0].by_coverage and t.spans[span].coverage != NONE:
            link = t.links[t.spans[span].coverage]
            if random_below(plan, link.end - link.begin) < _USUAL_SIZE:
                schedule_removal(plan, t.spans[span].coverage)
    if run.move[0].by_nearness:
        widest = _WIDEST_HOLE * (sat.reach + t.spans[seed].duration)
        begin = max(visits[before].earliest, time - widest)
        end = min(visits[visits[before].after].latest, time + widest)
    _offer_unserved(t, plan, run, seed, before, begin, end)
    _ruin_linked(t, plan, run)


@helper
def _linked_span(t: Tables, plan: State, seed: int, link: int) -> int:
    """Draw another request of this link, and a span that suits the seed. NONE if it is served."""
    row = t.spans[seed]
    begin, last = t.links[link].begin, t.links[link].end - 1
    request = t.members[begin + random_below(plan, last - begin)]
    if request == row.request:
        request = t.members[last]
    found, count = NONE, 0
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        if link != row.together or t.spans[t.by_request[k]].place == row.place:
            count += 1
            if random_below(plan, count) == 0:  # reservoir sampling
                found = t.by_request[k]
    return NONE if is_served(plan, request) else found


@helper
def _next_seed(t: Tables, plan: State, run: Annealing, seed: int) -> int:
    """Draw a span of a linked request, one nearby, or one of the same request; or NONE, to stop."""
    row = t.spans[seed]
    sat = t.satellites[row.satellite]
    link = row.coverage if row.together == NONE and run.move[0].by_coverage else row.together
    if link != NONE and uniform(plan.random) < _LINKED_CHANCE:
        return _linked_span(t, plan, seed, link)
    if uniform(plan.random) < run.settings[0].roaming:
        width = 2 + 3 * (seed - run.open_from[seed])
        return min(max(seed - width + random_below(plan, 2 * width + 1), sat.begin), sat.end - 1)
    other = plan.server[row.request]
    if other == NONE:
        first, end = t.request_begin[row.request], t.request_begin[row.request + 1]
        other = t.by_request[first + random_below(plan, end - first)]
    return other if other != seed and uniform(plan.random) < 0.5 else NONE


@helper
def ruin(t: Tables, plan: State, run: Annealing, seed: int) -> None:
    move = run.move[0]
    move.noise = 2 * uniform(plan.random)
    move.by_nearness = uniform(plan.random) < run.settings[0].nearness
    move.by_coverage = len(t.corners) > 0 and uniform(plan.random) < run.settings[0].whole_areas
    for _ in range(_MOST_RUINS):
        _remove_string(t, plan, run, seed)
        seed = _next_seed(t, plan, run, seed)
        if seed == NONE:
            return
