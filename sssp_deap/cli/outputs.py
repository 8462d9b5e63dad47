"""Options for where results go."""

import os
import sys
from argparse import ArgumentParser, Namespace
from functools import partial

from ..api.saving import json_pieces, save
from ..errors import InputError, require
from ..io.formats.scenario import Scenario
from ..io.text.files import output_path
from ..model.front import Front
from ..plans.plan import Plan
from ..single.result import Result


def add_options(parser: ArgumentParser, suffixes: tuple[str, ...], *, figures: bool = True) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON instead of a table")
    add_files = partial(add, metavar="FILE", action="append", default=[])
    add_files("--out", help=f"write {' or '.join(suffixes)}; repeat for more")
    if figures:
        add_files("--plot", help="draw the figures in a .png, .pdf or .svg; repeat for more")
        add_files("--save", help="write the problem as a scenario file (.toml); repeat for more")
    parser.set_defaults(suffixes=suffixes, plot=[], save=[])


def check_paths(args: Namespace) -> None:
    """Find any fault in the outputs before the work starts."""
    inputs = [getattr(args, name, "") for name in ("scenario", "after")]
    for name in "orbit", "targets", "stations", "contact_windows":
        inputs += getattr(args, name, None) or []
    paths = [output_path(path, args.suffixes) for path in args.out]
    paths += [output_path(path, (".toml",)) for path in args.save]
    if args.plot:
        require("matplotlib", "plot")
        from ..plotting.style import SUFFIXES

        paths += [output_path(path, SUFFIXES) for path in args.plot]
    inputs = [name for name in inputs if name and os.path.exists(name)]
    for path in paths:
        if path.exists() and any(map(path.samefile, inputs)):
            raise InputError(f"{path}: this is one of the inputs, and would be overwritten")


def write_result(args: Namespace, result: Result | Front | Plan, problem: Scenario) -> None:
    """Write the files, and print the result even if one of them fails."""
    try:
        for path in args.out:
            save(result, path)
        for path in args.save:
            save(problem, path)
        for path in args.plot:
            from ..plotting import plot_overview

            plot_overview(result, path)
    finally:
        sys.stdout.writelines(json_pieces(result) if args.json else [f"{result}\n"])
