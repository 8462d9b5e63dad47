"""What the commands that search share: `solve`, `pareto` and `plan`."""

from argparse import ArgumentParser, Namespace, _ArgumentGroup
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from ..io.formats.scenario import Scenario
from ..io.schedule import schedule_in
from ..progress import progress_bar
from ..runs.stopping import Progress
from .arguments import OneFile, given
from .tables import options_for


def add_options(parser: ArgumentParser, *, evolution: bool = True) -> _ArgumentGroup:
    """Return the group of options, so that a command can add its own to it."""
    group = parser.add_argument_group("search")
    add = group.add_argument
    add_int = partial(add, metavar="N", type=int)
    add_int("--seed", help="fixes the run (default: a random one, which is printed)")
    generations_help = "default: 300, if there is no other budget"
    add_int("--max-generations", help=generations_help if evolution else "rounds of the search")
    add_int("--max-evaluations")
    time_help = "default: 30, if there is no other budget"
    add("--time-limit", dest="time_limit_s", metavar="S", type=float, help=time_help)
    add_int("--stall", help="stop after N generations with no improvement; 0 turns it off")
    start_help = "a schedule or plan to begin from, in JSON or CSV"
    add("--warm-start", metavar="FILE", action=OneFile, help=start_help)
    if evolution:
        add_int("--population", help="default: 100, or 24 for a fleet's front")
        add("--order", choices=("given", "free"), help="default: given")
    return group


def keywords(args: Namespace, problem: Scenario) -> dict[str, Any]:
    """The options that the user gave, as keywords of the function that searches."""
    found = given(
        args, "seed", "max_generations", "max_evaluations", "time_limit_s", "population", "order"
    )
    if args.warm_start:
        found["warm_start"] = schedule_in(args.warm_start, problem, options_for(args, "plan"))
    if args.stall is not None:
        found["stall"] = args.stall or None
    return found


@contextmanager
def showing_progress(total: int | None) -> Iterator[Callable[[Progress], bool]]:
    """Give a stopping rule that never stops, but moves a progress bar."""
    with progress_bar("search", True, total=total, unit=" evaluations") as bar:

        def update(now: Progress) -> bool:
            bar.update(now.evaluations - bar.n)
            return False

        yield update
