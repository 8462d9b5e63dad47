"""A beam search over the sequences of one block, in which no span is visited twice.

Sequences that end on the same beat compete. A visit holds a deposit for as long as its span is
open, since a sequence that skipped the span could still earn from it.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .struct import Struct, record
from .tables import Tables
from .turns import earliest_after, worth

#: A sequence competes in a group of this many.
WAYS = 8
#: A sequence may idle for this many spans that open after its turn would have ended.
_AWAITED = 4

SEQUENCE = record(
    span=np.int32,
    parent=np.int32,
    start=np.int64,
    gain=np.float64,
    rank=np.float64,  # the gain, less the deposits held
    key=np.int64,  # of its last span, and of its visits whose spans are still open
)
TERMS = record(price=np.float64, deposit=np.float64, key=np.int64, visited_by=np.int64)


@dataclass(frozen=True, eq=False)
class Beam(Struct):
    sequences: np.ndarray  # `width` for each beat, and then the empty sequence
    width: int
    shift: int  # a beat is 2 ** this ticks
    by_span: int  # whether a sequence's last span alone chooses its group, and not its whole key
    bars: np.ndarray  # [group]: the rank of its worst sequence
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
def _group(beam: Beam, beat: int, key: int) -> int:
    groups = beam.width // WAYS
    return beat * groups + (key & (groups - 1))


@helper
def _place_for(beam: Beam, group: int, key: int) -> int:
    """The place of the sequence with this key; or else of the worst of the group."""
    worst = group * WAYS
    for place in range(group * WAYS, (group + 1) * WAYS):
        if beam.sequences[place].key == key:
            return place
        if beam.sequences[place].rank < beam.sequences[worst].rank:
            worst = place
    return worst


@helper
def _raise_bar(beam: Beam, group: int) -> None:
    beam.bars[group] = math.inf
    for place in range(group * WAYS, (group + 1) * WAYS):
        beam.bars[group] = min(beam.bars[group], beam.sequences[place].rank)


@helper
def _ranked(
    t: Tables, beam: Beam, gain: float, span: int, end: int, open_count: int
) -> tuple[float, int]:
    """The rank and the key of a sequence that ends with this span."""
    rank, key = gain, beam.terms[span].key >> 1
    beam.still_open[open_count] = span
    for k in range(open_count + 1):
        visited = beam.still_open[k]
        if t.spans[visited].last >= end:
            rank -= beam.terms[visited].deposit
            key ^= beam.terms[visited].key
    return rank, key


@helper
def _offer(t: Tables, beam: Beam, parent: int, span: int, start: int, open_count: int) -> None:
    end, terms = start + t.spans[span].duration, beam.terms[span]
    gain = beam.sequences[parent].gain + worth(t, span, start) - terms.price
    beat = (end - t.spans[beam.begin].opens) >> beam.shift
    if parent < len(beam.sequences) - 1:
        beat = max(beat, parent // beam.width + 1)
    group = _group(beam, beat, span)
    if group >= len(beam.bars) or beam.by_span and gain <= beam.bars[group]:
        return
    rank, key = _ranked(t, beam, gain, span, end, open_count)
    group = group if beam.by_span else _group(beam, beat, key)
    if rank <= beam.bars[group]:
        return
    rival = beam.sequences[_place_for(beam, group, key)]
    if rank > rival.rank:
        rival.span, rival.start, rival.parent = span, start, parent
        rival.gain, rival.rank, rival.key = gain, rank, key
        _raise_bar(beam, group)


@helper
def _extend(t: Tables, beam: Beam, index: int, now: int, first_open: int) -> None:
    open_count = _gather_open(t, beam, index, now, first_open)
    last = beam.sequences[index]
    free_at, awaited = now + t.satellites[t.spans[beam.begin].satellite].reach, 0
    for span in range(first_open, beam.end):
        awaited += t.spans[span].opens > free_at
        if awaited > _AWAITED:
            break
        if t.spans[span].last >= now and beam.terms[span].visited_by != index:
            start = earliest_after(t, np.int64(last.span), last.start, span, 0)
            if start != NONE:
                _offer(t, beam, index, span, start, open_count)


@kernel
def sweep(t: Tables, beam: Beam, first_beat: int, end_beat: int) -> None:
    """Extend the sequences that end on these beats. Every rank is minus infinity at first."""
    origin, first_open = t.spans[beam.begin].opens, beam.begin
    if first_beat == 0:
        empty = beam.sequences[-1]
        empty.span, empty.parent = t.satellites[t.spans[beam.begin].satellite].head, NONE
        _extend(t, beam, len(beam.sequences) - 1, origin, first_open)
    for index in range(first_beat * beam.width, end_beat * beam.width):
        sequence = beam.sequences[index]
        if sequence.rank > -math.inf:
            soonest = origin + ((index // beam.width - 1) << beam.shift)
            while first_open < beam.end - 1 and t.spans[first_open].last < soonest:
                first_open += 1
            _extend(t, beam, index, sequence.start + t.spans[sequence.span].duration, first_open)
