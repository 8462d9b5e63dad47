"""The `sssp` command. One subcommand a file: each parses, calls and prints."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from .._version import __version__
from ..errors import InfeasibleError, InputError
from ..io.tables.unused import telling_of_unused_columns
from ..model.summary import printable
from . import check, generate, listing, pareto, plan, report, solve, sweep, targets, windows


def _tell(kind: str, message: object) -> None:
    print(f"sssp: {kind}: " + "\n".join(map(printable, str(message).split("\n"))), file=sys.stderr)


def _warn(message: object, *_: Any, **__: Any) -> None:
    _tell("warning", message)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sssp", description="Schedule the imaging of Earth-observing satellites."
    )
    parser.add_argument("--version", action="version", version=f"sssp-deap {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in solve, check, windows, targets, pareto, plan, sweep, report, generate, listing:
        name = "list" if module is listing else module.__name__.rpartition(".")[2]
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 when done, 1 if infeasible or invalid, 2 for bad input, and 130 on Ctrl-C."""
    try:
        args = _parser().parse_args(argv)
    except InputError as error:
        _tell("error", error)
        return 2
    args.whole_process = argv is None
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(
            errors="backslashreplace",
            **({"encoding": "utf-8"} if getattr(args, "json", False) else {}),
        )
    status = 0
    note_once = cache(partial(_tell, "note"))
    try:
        with warnings.catch_warnings(), telling_of_unused_columns(note_once):
            warnings.showwarning = _warn
            status = args.run(args) or 0
        sys.stdout.flush()
        return status
    except InfeasibleError as error:
        _tell("infeasible", error)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return status
    except (InputError, OSError) as error:
        _tell("error", error)
        return 2
    except KeyboardInterrupt:
        _tell("interrupted", getattr(args, "on_interrupt", "nothing more was written"))
        return 130
