"""Living the rest of a day by a rule: a formula of the features, in postfix order."""

import math

import numpy as np

from ...engine.kernels.state import State
from ...engine.kernels.tables import Tables
from ...jit import helper, inlined, kernel
from .candidates import WAIT, choose
from .feature_names import ADD, CONSTANT, DIV, MIN, MUL, NEG, SUB
from .features import describe
from .state import Day


@inlined
def _applied(operation: int, left: float, right: float) -> float:
    """As in NumPy, where a NaN on either side gives NaN."""
    if operation == ADD:
        return left + right
    if operation == SUB:
        return left - right
    if operation == MUL:
        return left * right
    if operation == DIV:
        return left / right
    is_left = left < right if operation == MIN else left > right
    return left if is_left or math.isnan(left) else right


@helper
def _priorities(day: Day, codes: np.ndarray, constants: np.ndarray, stack: np.ndarray) -> None:
    """They are left in the stack's first row. A left operand lies above the right one."""
    offers, top = day.moment[0].offers, -1
    for n in range(len(codes)):
        code = codes[n]
        if code < ADD or code == CONSTANT:
            top += 1
            for k in range(offers):
                stack[top, k] = constants[n] if code == CONSTANT else day.features[code, k]
        elif code == NEG:
            for k in range(offers):
                stack[top, k] = -stack[top, k]
        else:
            top -= 1
            for k in range(offers):
                stack[top, k] = _applied(code, stack[top + 1, k], stack[top, k])


@helper
def _best(day: Day, stack: np.ndarray) -> int:
    """The first of the highest; WAIT if all are negative or NaN."""
    best = WAIT
    for k in range(day.moment[0].offers):
        if stack[0, k] >= 0 and (best == WAIT or stack[0, k] > stack[0, best]):
            best = k
    return best


@kernel
def follow(
    t: Tables, plan: State, day: Day, codes: np.ndarray, constants: np.ndarray, wanted: np.ndarray
) -> None:
    """`wanted` are the features that the rule reads."""
    stack = np.empty((len(codes) // 2 + 1, len(day.offers)))
    while day.moment[0].offers:
        describe(t, plan, day, wanted)
        _priorities(day, codes, constants, stack)
        choose(t, plan, day, _best(day, stack))
