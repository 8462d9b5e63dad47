"""The first half of an annealing move: make a hole in a plan, and rank what might fill it."""

import math
from dataclasses import dataclass

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, uniform
from .editing import visit_before
from .removal import leave_loose_end, next_to_go, take_out
from .serving import added_bonus, is_served
from .state import State
from .struct import Struct, record
from .tables import PAST, Tables
from .turns import setup_s

MOST_OFFERS = 256
#: A removed request may go back in any of its spans. Others are tried only where room was made.
NOT_OFFERED, HERE, ANYWHERE = range(3)
#: A hole is taken to reach at most this many of the longest turn to each side.
_WIDEST_HOLE = 8
#: A coverage with more requests than this is the less often removed whole.
_USUAL_AREA = 12
#: The chance that the next ruin makes room for a request that is linked with the seed's.
_FOR_A_PARTNER = 0.7

SETTINGS = record(
    temperature=np.float64,
    time_price=np.float64,  # of a second spent imaging or turning
    turn_price=np.float64,  # of a second of `excess_s`; unlike the last, it is part of the worth
    longest_run=np.int64,  # of the visits that one ruin removes
    most_offers=np.int64,
    nearness=np.float64,  # the chance that offers are ranked by their real turns in the hole
    kick=np.float64,  # the chance that a ruin is made for its seed, where that is nearest
    roaming=np.float64,  # the chance of a further ruin nearby, where resources tie spans together
    whole_areas=np.float64,  # the chance that a move removes and inserts whole coverages
    best_worth=np.float64,
)
#: What is drawn for the present move, and how many spans it has offered.
MOVE = record(blur=np.float64, by_nearness=np.bool_, by_areas=np.bool_, offers=np.int64)
#: A span's urgency is its gain for its cost, which is `fixed`, and `turning` for each second.
COST = record(gain=np.float64, fixed=np.float64, turning=np.float64, usual_turn_s=np.float64)


@dataclass(frozen=True, eq=False)
class Annealing(Struct):
    settings: np.ndarray  # one record
    move: np.ndarray  # one record
    seeds: np.ndarray  # the spans that a move may begin at
    costs: np.ndarray  # [span]
    open_from: np.ndarray  # [span]: no earlier span is still open when it opens
    offered: np.ndarray  # spans, the most urgent first
    keys: np.ndarray
    offer_kind: np.ndarray  # [span]
    best: np.ndarray  # [span]: the starts of the best plan met


@helper
def draw(plan: State, count: int) -> int:
    return int(uniform(plan.random) * count)


@helper
def _offer(run: Annealing, span: int, kind: int, key: float) -> None:
    """Rank a span among those to insert. On a full list, the last makes way."""
    move = run.move[0]
    if run.offer_kind[span] != NOT_OFFERED:
        return
    if move.offers == run.settings[0].most_offers:
        if key <= run.keys[move.offers - 1]:
            return
        move.offers -= 1
        run.offer_kind[run.offered[move.offers]] = NOT_OFFERED
    at = move.offers
    while at and run.keys[at - 1] < key:
        run.keys[at], run.offered[at] = run.keys[at - 1], run.offered[at - 1]
        at -= 1
    run.keys[at], run.offered[at], run.offer_kind[span] = key, span, kind
    move.offers += 1


@helper
def _within(t: Tables, span: int, start: int) -> int:
    return max(min(start, t.spans[span].last), t.spans[span].opens)


@helper
def _turn_from_s(t: Tables, plan: State, visit: int, span: int) -> float:
    """About how long the turn is from a visit to a span."""
    start = plan.visits[visit].start
    return setup_s(t, visit, start, span, _within(t, span, start + t.spans[visit].duration))


@helper
def _turn_in_hole_s(t: Tables, plan: State, before: int, span: int) -> float:
    """The mean of the turns to a span and from it, if it were to follow the visit `before`."""
    to_span_s, after = _turn_from_s(t, plan, before, span), plan.visits[before].after
    if after >= t.span_count:
        return to_span_s
    next_start = plan.visits[after].start
    start = _within(t, span, next_start - t.spans[span].duration)
    return (to_span_s + setup_s(t, span, start, after, next_start)) / 2


@helper
def _slope(t: Tables, plan: State, span: int) -> float:
    """What a scene would earn under its coverage's curve, as a share of its own worth."""
    row = t.spans[span]
    if row.weight <= 0:
        return 1.0
    return 1 + added_bonus(t, plan, row.coverage, t.plain_spans[span].weight) / row.weight


@helper
def _offer_for_hole(
    t: Tables, plan: State, run: Annealing, span: int, kind: int, before: int
) -> None:
    """Offer a span by its blurred urgency."""
    cost, move = run.costs[span], run.move[0]
    gain = cost.gain * (1 + move.blur * (uniform(plan.random) - 0.5))
    if t.spans[span].coverage != NONE and not move.by_areas:
        gain *= _slope(t, plan, span)
    is_full = move.offers == run.settings[0].most_offers
    if is_full and gain <= cost.fixed * run.keys[move.offers - 1]:
        return
    turn_s = _turn_in_hole_s(t, plan, before, span) if move.by_nearness else cost.usual_turn_s
    _offer(run, span, kind, gain / (cost.fixed + cost.turning * turn_s))


@helper
def _nearest_visit(t: Tables, plan: State, span: int) -> int:
    """In a span's time, the visit from which the turn to it is shortest, under some blur."""
    visit = nearest = visit_before(t, plan, span, t.spans[span].first)
    shortest_s = math.inf
    while plan.visits[visit].start <= t.spans[span].last:
        turn_s = _turn_from_s(t, plan, visit, span) * (1 + uniform(plan.random))
        if turn_s < shortest_s:
            shortest_s, nearest = turn_s, visit
        visit = plan.visits[visit].after
    return nearest


@helper
def _offer_waiting(
    t: Tables, plan: State, run: Annealing, seed: int, before: int, begin: int, end: int
) -> None:
    """Offer the unserved requests that have a start from `begin` to `end`."""
    sat, earliest = t.satellites[t.spans[seed].satellite], seed
    while earliest > sat.begin and t.spans[earliest].opens > begin:
        earliest -= 1
    for span in range(run.open_from[earliest], sat.end):
        row = t.spans[span]
        if row.opens > end:
            break
        if not is_served(plan, row.request) and row.last >= max(begin, row.first):
            _offer_for_hole(t, plan, run, span, HERE, before)


@helper
def _aim(t: Tables, plan: State, run: Annealing, seed: int) -> tuple[int, int]:
    """Where to ruin: a visit, and a time that is in the seed's span."""
    row = t.spans[seed]
    if row.first > row.last or uniform(plan.random) >= run.settings[0].kick:
        time = row.first + draw(plan, row.last - row.first + row.duration)
        return visit_before(t, plan, seed, time), time
    if not is_served(plan, row.request):
        _offer(run, seed, HERE, math.inf)
    nearest = _nearest_visit(t, plan, seed)
    return nearest, _within(t, seed, plan.visits[nearest].start)


@helper
def _takes_its_area(t: Tables, plan: State, span: int) -> bool:
    coverage = t.spans[span].coverage
    if coverage == NONE:
        return False
    return draw(plan, t.links[coverage].end - t.links[coverage].begin) < _USUAL_AREA


@helper
def _ruin_linked(t: Tables, plan: State, run: Annealing) -> None:
    """Remove what must go with the visits that went, and offer what might fill those holes."""
    span = next_to_go(t, plan)
    while span != NONE:
        visit, reach = plan.visits[span], t.satellites[t.spans[span].satellite].reach
        before, begin, end = visit.before, visit.earliest - reach // 2, visit.latest + reach // 2
        take_out(t, plan, span)
        _offer_waiting(t, plan, run, span, before, begin, end)
        span = next_to_go(t, plan)


@helper
def ruin(t: Tables, plan: State, run: Annealing, seed: int) -> None:
    """Remove a run of visits in this span's time, and offer what might fill the hole."""
    visits, sat = plan.visits, t.satellites[t.spans[seed].satellite]
    before, time = _aim(t, plan, run, seed)
    length = 1 + int(run.settings[0].longest_run * uniform(plan.random) ** 1.5)
    for _ in range(draw(plan, length + 1)):
        before = before if before == sat.head else visits[before].before
    if t.spans[visits[before].after].duty == PAST:
        before = sat.last_past
    begin = end = time
    for _ in range(length):
        span = visits[before].after
        if span >= t.span_count:
            break
        begin = min(begin, visits[span].earliest - sat.reach // 2)
        end = max(end, visits[span].latest + sat.reach // 2)
        take_out(t, plan, span)
        _offer_for_hole(t, plan, run, span, ANYWHERE, before)
        if run.move[0].by_areas and _takes_its_area(t, plan, span):
            leave_loose_end(plan, t.spans[span].coverage)
    if run.move[0].by_nearness:
        widest = _WIDEST_HOLE * (sat.reach + t.spans[seed].duration)
        begin = max(visits[before].earliest, time - widest)
        end = min(visits[visits[before].after].latest, time + widest)
    _offer_waiting(t, plan, run, seed, before, begin, end)
    _ruin_linked(t, plan, run)


@helper
def _span_of_linked(t: Tables, plan: State, seed: int, row: int) -> int:
    """A span of a random unserved request of this link, at the seed's place; or NONE."""
    request = t.members[t.links[row].begin + draw(plan, t.links[row].end - t.links[row].begin - 1)]
    if request == t.spans[seed].request:
        request = t.members[t.links[row].end - 1]
    found, count = NONE, 0
    for k in range(t.request_begin[request], t.request_begin[request + 1]):
        if row != t.spans[seed].together or t.spans[t.by_request[k]].place == t.spans[seed].place:
            count += 1
            found = t.by_request[k] if draw(plan, count) == 0 else found
    return NONE if is_served(plan, request) else found


@helper
def next_seed(t: Tables, plan: State, run: Annealing, seed: int) -> int:
    """A span of a linked request or of the same, or one nearby; or NONE, to ruin no more."""
    row = t.spans[seed]
    sat = t.satellites[row.satellite]
    link = row.coverage if row.together == NONE and run.move[0].by_areas else row.together
    if link != NONE and uniform(plan.random) < _FOR_A_PARTNER:
        return _span_of_linked(t, plan, seed, link)
    if uniform(plan.random) < run.settings[0].roaming:
        width = 2 + 3 * (seed - run.open_from[seed])
        return min(max(seed - width + draw(plan, 2 * width + 1), sat.begin), sat.end - 1)
    first, end = t.request_begin[row.request], t.request_begin[row.request + 1]
    other = plan.server[row.request]
    other = t.by_request[first + draw(plan, end - first)] if other == NONE else other
    return other if other != seed and uniform(plan.random) < 0.5 else NONE
