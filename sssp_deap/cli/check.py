"""Judge anyone's schedule or plan by the rules."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress

from ..api.checking import check
from ..io.schedule import schedule_in
from ..io.text.documents import json_text
from . import input_options, inputs
from .tables import options_for


def configure(parser: ArgumentParser) -> None:
    input_options.add_scenario(parser)
    add = parser.add_argument
    add("schedule", metavar="SCHEDULE", help="JSON, CSV, or a ROADEF or SPOT5 solution")
    add("--order", choices=("given", "free"), help="default: what the file states, or given")
    add("--json", action="store_true", help="print JSON")
    input_options.add_options(parser, fleet=True)
    parser.epilog = (
        "--orbit and its options describe a fleet, as in sssp plan. "
        "To check one pass of your own orbit, write its scenario with sssp solve --save."
    )


def run(args: Namespace) -> int:
    problem = inputs.fleet_from(args)
    schedule = schedule_in(args.schedule, problem, options_for(args, "plan"))
    verdict = check(problem, schedule, order=args.order)
    with suppress(BrokenPipeError):  # The exit status stands even if nobody reads the verdict.
        print(json_text(verdict.to_dict()).rstrip() if args.json else verdict)
    return 0 if verdict else 1
