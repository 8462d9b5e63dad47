"""The arrays of a plan that is being edited."""

from dataclasses import dataclass

import numpy as np

from .struct import Struct, record

VISIT = record(
    start=np.int64,  # NONE if the span is not used
    before=np.int64,
    after=np.int64,
    earliest=np.int64,  # how far it can move, if its neighbours make way
    latest=np.int64,
    setup_s=np.float64,
)
TOTALS = record(
    worth=np.float64,
    busy_s=np.float64,
    excess_s=np.float64,  # by which the turns are longer than the least
    count=np.int64,
    duties=np.int64,  # of that count, how many are not FREE
    journal_size=np.int64,
    loose_ends=np.int64,  # how many there are
)
#: For each of a satellite's stores, after a visit: its level, and about what it can spare.
LEVEL = record(level=np.float64, spare=np.float64, spilled=np.float64)


@dataclass(frozen=True, eq=False)
class State(Struct):
    visits: np.ndarray  # [span]
    totals: np.ndarray  # one record
    server: np.ndarray  # [request]: the span that serves it, or NONE
    spent: np.ndarray  # of each cap
    covered: np.ndarray  # [link]: the worth that is served of a Coverage
    loose_ends: np.ndarray  # links whose other requests are yet to be removed
    left_shifted: np.ndarray  # [satellite]: whether every start is kept at its earliest
    levels: np.ndarray  # [span, store]
    levels_known: np.ndarray  # [satellite]
    journal: np.ndarray
    journal_spans: np.ndarray
    random: np.ndarray
