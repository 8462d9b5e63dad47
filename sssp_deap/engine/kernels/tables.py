"""An instance as the kernels read it. Times are ticks of the action grid, unless named `_s`.

A span is a run of starts in one window. After the real spans come two more for each satellite,
its head and its tail, between which its observations are linked.
"""

from dataclasses import dataclass

import numpy as np

from .struct import Struct, record

#: What a fixed past asks of a span's request: nothing, that it be served somewhere, or just this.
FREE, OWED, PAST = range(3)
#: When a served request counts: always, once all of its Together are served, or not at all. The
#: last two come from a past: a pair that is given up, and an image that stays on board.
ALONE, IF_WHOLE, NEVER = range(3)

SPAN = record(
    opens=np.int64,  # spans are sorted by this; `first` may be a margin later
    first=np.int64,
    last=np.int64,
    duration=np.int64,
    request=np.int64,
    satellite=np.int64,
    together=np.int32,  # its request's links, as rows of `links`, or NONE
    apart=np.int32,
    coverage=np.int32,
    place=np.int32,  # the requests of a Together are served in spans that agree in this
    duty=np.int64,
    ready=np.int64,  # its setup cannot begin before this
    matrix_row=np.int64,
    pose_at=np.int64,  # its first row in `poses`
    pose_shift=np.int64,  # its poses are 2 ** this ticks apart
    worth_at=np.int64,  # its first entry in `worths`; NONE if every start is worth `weight`
    peak=np.int64,  # the first start that is worth most
    weight=np.float64,  # what that start is worth
    rises_until=np.int64,  # from here on, no start is worth more than the one before
    least_x=np.float64,  # the range of its poses' first coordinate, which is nearly fixed for roll
    most_x=np.float64,
)

#: How a satellite's setup times are given: in `matrix_s`, by the distance between two `poses`,
#: or by a model of the user's that is asked in Python.
BY_MATRIX, BY_DISTANCE, BY_CALLBACK = range(3)

SATELLITE = record(
    kind=np.int64,
    begin=np.int64,  # it has the spans from `begin` to `end`
    end=np.int64,
    head=np.int64,  # its tail is the next span
    last_past=np.int64,  # its last span of the past, or its head
    turns_first=np.bool_,  # whether its first observation needs a setup
    least=np.int64,  # no turn between two observations is shorter
    least_s=np.float64,
    reach=np.int64,  # any turn can be made within this; a guess, BY_ASKING
    matrix_at=np.int64,
    matrix_width=np.int64,
    straight=np.bool_,  # distance is a straight line, not a sum over the axes
    drift=np.float64,  # the most that a pose moves in a tick
    turnable_at=np.int64,  # in `turnable`: the distance that fits in each gap, up to `reach`
    gap_shift=np.int64,  # an entry there stands for 2 ** this gaps
    waiting_at=np.int64,  # the same, if the earlier observation may wait
    steepest=np.float64,  # the most that a tick adds to what is turnable
    closing=np.float64,  # the most by which a tick's delay lessens a shortfall in distance
    curve_scale=np.float64,  # the entry of `curves_s` is this times the distance's root
    has_contacts=np.bool_,
    stores_begin=np.int64,
    stores_end=np.int64,
)

STORE = record(
    capacity=np.float64,
    initial=np.float64,
    imaging=np.float64,  # used in a second of it
    turning=np.float64,
    final=np.float64,  # the least that it may end the horizon with
    best_rate=np.float64,
    flows_at=np.int64,
)
FLOW = record(until_s=np.float64, rate=np.float64)

LINK = record(
    begin=np.int64,  # its requests, in `members`
    end=np.int64,
    least=np.int64,  # of an Apart
    curve_begin=np.int64,  # of a Coverage, in `corners`
    curve_end=np.int64,
)
#: A corner of a curve: the worth that is served, and what the curve adds to that.
CORNER = record(served=np.float64, bonus=np.float64)
#: A tail starts this long after everything else. As a spacing, it lets only one be served.
FAR = 2**50


@dataclass(frozen=True, eq=False)
class Tables(Struct):
    spans: np.ndarray
    span_count: int  # without heads and tails
    satellites: np.ndarray
    step_s: float
    horizon_s: int
    worths: np.ndarray
    by_request: np.ndarray  # spans, grouped by request
    request_begin: np.ndarray  # where each request's group begins

    matrix_s: np.ndarray
    poses: np.ndarray  # three coordinates, and the distance from nadir
    turnable: np.ndarray
    curves_s: np.ndarray  # [satellite]: seconds of setup, by distance
    ask: int  # the address of a function; see asking.py
    answer_keys: np.ndarray
    answers: np.ndarray

    budget_rows: np.ndarray  # [span, k]: an index into `caps`, or NONE
    budget_uses: np.ndarray  # [span, k]
    caps: np.ndarray
    stores: np.ndarray
    flows: np.ndarray

    now_s: float
    least_plan: np.ndarray  # rows of span and start, in order; empty unless there is a past
    duties: int  # how many requests are not FREE
    credits: np.ndarray  # [request]: ALONE, IF_WHOLE or NEVER

    links: np.ndarray
    members: np.ndarray
    corners: np.ndarray
    # Curves go by worth itself, even where `spans` and `worths` hold a blend of objectives.
    plain_spans: np.ndarray
    plain_worths: np.ndarray
    bonus_price: np.ndarray  # one number: what their bonus counts for in that blend
