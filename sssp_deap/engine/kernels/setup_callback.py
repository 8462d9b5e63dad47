"""Setup times from a model of the user's, which only Python can run.

For a pair of spans, Python tabulates a block of starts at once and files it under a key. What
that table cannot tell is asked for singly.

Kernels read those tables with no lock. So a key is written last, with release order, and read with
acquire order: without that, an ARM core could see a key before its table.
"""

import math
from typing import Any

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel, numba
from .tables import Tables

#: The questions.
TABULATE, EARLIEST, SETUP = range(3)
#: Tells Python that a question went unanswered.
UNANSWERED = 3
#: A table has this many starts of the earlier span, against this many of the later one.
BLOCK_ROWS, BLOCK_COLUMNS = 256, 1024
#: Its columns. Starts count from `origin`. Every start from SURE on fits.
FIRST, SURE, WAITING, SETUP_TENTHS = range(4)
NEVER = 65_535


@numba.extending.intrinsic
def _call(_: Any, address: Any, question: Any, a: Any, start_a: Any, b: Any, start_b: Any) -> Any:
    """What the function at `address` writes through its last argument; NaN if it writes nothing."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        from llvmlite import ir

        answer = numba.core.cgutils.alloca_once_value(builder, ir.DoubleType()(math.nan))
        kind = ir.FunctionType(ir.VoidType(), [*[ir.IntType(64)] * 5, answer.type])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), [*values[1:], answer])
        return builder.load(answer)

    return numba.float64(*[numba.int64] * 6), generate


@helper
def _ask(t: Tables, question: int, a: int, start_a: int, b: int, start_b: int) -> float:
    """A Ctrl-C during a kernel is raised as Python is entered, where nothing can catch it."""
    answer = _call(t.ask, question, a, start_a, b, start_b)
    while math.isnan(answer):
        answer = _call(t.ask, UNANSWERED, a, start_a, b, start_b)
    return answer


def _key_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    keys = context.make_array(kind)(context, builder, values[0])
    indices = [values[1], values[1].type(0)]
    return numba.core.cgutils.get_item_pointer(context, builder, kind, keys, indices)


@numba.extending.intrinsic
def _acquire_key(_: Any, keys: Any, slot: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load_atomic(_key_pointer(context, builder, signature, values), "acquire", 8)

    return numba.int64(keys, numba.int64), generate


@numba.extending.intrinsic
def _release_key(_: Any, keys: Any, slot: Any, key: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = _key_pointer(context, builder, signature, values)
        builder.store_atomic(values[2], pointer, "release", 8)
        return context.get_dummy_value()

    return numba.void(keys, numba.int64, numba.int64), generate


def key_of(spans: int, a: int, b: int, block: int) -> int:
    return (block * spans + a) * spans + b


@helper
def _slot_of(key: int, slots: int) -> int:
    return (key % 1_000_000_007) * 2_654_435_761 >> 7 & slots - 1


_key_of = helper(key_of)


@kernel
def publish(keys: np.ndarray, key: int, row: int) -> None:
    """File a table that stands whole from `row` on. One thread may do this at a time."""
    slot = _slot_of(key, len(keys))
    while keys[slot, 0] != NONE:
        slot = (slot + 1) % len(keys)
    keys[slot, 1] = row
    _release_key(keys, slot, key)


@helper
def filed_row(keys: np.ndarray, key: int) -> int:
    """The first row of that table, or NONE."""
    slot = _slot_of(key, len(keys))
    found = _acquire_key(keys, slot)
    while found != key and found != NONE:
        slot = (slot + 1) % len(keys)
        found = _acquire_key(keys, slot)
    return keys[slot, 1] if found == key else NONE


@helper
def _answer_row(t: Tables, a: int, start_a: int, b: int) -> tuple[int, int]:
    """The row of `answers` for this start, or NONE; and the origin of its table."""
    block, within = divmod(start_a - t.spans[a].first, BLOCK_ROWS)
    origin = max(t.spans[b].first, start_a - within + t.spans[a].duration)
    row = filed_row(t.answer_keys, _key_of(len(t.spans), a, b, block))
    if row == NONE:
        row = int(_ask(t, TABULATE, a, block, b, origin))
    return (NONE if row == NONE else row + within), origin


@helper
def asked_earliest(t: Tables, a: int, start_a: int, b: int, not_before: int) -> int:
    row, origin = _answer_row(t, a, start_a, b)
    if row != NONE:
        first, wanted = t.answers[row, FIRST], not_before - origin
        if first != NEVER and wanted <= first:
            return origin + first
        if t.answers[row, SURE] <= wanted < BLOCK_COLUMNS:
            return not_before
        if first == NEVER and t.spans[b].last < origin + BLOCK_COLUMNS:
            return NONE
    return int(_ask(t, EARLIEST, a, start_a, b, not_before))


@helper
def asked_earliest_waiting(t: Tables, a: int, start_a: int, b: int) -> int:
    row, origin = _answer_row(t, a, start_a, b)
    if row == NONE:
        return origin
    return NONE if t.answers[row, WAITING] == NEVER else origin + t.answers[row, WAITING]


@helper
def asked_setup_s(t: Tables, a: int, start_a: int, b: int, start_b: int, exact: bool) -> float:
    """Unless `exact`, that of the earliest start stands for any."""
    if exact:
        return _ask(t, SETUP, a, start_a, b, start_b)
    row, _ = _answer_row(t, a, start_a, b)
    return 0.0 if row == NONE else t.answers[row, SETUP_TENTHS] / 10
