"""Schedule one pass, and give its gap to the optimum."""

from argparse import ArgumentParser, Namespace

from ..api.saving import PLACES
from ..api.solve import ALGORITHMS, ENGINES, solve
from ..errors import InputError
from ..model.objectives import UNITS
from ..single.problem import Problem
from . import input_options, inputs, outputs, search_options


def configure(parser: ArgumentParser) -> None:
    input_options.add_scenario(parser)
    add = search_options.add_options(parser).add_argument
    add("--algorithm", choices=ALGORITHMS, default="tcdga", help="default: tcdga")
    add("--objective", choices=UNITS, default="distance", help="default: distance")
    add("--engine", choices=ENGINES, default="deap", help="default: deap")
    outputs.add_options(parser, PLACES)
    input_options.add_options(parser, one_pass=True)


def run(args: Namespace) -> None:
    outputs.check_paths(args)
    problem = inputs.problem_from(args)
    if not isinstance(problem, Problem):
        raise InputError(f"{args.scenario} is a fleet: use sssp plan")
    with search_options.showing_progress(args.max_evaluations) as progress:
        result = solve(
            problem,
            args.algorithm,
            objective=args.objective,
            engine=args.engine,
            stop=progress if args.engine == "deap" else None,
            **search_options.keywords(args, problem),
        )
    outputs.write_result(args, result, problem)
