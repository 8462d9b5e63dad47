"""Trace the Pareto front of a pass or a fleet."""

from argparse import ArgumentParser, Namespace

from ..api.pareto import ALGORITHMS, pareto
from ..api.saving import TABLES
from ..fleet.objectives.builtin import FLEET_UNITS
from ..model.objectives import UNITS
from . import input_options, inputs, outputs, search_options


def configure(parser: ArgumentParser) -> None:
    input_options.add_scenario(parser)
    add = search_options.add_options(parser).add_argument
    add("--algorithm", choices=ALGORITHMS, default="nsga2", help="default: nsga2")
    add(
        "--objectives",
        metavar="A,B",
        type=lambda names: [name.strip() for name in names.split(",")],
        help=f"of {', '.join(UNITS)} (default: the first two); "
        f"for a fleet, of {', '.join(FLEET_UNITS)}",
    )
    workers_help = "threads, for a fleet (default: one for each core)"
    add("--workers", metavar="N", type=int, help=workers_help)
    outputs.add_options(parser, TABLES)
    input_options.add_options(parser, one_pass=True)


def run(args: Namespace) -> None:
    outputs.check_paths(args)
    problem = inputs.problem_from(args)
    with search_options.showing_progress(args.max_evaluations) as progress:
        front = pareto(
            problem,
            args.algorithm,
            objectives=args.objectives,
            stop=progress,
            workers=args.workers,
            **search_options.keywords(args, problem),
        )
    outputs.write_result(args, front, problem)
