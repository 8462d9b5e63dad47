"""Digests by which a study folder notices that a scenario or a user's function has changed.

A user's code is described by its source, and ours by its name, so that we can edit ours.
"""

import ast
import hashlib
import inspect
import json
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...fleet.problems.fleet import Fleet
from ...fleet.problems.instance import Instance
from ...io.formats.scenario import Scenario
from ...io.formats.scenario_writer import scenario_document, scenario_text
from ...model.setups import Setup
from .unparsing import OTHER_WAYS, Unparse, unparse

#: Up to release 0.3, digests held the source of our own classes and functions. This file has those
#: texts: all of 0.3's, and then what differs in each release before it. It is never edited.
_OLD_SOURCES = Path(__file__).with_name("old_sources.json")


class Style(NamedTuple):
    """How code is written out for a digest."""

    write: Unparse = unparse
    #: The source that stands for each of our own names. Any other is described by its name.
    our_sources: Mapping[str, str] = {}


_TODAYS_STYLE = Style()


def earlier_styles() -> Iterator[Style]:
    """The styles in which another release, or version of Python, may have stored a digest."""
    releases: dict[str, dict[str, str]] = json.loads(_OLD_SOURCES.read_text(encoding="utf-8"))
    sources: dict[str, str] = {}
    for changed in [sources, *releases.values()]:
        sources = sources | changed
        for write in unparse, *OTHER_WAYS:
            yield Style(write, sources)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _describe(thing: object, style: Style) -> str:
    """Source without its comments and layout, and the values bound to it."""
    if isinstance(thing, partial):
        thing = thing.func, *thing.args, *sorted(thing.keywords.items())
    if isinstance(thing, tuple):
        return repr([_describe(part, style) for part in thing])
    if not callable(thing):
        return re.sub(r" at 0x\w+", "", repr(thing))
    code = thing if inspect.isroutine(thing) or inspect.isclass(thing) else type(thing)
    bound: Mapping[str, object] = {}
    if inspect.isfunction(code):
        bound = inspect.getclosurevars(code).nonlocals
    values = [(key, value) for key, value in bound.items() if isinstance(value, int | float | str)]
    return _source(code, style) + repr(sorted(values))


def _source(code: Callable[..., object], style: Style) -> str:
    name = code.__qualname__
    module = getattr(inspect.unwrap(code), "__module__", None) or ""
    if module.partition(".")[0] == "sssp_deap":
        old = style.our_sources.get(name)
        return style.write(ast.parse(old)) if old else f"sssp_deap.{name}"
    try:
        return style.write(ast.parse(textwrap.dedent(inspect.getsource(code))))
    except (OSError, TypeError, SyntaxError):
        return name


def function_fingerprint(function: object, style: Style = _TODAYS_STYLE) -> str:
    """What the function itself says. reach.py follows the code that it calls."""
    return function if isinstance(function, str) else _digest(_describe(function, style))


def _setups_of(problem: Scenario) -> list[Setup]:
    if isinstance(problem, Instance):
        return [] if problem.setup is None else list(problem.setups)
    members = problem.spacecraft if isinstance(problem, Fleet) else [problem]
    return [one.satellite.setup for one in members]


def rules_of(problem: Scenario) -> list[object]:
    """Whatever in a scenario may be the user's code."""
    uses = [budget.use for budget in getattr(problem, "budgets", ())]
    return [*_setups_of(problem), getattr(problem, "worth", None), *uses]


def scenario_copy(problem: Scenario, style: Style = _TODAYS_STYLE) -> tuple[str, str | None]:
    """A scenario's fingerprint, and its file; no file if that cannot hold a rule of the user's."""
    unnamed = problem.replace(name="scenario")
    try:
        return _digest(repr(scenario_document(unnamed))), scenario_text(problem)
    except InputError:
        pass

    def state_of(rule: object) -> str:
        return _describe(tuple(getattr(rule, "__dict__", {}).items()), style)

    own = [(_describe(type(one), style), state_of(one)) for one in _setups_of(unnamed)]
    bare = unnamed.replace(setup_s=0)
    if isinstance(bare, Fleet) and (bare.worth or bare.budgets):
        own += [("budget", state_of(one)) for one in bare.budgets]
        own.append((_describe(bare.worth, style), state_of(bare.worth)))
        bare = bare.replace(worth=None, budgets=())
    return _digest(repr((own, scenario_document(bare)))), None
