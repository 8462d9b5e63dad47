"""The `sssp` command.

Each subcommand is a module with `configure(parser)` and `run(args)`, whose docstring is its help.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache, partial

from .._version import __version__
from ..errors import InfeasibleError, InputError
from ..io.tables.unused import reporting_unused_columns
from ..model.summary import printable
from . import check, generate, listing, pareto, plan, report, solve, sweep, targets, windows


def _print_message(kind: str, message: object) -> None:
    print(f"sssp: {kind}: " + "\n".join(map(printable, str(message).split("\n"))), file=sys.stderr)


def _make_parser() -> argparse.ArgumentParser:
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
    args = argparse.Namespace(is_whole_process=argv is None)
    status = 0
    try:
        _make_parser().parse_args(argv, args)
        if hasattr(sys.stdout, "reconfigure"):
            encoding = "utf-8" if getattr(args, "json", False) else None  # None leaves it as it is.
            sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
        note_once = cache(partial(_print_message, "note"))
        with warnings.catch_warnings(), reporting_unused_columns(note_once):
            warnings.showwarning = lambda message, *_, **__: _print_message("warning", message)
            status = args.run(args) or 0
        sys.stdout.flush()
        return status
    except InfeasibleError as error:
        _print_message("infeasible", error)
        return 1
    except BrokenPipeError:  # The reader has gone, so the flush at exit must write elsewhere.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return status
    except (InputError, OSError) as error:
        _print_message("error", error)
        return 2
    except KeyboardInterrupt:
        _print_message("interrupted", getattr(args, "on_interrupt", "nothing more was written"))
        return 130
