"""The names that a sweep knows, and how a parameter is stored."""

import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any

from ..errors import InputError, show
from ..model.objectives import name_of

MODEL = "gamma_scale", "setup_s", "max_off_nadir_deg", "min_sun_elevation_deg"
BUDGET = "max_evaluations", "time_limit_s", "max_generations"
GOAL = "objective", "objectives", "order", "reference"
SEARCH = "population", "stall", "engine", "law"
#: What a user's algorithm is given if it names it, besides the sweep's parameters.
OFFERED = "problem", "toolbox", "seed"


def plain(value: Any) -> Any:
    """A parameter as JSON holds it: 100.0 is 100, and a function is its name."""
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if callable(value):
        return name_of(value)
    if isinstance(value, float) and math.isfinite(value):
        return int(value) if value.is_integer() else value
    if value is None or isinstance(value, bool | int | str):
        return value
    raise InputError(f"{show(value)} is not a number, text, function or list of those")


def arguments_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(function).parameters


def takes_any(function: Callable[..., Any]) -> bool:
    return any(one.kind is one.VAR_KEYWORD for one in arguments_of(function).values())
