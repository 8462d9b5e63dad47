"""Simulated annealing by ruin and recreate, after Christiaens and Vanden Berghe's string removals.

A move removes a short string of visits at one or more windows of a random request; see `ruin.py`.
It then inserts unserved requests there, the most urgent first, and is judged by the plan's worth
less a price on busy time.
"""

import math

import numpy as np

from ...fleet.rules.rounding import SUM_ERROR
from ...fleet.rules.spans import NONE
from ...jit import helper, kernel, uniform
from .editing import try_place
from .insertion import best_in_span, try_insert, try_with_partners
from .levels import first_depleted
from .linked_list import undo
from .ruin import ANYWHERE, MOST_OFFERS, MOVE, NOT_OFFERED, SETTINGS, Annealing, random_below, ruin
from .serving import is_served, lacks_owed_request
from .state import State
from .tables import PAST, Tables

#: The probability of skipping an offer, or a position for it: the "blinks" of that paper.
_BLINK = 0.02
_NUDGES = 4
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
        urgencies=np.zeros(MOST_OFFERS),
        offer_kind=np.zeros(t.span_count, np.int8),
        best=np.full(t.span_count, NONE, np.int64),
    )


@helper
def _net_worth(plan: State, run: Annealing) -> float:
    """This is the objective, by which the best plan is chosen."""
    return plan.totals[0].worth - run.settings[0].turn_price * plan.totals[0].excess_s


@helper
def _score(plan: State, run: Annealing) -> float:
    """Moves are accepted by this, which favours plans that leave time for more."""
    return _net_worth(plan, run) - run.settings[0].time_price * plan.totals[0].busy_s


@helper
def _nudge_around(t: Tables, plan: State, run: Annealing, span: int) -> None:
    """Move each visit on a short random walk from this one a little, where that pays."""
    if plan.left_shifted[t.spans[span].satellite]:
        return
    for _ in range(_NUDGES):
        span = plan.visits[span].before if uniform(plan.random) < 0.5 else plan.visits[span].after
        if span >= t.span_count or t.spans[span].duty == PAST:
            return
        visit = plan.visits[span]
        shift = int((visit.latest - visit.earliest + 1) ** uniform(plan.random))
        start = visit.start + (shift if uniform(plan.random) < 0.5 else -shift)
        start = min(max(start, visit.earliest), visit.latest)
        mark, score = plan.totals[0].journal_size, _score(plan, run)
        moved = start != visit.start and try_place(t, plan, span, visit.before, start)
        if moved and _score(plan, run) < score:
            undo(t, plan, mark)


@helper
def _insert_coverage(t: Tables, plan: State, link: int, time_price: float) -> None:
    """Insert whatever fits of a Coverage, from a random request on."""
    begin = t.links[link].begin
    size = t.links[link].end - begin
    first = random_below(plan, size)
    for k in range(min(size, MOST_OFFERS)):
        request = t.members[begin + (first + k) % size]
        if not is_served(plan, request) and _has_journal_left(plan):
            try_insert(t, plan, request, time_price)


@helper
def _has_journal_left(plan: State) -> bool:
    return 2 * plan.totals[0].journal_size < len(plan.journal)


@helper
def _recreate(t: Tables, plan: State, run: Annealing) -> None:
    settings, move = run.settings[0], run.move[0]
    time_price = settings.time_price + settings.turn_price
    for k in range(move.offers):
        span = run.offered[k]
        request = t.spans[span].request
        kind = run.offer_kind[span]
        run.offer_kind[span] = NOT_OFFERED
        if is_served(plan, request) or not _has_journal_left(plan) or uniform(plan.random) < _BLINK:
            continue
        mark, worth = plan.totals[0].journal_size, _net_worth(plan, run)
        if kind == ANYWHERE:
            inserted = try_insert(t, plan, request, time_price)
        else:
            found = best_in_span(t, plan, span, time_price, _BLINK)
            inserted = found.span != NONE and try_with_partners(t, plan, found, time_price)
        if inserted:
            if move.by_coverage and t.spans[span].coverage != NONE:
                _insert_coverage(t, plan, t.spans[span].coverage, time_price)
            _nudge_around(t, plan, run, plan.server[request])
            if settings.turn_price > 0 and _net_worth(plan, run) < worth:
                undo(t, plan, mark)
    move.offers = 0


@kernel
def anneal(t: Tables, plan: State, run: Annealing, moves: int) -> None:
    """Make this many moves. A plan worth more than `best_worth` is kept in `best`."""
    if len(run.seeds) == 0:
        return
    settings = run.settings[0]
    first_seed = 0
    for n in range(moves):
        if n % _MOVES_A_STRETCH == 0:
            first_seed = random_below(plan, len(run.seeds))
        seed = run.seeds[(first_seed + random_below(plan, _STRETCH)) % len(run.seeds)]
        plan.totals[0].journal_size = 0
        threshold = _score(plan, run) + settings.temperature * math.log(1 - uniform(plan.random))
        ruin(t, plan, run, seed)
        _recreate(t, plan, run)
        is_rejected = _score(plan, run) < threshold
        if is_rejected or lacks_owed_request(t, plan) or first_depleted(t, plan) != NONE:
            undo(t, plan, 0)
        elif _net_worth(plan, run) > settings.best_worth * (1 + SUM_ERROR):
            settings.best_worth = _net_worth(plan, run)
            for span in range(t.span_count):
                run.best[span] = plan.visits[span].start
