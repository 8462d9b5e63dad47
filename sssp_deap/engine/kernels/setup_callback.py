"""Setup times from a user's own model, which the kernels get by calling back into Python.

For a pair of spans, Python tabulates a block of starts at once, and enters the table in a hash map.
Whatever that table cannot answer takes a callback of its own.

Kernels read the hash map with no lock. So a key is written last, with release order, and read with
acquire order: without that, an ARM core could see a key before its table.
"""

import math

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .intrinsics import acquire_key, call_python, release_key
from .tables import Tables

#: A callback asks for a table, an earliest start or a setup, or says that the last was interrupted.
TABULATE, EARLIEST, SETUP, UNANSWERED = range(4)
#: A table has this many starts of the earlier span, against this many of the later one.
BLOCK_ROWS, BLOCK_COLUMNS = 256, 1024
#: A row holds the first start that fits, the start from which all fit, the first that fits if the
#: earlier visit may wait, and the setup in tenths of a second. Starts count from an origin.
FIRST, SURE, WAITING, SETUP_TENTHS = range(4)
NEVER = 65_535


@helper
def _call_back(t: Tables, question: int, a: int, start_a: int, b: int, start_b: int) -> float:
    """Call Python. A Ctrl-C is raised on entry, where nothing can catch it, and leaves NaN."""
    answer = call_python(t.callback, question, a, start_a, b, start_b)
    while math.isnan(answer):
        answer = call_python(t.callback, UNANSWERED, a, start_a, b, start_b)
    return answer


def key_of(spans: int, a: int, b: int, block: int) -> int:
    return (block * spans + a) * spans + b


_key_of = helper(key_of)


@helper
def _slot_of(key: int, slots: int) -> int:
    """Hash a key. The number of slots must be a power of two."""
    return ((key % 1_000_000_007) * 2_654_435_761 >> 7) & (slots - 1)


@kernel
def publish(keys: np.ndarray, key: int, row: int) -> None:
    """Enter a finished table, which begins at `row`. Only one thread at a time may do this."""
    slot = _slot_of(key, len(keys))
    while keys[slot, 0] != NONE:
        slot = (slot + 1) % len(keys)
    keys[slot, 1] = row
    release_key(keys, slot, key)


@helper
def find_table(keys: np.ndarray, key: int) -> int:
    """Return the first row of the table with this key, or NONE."""
    slot = _slot_of(key, len(keys))
    found = acquire_key(keys, slot)
    while found != key and found != NONE:
        slot = (slot + 1) % len(keys)
        found = acquire_key(keys, slot)
    return keys[slot, 1] if found == key else NONE


@helper
def _answer_row(t: Tables, a: int, start_a: int, b: int) -> tuple[int, int]:
    """Return the row of `answers` for this start, or NONE, and the origin of its table."""
    block, within = divmod(start_a - t.spans[a].first, BLOCK_ROWS)
    origin = max(t.spans[b].first, start_a - within + t.spans[a].duration)
    row = find_table(t.answer_keys, _key_of(len(t.spans), a, b, block))
    if row == NONE:
        row = int(_call_back(t, TABULATE, a, block, b, origin))
    return (NONE if row == NONE else row + within), origin


@helper
def callback_earliest(t: Tables, a: int, start_a: int, b: int, not_before: int) -> int:
    row, origin = _answer_row(t, a, start_a, b)
    if row != NONE:
        first = t.answers[row, FIRST]
        wanted = not_before - origin
        if first != NEVER and wanted <= first:
            return origin + first
        if t.answers[row, SURE] <= wanted < BLOCK_COLUMNS:
            return not_before
        if first == NEVER and t.spans[b].last < origin + BLOCK_COLUMNS:
            return NONE
    return int(_call_back(t, EARLIEST, a, start_a, b, not_before))


@helper
def callback_earliest_waiting(t: Tables, a: int, start_a: int, b: int) -> int:
    row, origin = _answer_row(t, a, start_a, b)
    if row == NONE:
        return origin
    return NONE if t.answers[row, WAITING] == NEVER else origin + t.answers[row, WAITING]


@helper
def callback_setup_s(t: Tables, a: int, start_a: int, b: int, start_b: int, exact: bool) -> float:
    """Unless it must be `exact`, the setup for the earliest start of `b` stands for any start."""
    if exact:
        return _call_back(t, SETUP, a, start_a, b, start_b)
    row, _ = _answer_row(t, a, start_a, b)
    return 0.0 if row == NONE else t.answers[row, SETUP_TENTHS] / 10
