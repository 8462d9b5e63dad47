"""The errors and warnings that a user can meet, and the checks of arguments that raise them."""

import difflib
import importlib
import math
import reprlib
import sys
import warnings
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral, Real
from types import ModuleType


class InputError(ValueError):
    """A file, option or argument is wrong. The command line exits with status 2."""


class InfeasibleError(Exception):
    """No schedule obeys the rules, or the one given does not. The exit status is 1."""


def warn(message: str) -> None:
    """Warn from the line of the user's that called the package, however deep the call is."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def show(value: object) -> str:
    """A user's value, short enough for a message."""
    short = reprlib.Repr()
    short.maxstring = short.maxother = 80
    short.maxlevel = 2
    return short.repr(value)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file name, row or key in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """`value` as a finite float from `low` to `high`."""
    real: float = math.nan
    if isinstance(value, (float, int, Real)) and not isinstance(value, bool):
        real = value if isinstance(value, int) else float(value)  # an int may not fit a float
    if not abs(real) < 1e300:
        raise InputError(f"{name} must be a finite number, not {show(value)}")
    if not low <= real <= high:
        bounds = f"at least {low:,}" if high == math.inf else f"from {low:,} to {high:,}"
        raise InputError(f"{name} must be {bounds}, not {value}")
    return float(real)


def positive(name: str, value: object, high: float = math.inf) -> float:
    """`value` as a float above zero."""
    if number(name, value) <= 0:
        raise InputError(f"{name} must be above 0, not {value}")
    return number(name, value, 0, high)


def whole(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> int:
    """`value` as an int; 3.0 passes and 3.5 does not."""
    if not (checked := number(name, value, low, high)).is_integer():
        raise InputError(f"{name} must be a whole number, not {value}")
    return int(value if isinstance(value, Integral) else checked)


def text(name: str, value: object) -> str:
    """`value` as a string that is not blank."""
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{name} must be text and not empty, not {show(value)}")
    return value


def choice(name: str, value: object, options: Collection[str]) -> str:
    """`value` if it is among `options`; the error suggests the nearest."""
    if isinstance(value, str) and value in options:
        return value
    near = difflib.get_close_matches(str(value)[:80], list(options), n=1)
    hint = f"did you mean {near[0]!r}? " if near else ""
    raise InputError(f"unknown {name} {show(value)} ({hint}known: {', '.join(options)})")


def as_table(value: object) -> Mapping[str, object] | None:
    """`value` as a mapping if it is one, or has keys as a pandas Series does; otherwise None."""
    if isinstance(value, Mapping):
        return value
    if not (hasattr(value, "keys") and hasattr(value, "items")):
        return None
    for key, count in Counter(value.keys()).items():
        if count > 1:
            raise InputError(f"{show(key)} stands {count} times in one table")
    return dict(value.items())


def set_frozen(instance: object, **values: object) -> None:
    """Store checked values on a frozen dataclass."""
    instance.__dict__.update(values)


def require(module: str, extra: str, what: str = "this") -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{what} needs {module}, from the '{extra}' extra: "
            f'run pip install ".[{extra}]" in the sssp-deap folder ({error})'
        ) from None
