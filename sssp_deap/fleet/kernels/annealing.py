"""Ruin and recreate under annealing, after Christiaens and Vanden Berghe's string removals.

A step removes a short run of observations at one or more windows of a random request, and
inserts unserved requests there by blurred urgency. It is judged by worth less a price on time.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...jit import helper, kernel, uniform
from ..rounding import SUM_ERROR
from .bundle import Bundle, record
from .editing import place, remove, visit_before
from .insertion import insert_anywhere, place_in, place_or_wait
from .levels import stores_last
from .state import State, undo
from .tables import NONE, Tables

_LONGEST_RUN = 6
_BLINK = 0.02
MOST_OFFERS = 256
_NUDGES = 4
#: A removed request may go back in any of its spans. Others are tried only where room was made.
_NOT_OFFERED, _HERE, _ANYWHERE = range(3)

SETTINGS = record(
    temperature=np.float64,
    time_price=np.float64,  # of a second spent imaging or turning
    roaming=np.float64,  # the chance of a further ruin nearby, where resources tie spans together
    best_worth=np.float64,
    most_offers=np.int64,
    offers=np.int64,
)


@dataclass(frozen=True, eq=False)
class Annealing(Bundle):
    settings: np.ndarray  # one record
    seeds: np.ndarray  # the spans that a step may begin at
    urgency: np.ndarray  # [span]
    open_from: np.ndarray  # [span]: no earlier span is still open when it opens
    offered: np.ndarray  # spans, the most urgent first
    keys: np.ndarray
    offer_kind: np.ndarray  # [span]
    best: np.ndarray  # [span]: the starts of the best plan met


def new_annealing(t: Tables, urgency: np.ndarray, open_from: np.ndarray) -> Annealing:
    spans = t.spans[: t.span_count]
    return Annealing(
        settings=np.zeros(1, SETTINGS),
        seeds=np.flatnonzero(spans["first"] <= spans["last"]),
        urgency=urgency,
        open_from=open_from,
        offered=np.zeros(MOST_OFFERS, np.int64),
        keys=np.zeros(MOST_OFFERS),
        offer_kind=np.zeros(t.span_count, np.int8),
        best=np.full(t.span_count, NONE, np.int64),
    )


@helper
def _draw(plan: State, count: int) -> int:
    return int(uniform(plan.random) * count)


@helper
def _offer(plan: State, run: Annealing, span: int, kind: int, blur: float) -> None:
    """Rank a span among those to insert. On a full list, the last makes way."""
    settings = run.settings[0]
    if run.offer_kind[span] != _NOT_OFFERED:
        return
    key = run.urgency[span] * (1 + blur * (uniform(plan.random) - 0.5))
    if settings.offers == settings.most_offers:
        if key <= run.keys[settings.offers - 1]:
            return
        settings.offers -= 1
        run.offer_kind[run.offered[settings.offers]] = _NOT_OFFERED
    at = settings.offers
    while at and run.keys[at - 1] < key:
        run.keys[at], run.offered[at] = run.keys[at - 1], run.offered[at - 1]
        at -= 1
    run.keys[at], run.offered[at], run.offer_kind[span] = key, span, kind
    settings.offers += 1


@helper
def _ruin(t: Tables, plan: State, run: Annealing, seed: int, blur: float) -> None:
    """Remove a run of visits in this span's time, and offer what might fill the hole."""
    row, visits = t.spans[seed], plan.visits
    craft = t.crafts[row.satellite]
    time = row.first + _draw(plan, row.last - row.first + row.duration)
    length = 1 + int(_LONGEST_RUN * uniform(plan.random) ** 1.5)
    before = visit_before(t, plan, seed, time)
    for _ in range(_draw(plan, length + 1)):
        before = before if before == craft.head else visits[before].before
    begin = end = time
    for _ in range(length):
        span = visits[before].after
        if span >= t.span_count:
            break
        begin = min(begin, visits[span].earliest - craft.reach // 2)
        end = max(end, visits[span].latest + craft.reach // 2)
        remove(t, plan, span)
        _offer(plan, run, span, _ANYWHERE, blur)
    while seed > craft.begin and t.spans[seed].opens > begin:
        seed -= 1
    for span in range(run.open_from[seed], craft.end):
        if t.spans[span].opens > end:
            break
        if plan.server[t.spans[span].request] == NONE and t.spans[span].last >= begin:
            _offer(plan, run, span, _HERE, blur)


@helper
def _next_seed(t: Tables, plan: State, run: Annealing, seed: int) -> int:
    """Another span of the same request, or one nearby; or NONE, to ruin no more."""
    row = t.spans[seed]
    craft = t.crafts[row.satellite]
    if uniform(plan.random) < run.settings[0].roaming:
        width = 2 + 3 * (seed - run.open_from[seed])
        return min(max(seed - width + _draw(plan, 2 * width + 1), craft.begin), craft.end - 1)
    first, end = t.request_begin[row.request], t.request_begin[row.request + 1]
    other = plan.server[row.request]
    other = t.by_request[first + _draw(plan, end - first)] if other == NONE else other
    return other if other != seed and uniform(plan.random) < 0.5 else NONE


@helper
def _score(plan: State, run: Annealing) -> float:
    return plan.totals[0].worth - run.settings[0].time_price * plan.totals[0].busy_s


@helper
def _nudge(t: Tables, plan: State, run: Annealing, span: int) -> None:
    """Move a visit a little, pushing its neighbours, if that pays."""
    visit = plan.visits[span]
    shift = int((visit.latest - visit.earliest + 1) ** uniform(plan.random))
    start = visit.start + (shift if uniform(plan.random) < 0.5 else -shift)
    start = min(max(start, visit.earliest), visit.latest)
    mark, score = plan.totals[0].journal_size, _score(plan, run)
    moved = start != visit.start and place(t, plan, span, visit.before, start)
    if moved and _score(plan, run) < score:
        undo(t, plan, mark)


@helper
def _nudge_around(t: Tables, plan: State, run: Annealing, span: int) -> None:
    """A short walk along the visits."""
    for _ in range(0 if plan.packed[t.spans[span].satellite] else _NUDGES):
        visit = plan.visits[span]
        span = visit.before if uniform(plan.random) < 0.5 else visit.after
        if span >= t.span_count:
            return
        _nudge(t, plan, run, span)


@helper
def _insert(t: Tables, plan: State, span: int, kind: int, time_price: float) -> bool:
    if kind == _ANYWHERE:
        return insert_anywhere(t, plan, t.spans[span].request, time_price)
    _, found, before, start = place_in(t, plan, span, time_price, _BLINK)
    return found != NONE and place_or_wait(t, plan, span, before, start)


@helper
def _recreate(t: Tables, plan: State, run: Annealing) -> None:
    settings = run.settings[0]
    for k in range(settings.offers):
        span = run.offered[k]
        request, kind = t.spans[span].request, np.int64(run.offer_kind[span])
        run.offer_kind[span] = _NOT_OFFERED
        has_room = 2 * plan.totals[0].journal_size < len(plan.journal)
        if plan.server[request] != NONE or not has_room or uniform(plan.random) < _BLINK:
            continue
        if _insert(t, plan, span, kind, settings.time_price):
            _nudge_around(t, plan, run, plan.server[request])
    settings.offers = 0


@helper
def _all_last(t: Tables, plan: State) -> bool:
    for satellite in range(len(t.crafts) if len(t.stores) else 0):
        if not stores_last(t, plan, satellite):
            return False
    return True


@kernel
def anneal(t: Tables, plan: State, run: Annealing, steps: int) -> None:
    """Take these many steps. A plan worth more than `best_worth` is kept in `best`."""
    settings, totals = run.settings[0], plan.totals[0]
    for _ in range(steps if len(run.seeds) else 0):
        totals.journal_size = 0
        threshold = _score(plan, run) + settings.temperature * math.log(1 - uniform(plan.random))
        seed, blur = run.seeds[_draw(plan, len(run.seeds))], 2 * uniform(plan.random)
        for _ in range(3):
            _ruin(t, plan, run, seed, blur)
            seed = _next_seed(t, plan, run, seed)
            if seed == NONE:
                break
        _recreate(t, plan, run)
        if _score(plan, run) < threshold or not _all_last(t, plan):
            undo(t, plan, 0)
        elif totals.worth > settings.best_worth * (1 + SUM_ERROR):
            settings.best_worth = totals.worth
            for span in range(t.span_count):
                run.best[span] = plan.visits[span].start
