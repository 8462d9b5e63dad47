"""The names that a sweep knows, and how a parameter is stored."""

import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..algorithms import EVALUATIONS, FOR_FRONTS
from ..errors import InputError, show
from ..model.objectives import name_of

MODEL = "gamma_scale", "setup_s", "max_off_nadir_deg", "min_sun_elevation_deg"
BUDGET = "max_evaluations", "time_limit_s", "max_generations"
GOAL = "objective", "objectives", "order", "reference"
SEARCH = "population", "stall", "engine", "law"
#: What a user's algorithm is given if it names it, besides the sweep's parameters.
OFFERED = "problem", "toolbox", "seed"
#: What a user's algorithm records is stored under this and its name.
OWN_PREFIX = "own_"
#: These need two objectives or more.
FRONT_ALGORITHMS = "nsga2", *FOR_FRONTS


class Cell(NamedTuple):
    """One combination, to be run with every seed. `key` identifies it in the store."""

    key: str
    scenario: str
    algorithm: str
    parameters: dict[str, Any]


def unlike_work(algorithms: Mapping[str, str | None]) -> str | None:
    """What to say if these evaluate unlike on fleets. By label: a name, or None for a user's."""
    known = EVALUATIONS | dict.fromkeys(FRONT_ALGORITHMS, "a plan after some hundred changes")
    known |= {"plan": "a round of search"}
    work = {
        label: known[name] if name else "what your function does"
        for label, name in algorithms.items()
        if name not in ("greedy", "exact")
    }
    if len(set(work.values())) < 2:
        return None
    each = "; ".join(f"for {label}, {kind}" for label, kind in work.items())
    return f"evaluation is unlike work here ({each}): compare by time_limit_s"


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
