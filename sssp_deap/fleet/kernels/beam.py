"""A beam search over the sequences of one block, in which no span is visited twice.

Sequences that end on the same tick compete. A visit holds a deposit for as long as its span is
open, since a sequence that skipped the span could still earn from it.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...jit import helper, kernel
from .bundle import Bundle, record
from .tables import NONE, Tables
from .turns import earliest_after, worth

#: A sequence competes with this many others, which its key chooses.
WAYS = 8
#: A sequence may idle for this many spans that open after its turn would have ended.
_AWAITED = 4

SEQUENCE = record(
    span=np.int32,
    start=np.int32,
    parent=np.int64,
    gain=np.float64,
    rank=np.float64,  # the gain, less the deposits held
    key=np.int64,  # of its last span, and of its visits whose spans are still open
)
TERMS = record(price=np.float64, deposit=np.float64, key=np.int64, visited_by=np.int64)


@dataclass(frozen=True, eq=False)
class Beam(Bundle):
    sequences: np.ndarray  # `width` for each tick, and then the empty sequence
    width: int
    begin: int
    end: int
    terms: np.ndarray  # [span]
    still_open: np.ndarray  # spans, of the sequence being extended


@helper
def _gather_open(t: Tables, beam: Beam, index: int, now: int, first_open: int) -> int:
    """List and mark a sequence's visits whose spans are still open. Returns how many."""
    count, step = 0, beam.sequences[index]
    while step.parent != NONE and step.start >= t.spans[first_open].opens:
        if t.spans[step.span].last >= now:
            beam.still_open[count] = step.span
            beam.terms[step.span].visited_by = index
            count += 1
        step = beam.sequences[step.parent]
    return count


@helper
def _rival(beam: Beam, tick: int, key: int) -> int:
    """The place of the sequence with this key; or else of the worst of its group."""
    group = tick * beam.width + (key & beam.width - WAYS)
    worst = group
    for place in range(group, group + WAYS):
        if beam.sequences[place].key == key:
            return place
        if beam.sequences[place].rank < beam.sequences[worst].rank:
            worst = place
    return worst


@helper
def _offer(t: Tables, beam: Beam, parent: int, span: int, start: int, open_count: int) -> None:
    end, terms = start + t.spans[span].duration, beam.terms[span]
    gain = beam.sequences[parent].gain + worth(t, span, start) - terms.price
    rank, key = gain, terms.key >> 1
    beam.still_open[open_count] = span
    for k in range(open_count + 1):
        visited = beam.still_open[k]
        if t.spans[visited].last >= end:
            rank -= beam.terms[visited].deposit
            key ^= beam.terms[visited].key
    rival = beam.sequences[_rival(beam, end - t.spans[beam.begin].opens, key)]
    if rank > rival.rank:
        rival.span, rival.start, rival.parent = span, start, parent
        rival.gain, rival.rank, rival.key = gain, rank, key


@helper
def _extend(t: Tables, beam: Beam, index: int, now: int, first_open: int) -> None:
    open_count = _gather_open(t, beam, index, now, first_open)
    last = beam.sequences[index]
    free_at, awaited = now + t.crafts[t.spans[beam.begin].satellite].reach, 0
    for span in range(first_open, beam.end):
        awaited += t.spans[span].opens > free_at
        if awaited > _AWAITED:
            break
        if t.spans[span].last >= now and beam.terms[span].visited_by != index:
            start = earliest_after(t, np.int64(last.span), np.int64(last.start), span, 0)
            if start != NONE:
                _offer(t, beam, index, span, start, open_count)


@kernel
def sweep(t: Tables, beam: Beam, first_tick: int, end_tick: int) -> None:
    """Extend the sequences that end on these ticks. Every rank is minus infinity at first."""
    origin, first_open = t.spans[beam.begin].opens, beam.begin
    if first_tick == 0:
        empty = beam.sequences[-1]
        empty.span, empty.parent = t.crafts[t.spans[beam.begin].satellite].head, NONE
        _extend(t, beam, len(beam.sequences) - 1, origin, first_open)
    for index in range(first_tick * beam.width, end_tick * beam.width):
        if beam.sequences[index].rank > -math.inf:
            now = origin + index // beam.width
            while first_open < beam.end - 1 and t.spans[first_open].last < now:
                first_open += 1
            _extend(t, beam, index, now, first_open)
