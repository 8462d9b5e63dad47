"""Scenarios that a function of the user's makes, one for each value of its parameters."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ...api.spec import Scenario
from ...errors import InputError, located, show
from ..parameters import BUDGET, GOAL, arguments_of, as_stored, is_required


class Member(NamedTuple):
    label: str
    problem: Scenario
    family: str
    parameters: dict[str, object]


def parameters_for(
    label: str, function: Callable[..., object], values: Mapping[str, Sequence[object]]
) -> dict[str, Sequence[object]]:
    """Those of a sweep's parameters that a scenario's function names, with their values."""
    own = {}
    for name, argument in arguments_of(function).items():
        if name in (*BUDGET, *GOAL, "scenario", "algorithm", "seed") and name in values:
            raise InputError(f"the scenario {label} cannot take {name}: the name is taken")
        if name in values:
            own[name] = values[name]
        elif is_required(argument):
            raise InputError(f"the scenario {label} needs {name!r}, which is not in the sweep")
    return own


def members_of(
    label: str, function: Callable[..., object], values: Mapping[str, Sequence[object]]
) -> Iterator[Member]:
    for point in product(*values.values()):
        given = dict(zip(values, point, strict=True))
        stored = {name: as_stored(value) for name, value in given.items()}
        detail = ", ".join(f"{name} {_text(value)}" for name, value in sorted(stored.items()))
        name = f"{label} ({detail})" if detail else label
        with located(f"the scenario {name}"):
            if not isinstance(problem := function(**given), Scenario):
                raise InputError(f"it is {show(problem)}, and not a Problem, Fleet or Instance")
        yield Member(name, problem, label, stored)


def _text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value)
