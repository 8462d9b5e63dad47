"""Choose requests, satellites and times, among more than fit, with a bound on the weight."""

import time
from argparse import ArgumentParser, Namespace

from ..api.plan import ALGORITHMS, plan
from ..api.saving import PLANS
from ..errors import InputError, positive, warn
from ..fleet.problems.fleet import Fleet
from ..io.sets import solutions
from ..single.problem import Problem
from . import input_options, inputs, outputs, search_options

#: These come out of --time-limit: to write and exit, for a figure, and for each request in it.
_EXIT_S, _PLOT_S, _PLOT_REQUEST_S = 0.5, 3.0, 3e-4
_LEAST_SEARCH_S = 1e-3


def configure(parser: ArgumentParser) -> None:
    input_options.add_scenario(parser)
    add = search_options.add_options(parser, evolution=False).add_argument
    add("--algorithm", choices=ALGORITHMS, default="plan", help="default: plan")
    add("--workers", metavar="N", type=int, help="threads (default: one for each core)")
    outputs.add_options(parser, PLANS)
    input_options.add_options(parser, fleet=True)


def _search_s(limit_s: float, used_s: float, drawing_s: float) -> float:
    """What --time-limit leaves for the search. Drawing may take up to half of that."""
    left_s = positive("--time-limit", limit_s) - used_s - _EXIT_S
    if left_s < _LEAST_SEARCH_S:
        warn(f"starting and reading use up --time-limit {limit_s:g}, so this is only a first plan")
        return _LEAST_SEARCH_S
    if drawing_s > left_s / 2:
        warn(
            f"--time-limit {limit_s:g} is too short to hold the drawing too, "
            f"which comes after it and takes about {drawing_s:.0f} s"
        )
        return left_s
    return left_s - drawing_s


def run(args: Namespace) -> None:
    # The time limit includes starting Python and importing, which is all processor time.
    began = time.perf_counter() - (time.process_time() if args.is_whole_process else 0)
    outputs.check_paths(args)
    fleet = inputs.fleet_from(args)
    if isinstance(fleet, Problem):
        raise InputError(f"{args.scenario} is a single pass: use sssp solve")
    if not isinstance(fleet, Fleet) and any(path.lower().endswith("geojson") for path in args.out):
        raise InputError(f"{fleet.name} has no places, so its plan cannot be GeoJSON")
    for path in args.out:
        if path.lower().endswith(solutions.SUFFIX):
            solutions.required_format(fleet, path)
    options = search_options.keywords(args, fleet)
    if args.time_limit_s is not None:
        drawing_s = len(args.plot) * (_PLOT_S + _PLOT_REQUEST_S * len(fleet.ids))
        used_s = time.perf_counter() - began
        options["time_limit_s"] = _search_s(args.time_limit_s, used_s, drawing_s)
    found = plan(fleet, args.algorithm, workers=args.workers, progress=True, **options)
    outputs.write_result(args, found, fleet)
