"""From an order of the requests to a plan."""

import struct
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError
from .blocks import Blocks
from .editor import PlanEditor
from .kernels.block_decoding import BAD_ORDER, CHOICE, LANE, Lanes, append_in_lanes, insert_in_lanes
from .kernels.decoding import append_in_order, insert_in_order
from .kernels.tables import Tables
from .tables.problem_data import ProblemData

#: Lanes hold times in 32 bits.
_MOST_LANE_TICKS = 2**30


class Decoder:
    """Each thread needs one of its own."""

    def __init__(self, tables: ProblemData, appends: bool) -> None:
        self._editor = editor = PlanEditor(tables)
        self.scale = tables.scale
        t, blocks = editor.t, Blocks(editor.t)
        opens = t.spans["opens"][blocks.rows[:, 0]]
        #: For each span, when its pass comes up in appending.
        self.turn = np.argsort(np.argsort(opens, kind="stable"))[blocks.of_span]
        self._work = work = _lanes(t, blocks, np.lexsort((self.turn, tables.request)))
        self._in_lanes = not (
            len(t.stores)
            or tables.instance.has_worth
            or len(t.links)
            or len(t.least_plan)
            or tables.has_setup_callback
            or t.spans["ready"].any()
            or tables.spans.grid.ticks(t.horizon_s) > _MOST_LANE_TICKS
        )
        editor.set_left_shifted(not (self._in_lanes or appends or tables.worth_rises))
        if appends and self._in_lanes:
            self._run = partial(append_in_lanes, t, editor.state, work)
        else:
            inserting = insert_in_lanes if self._in_lanes else insert_in_order
            kernel = append_in_order if appends else inserting
            self._run = partial(kernel, t, editor.state, work, editor.time_price)
        self._pack = struct.Struct(f"{len(work.order)}q").pack
        self._order, self._order_bytes = work.order, work.order.data.cast("B")

    def worth(self, order: Any) -> float:
        try:
            if isinstance(order, np.ndarray) and order.shape == self._order.shape:
                np.copyto(self._order, order, "same_kind")
            else:
                self._order_bytes[:] = self._pack(*order)  # several times quicker than NumPy
        except (struct.error, TypeError):
            self._order[0] = -1
        if (worth := self._run()) == BAD_ORDER:
            size = len(self._order)
            raise InputError(f"a permutation has {size} whole numbers, from 0 to {size - 1}")
        if not self._in_lanes:
            self._editor.tables.raise_pending()
        return worth

    def loaded(self, order: Any) -> PlanEditor:
        """A bench that holds its plan, until the next is decoded."""
        self.worth(order)
        if self._in_lanes:
            self._editor.load(self._work.starts[: self._editor.t.span_count])
        return self._editor


def _lanes(t: Tables, blocks: Blocks, spans: np.ndarray) -> Lanes:
    choices, lanes = np.zeros(len(spans), CHOICE), np.zeros(len(blocks.rows), LANE)
    choices["span"], choices["lane"] = spans, blocks.of_span[spans]
    for name in "first", "last", "duration":
        choices[name] = t.spans[name][spans]
    for name in "head", "least":
        lanes[name] = t.satellites[name][blocks.satellite]
    lanes["begin"] = blocks.rows[:, 0] + np.arange(len(lanes))
    places, requests = len(spans) + len(lanes), len(t.request_begin) - 1
    return Lanes(
        choices=choices,
        lanes=lanes,
        line=np.zeros(places, np.int32),
        latest=np.zeros(places, np.int32),
        starts=np.zeros(len(t.spans), np.int64),
        served=np.zeros(requests, bool),
        order=np.zeros(requests, np.int64),
    )
