"""Ruin and recreate under annealing, after Christiaens and Vanden Berghe's string removals.

A move removes a short run of observations at one or more windows of a random request, and
inserts unserved requests there by blurred urgency. It is judged by worth less a price on time.
"""

import math

import numpy as np

from ...fleet.rules.rounding import SUM_ERROR
from ...fleet.rules.spans import NONE
from ...jit import helper, kernel, uniform
from .editing import place
from .filling import insert_anywhere, place_whole
from .insertion import place_in
from .levels import first_short
from .linked_list import undo
from .ruin import (
    ANYWHERE,
    MOST_OFFERS,
    MOVE,
    NOT_OFFERED,
    SETTINGS,
    Annealing,
    draw,
    next_seed,
    ruin,
)
from .serving import is_owing, is_served
from .state import State
from .tables import PAST, Tables

_BLINK = 0.02
_NUDGES, _MOST_RUINS = 4, 3
#: Moves stay in one stretch of spans for a while, so that its poses stay in the processor's cache.
_STRETCH, _MOVES_A_STRETCH = 64, 50


def new_annealing(t: Tables, costs: np.ndarray, open_from: np.ndarray) -> Annealing:
    spans = t.spans[: t.span_count]
    return Annealing(
        settings=np.zeros(1, SETTINGS),
        move=np.zeros(1, MOVE),
        seeds=np.flatnonzero((spans["first"] <= spans["last"]) & (spans["duty"] != PAST)),
        costs=costs,
        open_from=open_from,
        offered=np.zeros(MOST_OFFERS, np.int64),
        keys=np.zeros(MOST_OFFERS),
        offer_kind=np.zeros(t.span_count, np.int8),
        best=np.full(t.span_count, NONE, np.int64),
    )


@helper
def _net_worth(plan: State, run: Annealing) -> float:
    return plan.totals[0].worth - run.settings[0].turn_price * plan.totals[0].excess_s


@helper
def _score(plan: State, run: Annealing) -> float:
    return _net_worth(plan, run) - run.settings[0].time_price * plan.totals[0].busy_s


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
    for _ in range(0 if plan.left_shifted[t.spans[span].satellite] else _NUDGES):
        visit = plan.visits[span]
        span = visit.before if uniform(plan.random) < 0.5 else visit.after
        if span >= t.span_count or t.spans[span].duty == PAST:
            return
        _nudge(t, plan, run, span)


@helper
def _insert(t: Tables, plan: State, span: int, kind: int, time_price: float) -> bool:
    if kind == ANYWHERE:
        return insert_anywhere(t, plan, t.spans[span].request, time_price)
    _, found, before, start = place_in(t, plan, span, time_price, _BLINK)
    return found != NONE and place_whole(t, plan, span, before, start, time_price)


@helper
def _insert_area(t: Tables, plan: State, row: int, time_price: float) -> None:
    """Whatever fits of a coverage, from a random request on."""
    begin, size = t.links[row].begin, t.links[row].end - t.links[row].begin
    first = draw(plan, size)
    for k in range(min(size, MOST_OFFERS)):
        request = t.members[begin + (first + k) % size]
        if not is_served(plan, request) and _has_journal_left(plan):
            insert_anywhere(t, plan, request, time_price)


@helper
def _has_journal_left(plan: State) -> bool:
    return 2 * plan.totals[0].journal_size < len(plan.journal)


@helper
def _recreate(t: Tables, plan: State, run: Annealing) -> None:
    settings, move = run.settings[0], run.move[0]
    time_price = settings.time_price + settings.turn_price
    for k in range(move.offers):
        span = run.offered[k]
        request, kind = t.spans[span].request, np.int64(run.offer_kind[span])
        run.offer_kind[span] = NOT_OFFERED
        if is_served(plan, request) or not _has_journal_left(plan) or uniform(plan.random) < _BLINK:
            continue
        mark, worth = plan.totals[0].journal_size, _net_worth(plan, run)
        if _insert(t, plan, span, kind, time_price):
            if move.by_areas and t.spans[span].coverage != NONE:
                _insert_area(t, plan, t.spans[span].coverage, time_price)
            _nudge_around(t, plan, run, plan.server[request])
            if settings.turn_price > 0 and _net_worth(plan, run) < worth:
                undo(t, plan, mark)
    move.offers = 0


@helper
def _ruin_some(t: Tables, plan: State, run: Annealing, seed: int) -> None:
    move = run.move[0]
    move.blur = 2 * uniform(plan.random)
    move.by_nearness = uniform(plan.random) < run.settings[0].nearness
    move.by_areas = len(t.corners) > 0 and uniform(plan.random) < run.settings[0].whole_areas
    for _ in range(_MOST_RUINS):
        ruin(t, plan, run, seed)
        seed = next_seed(t, plan, run, seed)
        if seed == NONE:
            return


@kernel
def anneal(t: Tables, plan: State, run: Annealing, moves: int) -> None:
    """Make these many moves. A plan worth more than `best_worth` is kept in `best`."""
    settings, totals = run.settings[0], plan.totals[0]
    first_seed = 0
    for n in range(moves if len(run.seeds) else 0):
        if n % _MOVES_A_STRETCH == 0:
            first_seed = draw(plan, len(run.seeds))
        seed = run.seeds[(first_seed + draw(plan, _STRETCH)) % len(run.seeds)]
        totals.journal_size = 0
        threshold = _score(plan, run) + settings.temperature * math.log(1 - uniform(plan.random))
        _ruin_some(t, plan, run, seed)
        _recreate(t, plan, run)
        if _score(plan, run) < threshold or is_owing(t, plan) or first_short(t, plan) != NONE:
            undo(t, plan, 0)
        elif _net_worth(plan, run) > settings.best_worth * (1 + SUM_ERROR):
            settings.best_worth = _net_worth(plan, run)
            for span in range(t.span_count):
                run.best[span] = plan.visits[span].start
