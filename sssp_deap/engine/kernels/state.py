"""The arrays of a plan that is being edited."""

from dataclasses import dataclass

import numpy as np

from .struct import Struct, record

VISIT = record(
    start=np.int64,  # NONE if the span is not used
    before=np.int64,  # its neighbours in its satellite's linked list
    after=np.int64,
    earliest=np.int64,  # its slack: how far it can move, if its neighbours are pushed
    latest=np.int64,
    setup_s=np.float64,  # the turn before it
)
TOTALS = record(
    worth=np.float64,
    busy_s=np.float64,  # the time spent imaging and turning
    excess_s=np.float64,  # the time by which the turns exceed the shortest turn
    count=np.int64,
    duties=np.int64,  # of that count, how many are not FREE
    journal_size=np.int64,
    pending_links=np.int64,  # how many entries of `State.pending_links` are in use
)
#: A store's level after a visit, about how much more it could give, and what overflowed before.
LEVEL = record(level=np.float64, spare=np.float64, spilled=np.float64)


@dataclass(frozen=True, eq=False)
class State(Struct):
    visits: np.ndarray  # [span]
    totals: np.ndarray  # one record
    server: np.ndarray  # [request]: the span that serves it, or NONE
    spent: np.ndarray  # [cap]: how much of the budget is used
    covered: np.ndarray  # [link]: the worth that is served of a Coverage
    pending_links: np.ndarray  # a stack of links whose other requests are yet to be removed
    left_shifted: np.ndarray  # [satellite]: whether every start is kept at its earliest
    levels: np.ndarray  # [span, store]
    levels_known: np.ndarray  # [satellite]: whether its `levels` are up to date and feasible
    journal: np.ndarray  # the undo log: visits as they were before each change
    journal_spans: np.ndarray  # the span of each of those
    random: np.ndarray  # the state of `uniform`
