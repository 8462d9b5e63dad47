"""The public interface of whichever release is imported, as plain data.

To store that of a release, run this file with that release installed:

    python tests/support/interface.py > tests/stored/interfaces/0.3.json
"""

import argparse
import importlib
import inspect
import json
from unittest import mock

import sssp_deap
from sssp_deap.cli import main

PLAIN = bool, int, float, str, type(None)


def _default(value):
    """Only a plain default can be compared between releases."""
    if value is inspect.Parameter.empty:
        return "required"
    return repr(value) if isinstance(value, PLAIN) else "optional"


def _parameters(function):
    """Rows of name, kind and default. None for what cannot be called, or is written in C."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        f"{one.name} {one.kind.name} {_default(one.default)}"
        for one in parameters
        if not one.name.startswith("_")
    ]


def _members(kind):
    """The names that our own classes give it. Those from DEAP or Python are not our promise."""
    ours = (one for one in kind.__mro__ if one.__module__.startswith("sssp_deap"))
    names = {name for one in ours for name in (*vars(one), *inspect.get_annotations(one))}
    return sorted(name for name in names if not name.startswith("_"))


def signatures():
    """The parameters of each public name, and of each member of a public class."""
    found = {}
    for module_name in "sssp_deap", "sssp_deap.plotting", "sssp_deap.gym":
        try:
            module = importlib.import_module(module_name)
        except ModuleNotFoundError:  # the first releases had no `gym`
            continue
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{module_name}.{name}"] = _parameters(thing)
            for member in _members(thing) if inspect.isclass(thing) else ():
                found[f"{module_name}.{name}.{member}"] = _parameters(getattr(thing, member, None))
    return found


def flags():
    """The options of each command."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        try:
            main([])
        except SystemExit:
            parser = parse.call_args.args[0]
    commands = parser._subparsers._group_actions[0].choices
    return {name: sorted(command._option_string_actions) for name, command in commands.items()}


if __name__ == "__main__":
    interface = {"version": sssp_deap.__version__, "signatures": signatures(), "flags": flags()}
    print(json.dumps(interface, indent=1))
