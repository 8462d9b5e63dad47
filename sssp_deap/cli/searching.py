"""Options that the searching commands share."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..io.schedule import schedule_in
from ..progress import progress_bar
from ..runs.stopping import Progress
from . import inputs
from .file_options import OneFile
from .table_options import options_for


def add_options(parser: ArgumentParser, *, evolution: bool = True) -> Any:
    group = parser.add_argument_group("search")
    add = group.add_argument
    add(
        "--seed",
        metavar="N",
        type=int,
        help="fixes the run (default: a random one, which is printed)",
    )
    add(
        "--max-generations",
        metavar="N",
        type=int,
        help="default: 300, if there is no other budget" if evolution else "rounds of the search",
    )
    add("--max-evaluations", metavar="N", type=int)
    add(
        "--time-limit",
        dest="time_limit_s",
        metavar="S",
        type=float,
        help="default: 30, if there is no other budget",
    )
    add(
        "--stall",
        metavar="N",
        type=int,
        help="stop after N generations with no improvement; 0 turns it off",
    )
    add(
        "--warm-start",
        metavar="FILE",
        action=OneFile,
        help="a schedule or plan to begin from, in JSON or CSV",
    )
    if evolution:
        add("--population", metavar="N", type=int, help="default: 100, or 24 for a fleet's front")
        add("--order", choices=("given", "free"), help="default: given")
    return group


def options(args: Namespace, problem: Any) -> dict[str, Any]:
    found = inputs.given(
        args, "seed", "max_generations", "max_evaluations", "time_limit_s", "population", "order"
    )
    if args.warm_start:
        found["warm_start"] = schedule_in(args.warm_start, problem, options_for(args, "plan"))
    return found if args.stall is None else found | {"stall": args.stall or None}


def problem_listed(args: Namespace) -> Any:
    """The problem, after printing the passes that it was chosen from."""
    problem, passes = inputs.problem_from(args)
    if passes:
        print(passes, file=sys.stderr if args.json else sys.stdout)
    return problem


@contextmanager
def watched(total: int | None) -> Iterator[Any]:
    """A stopping rule that never stops, and moves a progress bar."""
    with progress_bar("search", True, total=total, unit=" evaluations") as bar:

        def watch(now: Progress) -> bool:
            bar.update(now.evaluations - bar.n)
            return False

        yield watch
