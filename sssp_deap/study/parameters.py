"""The names that a sweep knows, and how a parameter is stored."""

import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..algorithms import EVALUATIONS, FOR_FRONTS
from ..errors import InputError, show
from ..model.objectives import name_of

#: One of our algorithms by its name, or a function of the user's.
Algorithm = str | Callable[..., object]
#: A parameter's value may be whatever the algorithm that takes it wants.
Parameters = Mapping[str, Any]
#: A stored run, or any other object of a study folder, as JSON holds it.
Json = dict[str, Any]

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
    parameters: Parameters


def unlike_work(algorithms: Mapping[str, str | None]) -> str | None:
    """A warning if an evaluation is different work for these algorithms on a fleet.

    `algorithms` maps each label to the algorithm's name, or to None for a user's function.
    """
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


def as_stored(value: object) -> object:
    """A parameter as JSON holds it: 100.0 is 100, and a function is its name."""
    if isinstance(value, list | tuple):
        return [as_stored(item) for item in value]
    if callable(value):
        return name_of(value)
    if isinstance(value, float) and math.isfinite(value):
        return int(value) if value.is_integer() else value
    if value is None or isinstance(value, bool | int | str):
        return value
    raise InputError(f"{show(value)} is not a number, text, function or list of those")


def arguments_of(function: Callable[..., object]) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(function).parameters


def takes_any_keyword(function: Callable[..., object]) -> bool:
    return any(arg.kind is arg.VAR_KEYWORD for arg in arguments_of(function).values())


def arguments_for(
    function: Callable[..., object], parameters: Parameters, **of_run: object
) -> dict[str, object]:
    """What the function names. A budget that the sweep lacks is None, unless it has a default."""
    arguments: dict[str, object] = {}
    offered = {**parameters, **of_run}
    for name, argument in arguments_of(function).items():
        if name in offered:
            arguments[name] = offered[name]
        elif name in BUDGET and argument.default is argument.empty:
            arguments[name] = None
    if takes_any_keyword(function):
        reserved = {*MODEL, *GOAL, *SEARCH} - {"population"}
        arguments |= {name: value for name, value in parameters.items() if name not in reserved}
    return arguments


def is_required(argument: inspect.Parameter) -> bool:
    is_variadic = argument.kind in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL)
    return argument.default is argument.empty and not is_variadic
