"""Digests by which a study folder notices that a scenario or a user's function has changed."""

import ast
import hashlib
import inspect
import re
import textwrap
from functools import partial
from typing import Any

from ...errors import InputError
from ...fleet.orbits.orbital import Fleet
from ...fleet.rules.instance import Instance
from ...io.scenario_writer import scenario_document, scenario_text
from .unparsing import Unparse, unparse


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _describe(thing: Any, write: Unparse) -> str:
    """Source without its comments and layout, and the values bound to it."""
    if isinstance(thing, partial):
        thing = thing.func, *thing.args, *sorted(thing.keywords.items())
    if isinstance(thing, tuple):
        return repr([_describe(part, write) for part in thing])
    if not callable(thing):
        return re.sub(r" at 0x\w+", "", repr(thing))
    code = thing if inspect.isroutine(thing) or inspect.isclass(thing) else type(thing)
    try:
        source = write(ast.parse(textwrap.dedent(inspect.getsource(code))))
    except (OSError, TypeError, SyntaxError):
        source = code.__qualname__
    bound = inspect.getclosurevars(code).nonlocals if inspect.isfunction(code) else {}
    return source + repr(
        sorted((k, v) for k, v in bound.items() if isinstance(v, int | float | str))
    )


def function_fingerprint(function: Any, write: Unparse = unparse) -> str:
    """What the function itself says. reach.py follows the code that it calls."""
    return function if isinstance(function, str) else _digest(_describe(function, write))


def _setups_of(problem: Any) -> list[Any]:
    if isinstance(problem, Instance):
        return [] if problem.setup is None else list(problem.setups)
    return [one.satellite.setup for one in getattr(problem, "spacecraft", [problem])]


def rules_of(problem: Any) -> list[Any]:
    """Whatever in a scenario may be the user's code."""
    uses = [budget.use for budget in getattr(problem, "budgets", ())]
    return [*_setups_of(problem), getattr(problem, "worth", None), *uses]


def scenario_copy(problem: Any, write: Unparse = unparse) -> tuple[str, str | None]:
    """A scenario's fingerprint, and its file; no file if that cannot hold a rule of the user's."""
    unnamed = problem.replace(name="scenario")
    try:
        return _digest(repr(scenario_document(unnamed))), scenario_text(problem)
    except InputError:
        pass

    def state_of(rule: object) -> str:
        return _describe(tuple(getattr(rule, "__dict__", {}).items()), write)

    own = [(_describe(type(one), write), state_of(one)) for one in _setups_of(unnamed)]
    bare = unnamed.replace(setup_s=0)
    if isinstance(bare, Fleet) and (bare.worth or bare.budgets):
        own += [("budget", state_of(one)) for one in bare.budgets]
        own.append((_describe(bare.worth, write), state_of(bare.worth)))
        bare = bare.replace(worth=None, budgets=())
    return _digest(repr((own, scenario_document(bare)))), None
