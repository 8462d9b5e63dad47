"""A rollout: the rest of an episode, decided by a rule that a stack machine evaluates."""

import math

import numpy as np
from numpy import ndarray

from ...engine.kernels.state import State
from ...engine.kernels.tables import Tables
from ...jit import helper, inlined, kernel
from .candidates import NO_CANDIDATE, apply_choice
from .feature_names import ADD, CONSTANT, DIV, MIN, MUL, NEG, SUB
from .features import compute_features
from .state import EpisodeState


@inlined
def _apply(operation: int, left: float, right: float) -> float:
    """As in NumPy, a NaN on either side gives NaN."""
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
def _evaluate(episode: EpisodeState, codes: ndarray, constants: ndarray, stack: ndarray) -> None:
    """Leave the priorities in the stack's first row. A left operand lies above the right one."""
    count = episode.decision[0].candidate_count
    top = -1
    for n in range(len(codes)):
        code = codes[n]
        if code < ADD or code == CONSTANT:
            top += 1
            for k in range(count):
                stack[top, k] = constants[n] if code == CONSTANT else episode.features[code, k]
        elif code == NEG:
            for k in range(count):
                stack[top, k] = -stack[top, k]
        else:
            top -= 1
            for k in range(count):
                stack[top, k] = _apply(code, stack[top + 1, k], stack[top, k])


@kernel
def roll_out(
    t: Tables,
    plan: State,
    episode: EpisodeState,
    codes: ndarray,
    constants: ndarray,
    wanted: ndarray,
) -> None:
    """The last three arguments are the fields of a `CompiledRule`."""
    stack = np.empty((len(codes) // 2 + 1, len(episode.candidates)))
    while episode.decision[0].candidate_count:
        compute_features(t, plan, episode, wanted)
        _evaluate(episode, codes, constants, stack)
        best = NO_CANDIDATE  # this stays if all priorities are negative or NaN
        for k in range(episode.decision[0].candidate_count):
            if stack[0, k] >= 0 and (best == NO_CANDIDATE or stack[0, k] > stack[0, best]):
                best = k
        apply_choice(t, plan, episode, best)
