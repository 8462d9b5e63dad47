"""The figures and short texts that a user's algorithm stores with its run, by `toolbox.record`."""

import math
from collections.abc import Mapping
from numbers import Integral, Real

import numpy as np

Recorded = dict[str, bool | int | float | str | None]

MOST_CHARACTERS = 4000
_CUT = " ... (cut short)"


def recorded(values: Mapping[str, object]) -> Recorded:
    """Numbers stay numbers. Anything else is kept as it prints."""
    return {str(name): _plain(value) for name, value in values.items()}


def _plain(value: object) -> bool | int | float | str | None:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, tuple) and len(value) == 1:  # as a fitness is
        return _plain(value[0])
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real) and not math.isinf(value):
        return None if math.isnan(value) else float(value)
    text = str(value).encode(errors="backslashreplace").decode()
    return text if len(text) <= MOST_CHARACTERS else text[: MOST_CHARACTERS - len(_CUT)] + _CUT
