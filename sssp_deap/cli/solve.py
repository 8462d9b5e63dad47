"""Schedule one pass, and give its gap to the optimum."""

from argparse import ArgumentParser, Namespace

from ..api.saving import PLACES
from ..api.solve import ALGORITHMS, ENGINES, solve
from ..errors import InputError
from ..model.objectives import UNITS
from ..single.problem import Problem
from . import input_options, outputs, searching


def configure(parser: ArgumentParser) -> None:
    input_options.add_scenario(parser)
    add = searching.add_options(parser).add_argument
    add("--algorithm", choices=ALGORITHMS, default="tcdga", help="default: tcdga")
    add("--objective", choices=UNITS, default="distance", help="default: distance")
    add("--engine", choices=ENGINES, default="deap", help="default: deap")
    outputs.add_options(parser, PLACES)
    input_options.add_options(parser, one_pass=True)


def run(args: Namespace) -> None:
    outputs.prepare(args)
    problem = searching.problem_listed(args)
    if not isinstance(problem, Problem):
        raise InputError(f"{args.scenario} is a fleet: use sssp plan")
    with searching.watched(args.max_evaluations) as watch:
        result = solve(
            problem,
            args.algorithm,
            objective=args.objective,
            engine=args.engine,
            stop=watch if args.engine == "deap" else None,
            **searching.options(args, problem),
        )
    outputs.deliver(args, result, problem)
