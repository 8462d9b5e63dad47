"""An instance as the arrays that the kernels read. `engine.tables` fills them in.

After the real spans come two sentinels for each satellite, its head and its tail, between which
its visits are linked. So `span < t.span_count` tests whether a span is real.
"""

from dataclasses import dataclass

import numpy as np

from .struct import Struct, record

#: A request's duty, in a re-plan: it may be left out, must be served, or is fixed in the past.
FREE, OWED, PAST = range(3)
#: When a served request counts: always, once all of its Together are served, or not at all. The
#: last two come from a past: a pair that is given up, and an image that stays on board.
ALONE, IF_WHOLE, NEVER = range(3)

SPAN = record(
    opens=np.int64,  # a satellite's spans are sorted by this; `first` may be a margin later
    first=np.int64,  # the first and the last allowed start
    last=np.int64,
    duration=np.int64,
    request=np.int64,
    satellite=np.int64,
    together=np.int32,  # its request's links, as rows of `links`, or NONE
    apart=np.int32,
    coverage=np.int32,
    place=np.int32,  # the satellite or pass, which the spans that serve a Together must share
    duty=np.int64,  # FREE, OWED or PAST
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
#: or by a callback to a user's own model.
BY_MATRIX, BY_DISTANCE, BY_CALLBACK = range(3)

SATELLITE = record(
    kind=np.int64,  # BY_MATRIX, BY_DISTANCE or BY_CALLBACK
    begin=np.int64,  # it has the spans from `begin` to `end`
    end=np.int64,
    head=np.int64,  # its tail is the next span
    last_past=np.int64,  # its last span of the past, or its head
    turns_first=np.bool_,  # whether its first observation needs a setup
    least=np.int64,  # no turn between two observations is shorter
    least_s=np.float64,
    reach=np.int64,  # no turn is longer; for BY_CALLBACK this is an estimate
    matrix_at=np.int64,
    matrix_width=np.int64,
    straight=np.bool_,  # whether distance is Euclidean, and not a sum over the axes
    drift=np.float64,  # the most that a pose moves in a tick
    turnable_at=np.int64,  # its first entry in `turnable`, which has the gaps up to `reach`
    gap_shift=np.int64,  # an entry there stands for 2 ** this gaps
    waiting_at=np.int64,  # like `turnable_at`, if the earlier observation may wait
    steepest=np.float64,  # the most that a tick adds to the turnable distance
    closing=np.float64,  # the most by which a tick's delay lessens a shortfall in distance
    curve_scale=np.float64,  # an index into `curves_s` is this times the distance's square root
    has_contacts=np.bool_,
    stores_begin=np.int64,
    stores_end=np.int64,
)

#: A store is a battery, or the free space in a memory.
STORE = record(
    capacity=np.float64,
    initial=np.float64,
    imaging=np.float64,  # what a second of imaging uses
    turning=np.float64,  # what a second of turning uses
    final=np.float64,  # the least that it may end the horizon with
    best_rate=np.float64,  # the highest rate among its flows
    flows_at=np.int64,  # its first row in `flows`
)
#: A flow is an interval in which a store gains at a constant rate, as from sunlight or a downlink.
FLOW = record(until_s=np.float64, rate=np.float64)

LINK = record(
    begin=np.int64,  # its requests, in `members`
    end=np.int64,
    least=np.int64,  # the least time between two starts of an Apart
    curve_begin=np.int64,  # the curve of a Coverage, in `corners`
    curve_end=np.int64,
)
#: A corner of a curve has the worth that is served, and what the curve adds to that.
CORNER = record(served=np.float64, bonus=np.float64)
#: This time is later than any other, and tails start at it. An Apart of it allows one request only.
FAR = 2**50


@dataclass(frozen=True, eq=False)
class Tables(Struct):
    spans: np.ndarray
    span_count: int  # without heads and tails
    satellites: np.ndarray
    step_s: float  # the length of a tick
    horizon_s: int
    worths: np.ndarray  # the worth of each start, for the spans in which it varies
    by_request: np.ndarray  # spans, grouped by request
    request_begin: np.ndarray  # where each request's group begins

    matrix_s: np.ndarray
    poses: np.ndarray  # attitudes: three coordinates, and the distance from nadir
    turnable: np.ndarray  # the distance that a satellite can turn through in each gap
    curves_s: np.ndarray  # [satellite]: seconds of setup, by distance
    callback: int  # the address of the callback; see setup_callback.py for this and the next two
    answer_keys: np.ndarray
    answers: np.ndarray

    budget_rows: np.ndarray  # [span, k]: an index into `caps`, or NONE
    budget_uses: np.ndarray  # [span, k]
    caps: np.ndarray
    stores: np.ndarray
    flows: np.ndarray

    now_s: float  # when the past ends
    least_plan: np.ndarray  # rows of span and start: the past, and a way to serve what is OWED
    duties: int  # how many requests are not FREE
    credits: np.ndarray  # [request]: ALONE, IF_WHOLE or NEVER

    links: np.ndarray
    members: np.ndarray
    corners: np.ndarray
    # Curves depend on worth itself, even where `spans` and `worths` hold a sum of objectives.
    plain_spans: np.ndarray
    plain_worths: np.ndarray
    bonus_price: np.ndarray  # one number: the weight of the curves' bonus in that sum
