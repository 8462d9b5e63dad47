"""A beam search over the sequences of one block, in which no span is visited twice.

Sequences that end in the same time bucket compete. A visit's deposit is taken off their rank for
as long as its span is open, since a sequence that skipped the span could still earn from it.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .serving import worth
from .struct import Struct, record
from .tables import Tables
from .turns import earliest_after

#: A bucket is divided into groups of this many, and a sequence competes only within its group.
GROUP_SIZE = 8
#: A sequence may idle for this many spans that open after its longest turn would have ended.
_MOST_AWAITED = 4

SEQUENCE = record(
    span=np.int32,
    parent=np.int32,
    start=np.int64,
    gain=np.float64,
    rank=np.float64,  # the gain, less the deposits held
    key=np.int64,  # a Zobrist hash of its last span, and of its visits whose spans are still open
)
#: A span has a Lagrange multiplier, a deposit, a random key, and a mark for `_list_open_visits`.
TERMS = record(price=np.float64, deposit=np.float64, key=np.int64, visited_by=np.int64)


@dataclass(frozen=True, eq=False)
class Beam(Struct):
    sequences: np.ndarray  # `width` for each bucket, and then the empty sequence
    width: int
    shift: int  # a bucket has 2 ** this ticks
    by_span: int  # whether a sequence's last span alone chooses its group, and not its whole key
    worst_ranks: np.ndarray  # [group]: the rank of its worst sequence
    begin: int  # the spans of the block
    end: int
    terms: np.ndarray  # [span]
    still_open: np.ndarray  # the open spans that the sequence being extended has visited


@helper
def _list_open_visits(t: Tables, beam: Beam, index: int, now: int, first_open: int) -> int:
    """List and mark a sequence's visits whose spans are still open. Returns how many."""
    count = 0
    visit = beam.sequences[index]
    while visit.parent != NONE and visit.start >= t.spans[first_open].opens:
        if t.spans[visit.span].last >= now:
            beam.still_open[count] = visit.span
            beam.terms[visit.span].visited_by = index
            count += 1
        visit = beam.sequences[visit.parent]
    return count


@helper
def _group_of(beam: Beam, bucket: int, key: int) -> int:
    groups = beam.width // GROUP_SIZE
    return bucket * groups + (key & (groups - 1))


@helper
def _slot_for(beam: Beam, group: int, key: int) -> int:
    """Return the slot of the group's sequence with this key, or else of its worst."""
    worst = group * GROUP_SIZE
    for slot in range(group * GROUP_SIZE, (group + 1) * GROUP_SIZE):
        if beam.sequences[slot].key == key:
            return slot
        if beam.sequences[slot].rank < beam.sequences[worst].rank:
            worst = slot
    return worst


@helper
def _extend_to(t: Tables, beam: Beam, parent: int, span: int, start: int, open_count: int) -> None:
    """Add a visit to a sequence, and keep the result if it outranks the one in its slot."""
    end = start + t.spans[span].duration
    gain = beam.sequences[parent].gain + worth(t, span, start) - beam.terms[span].price
    bucket = (end - t.spans[beam.begin].opens) >> beam.shift
    if parent < len(beam.sequences) - 1:  # a child comes in a later bucket than its parent
        bucket = max(bucket, parent // beam.width + 1)
    group = _group_of(beam, bucket, span)
    if group >= len(beam.worst_ranks) or (beam.by_span and gain <= beam.worst_ranks[group]):
        return
    rank = gain
    key = beam.terms[span].key >> 1
    beam.still_open[open_count] = span
    for k in range(open_count + 1):
        visited = beam.still_open[k]
        if t.spans[visited].last >= end:
            rank -= beam.terms[visited].deposit
            key ^= beam.terms[visited].key
    if not beam.by_span:
        group = _group_of(beam, bucket, key)
    if rank <= beam.worst_ranks[group]:
        return
    slot = beam.sequences[_slot_for(beam, group, key)]
    if rank > slot.rank:
        slot.span, slot.start, slot.parent = span, start, parent
        slot.gain, slot.rank, slot.key = gain, rank, key
        beam.worst_ranks[group] = math.inf
        for other in range(group * GROUP_SIZE, (group + 1) * GROUP_SIZE):
            beam.worst_ranks[group] = min(beam.worst_ranks[group], beam.sequences[other].rank)


@helper
def _extend(t: Tables, beam: Beam, index: int, now: int, first_open: int) -> None:
    open_count = _list_open_visits(t, beam, index, now, first_open)
    last = beam.sequences[index]
    free_at = now + t.satellites[t.spans[beam.begin].satellite].reach
    awaited = 0
    for span in range(first_open, beam.end):
        if t.spans[span].opens > free_at:
            awaited += 1
        if awaited > _MOST_AWAITED:
            break
        if t.spans[span].last >= now and beam.terms[span].visited_by != index:
            start = earliest_after(t, np.int64(last.span), last.start, span, 0)
            if start != NONE:
                _extend_to(t, beam, index, span, start, open_count)


@kernel
def sweep(t: Tables, beam: Beam, first_bucket: int, end_bucket: int) -> None:
    """Extend the sequences that end in these buckets. Every rank is minus infinity at first."""
    origin = t.spans[beam.begin].opens
    first_open = beam.begin
    if first_bucket == 0:
        empty = beam.sequences[-1]
        empty.span, empty.parent = t.satellites[t.spans[beam.begin].satellite].head, NONE
        _extend(t, beam, len(beam.sequences) - 1, origin, first_open)
    for index in range(first_bucket * beam.width, end_bucket * beam.width):
        sequence = beam.sequences[index]
        if sequence.rank > -math.inf:
            soonest = origin + ((index // beam.width - 1) << beam.shift)
            while first_open < beam.end - 1 and t.spans[first_open].last < soonest:
                first_open += 1
            _extend(t, beam, index, sequence.start + t.spans[sequence.span].duration, first_open)
