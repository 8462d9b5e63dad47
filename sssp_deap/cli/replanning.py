"""Options for re-planning, in which what an earlier plan has already begun stays fixed."""

from argparse import ArgumentParser, Namespace

from ..errors import InputError, located
from ..io.schedule import schedule_in
from ..single.problem import Problem
from .arguments import OneFile, Scenario
from .table_options import options_for


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("re-planning").add_argument
    after_help = "what this plan began before --now stays as it was"
    add("--after", metavar="PLAN", action=OneFile, help=after_help)
    add("--now", metavar="TIME", help="in UTC, or in seconds from the start")
    lost_help = "it starts nothing from --now on; repeat for more"
    add("--lost", metavar="SATELLITE", action="append", default=[], help=lost_help)


def apply_options(args: Namespace, problem: Scenario) -> Scenario:
    if args.after is None and args.now is None and not args.lost:
        return problem
    if args.after is None or args.now is None:
        raise InputError("re-planning needs both --after PLAN and --now TIME")
    if isinstance(problem, Problem):
        raise InputError("--after is for fleets and instances, not for a single pass")
    plan = schedule_in(args.after, problem, options_for(args, "plan"))
    try:
        now: float | str = float(args.now)
    except ValueError:
        now = args.now
    with located(f"--after {args.after}"):
        return problem.after(plan, now, lost=args.lost)
