"""Write a seeded random pass, or with --region a crowded fleet, as a scenario file."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress

from ..api.saving import save
from ..errors import InputError
from ..fleet.problems.generator import REGIONS, generate_crowded
from ..io.formats.scenario import Scenario
from ..io.formats.scenario_writer import scenario_text
from ..single.generator import generate
from .arguments import given

_PASS_OPTIONS = "crowding", "thermal"
_FLEET_OPTIONS = "oversubscription", "satellites", "hours"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--targets", metavar="N", type=int, help="default: 13 for a pass")
    add("--seed", metavar="N", type=int, default=0, help="default: 0")
    add("--out", metavar="FILE", help="a .toml file (default: standard output)")
    add = parser.add_argument_group("a pass").add_argument
    add("--crowding", metavar="X", type=float, help="from 0 to 1 (default: 0.5)")
    add("--thermal", action="store_true", default=None, help="apply FORMOSAT-2's thermal limit")
    add = parser.add_argument_group("a fleet").add_argument
    add("--region", help=f"{', '.join(REGIONS)}, or --region=SOUTH,WEST,NORTH,EAST in degrees")
    add("--oversubscription", metavar="X", type=float, help="demand over open time (default: 2)")
    add("--satellites", metavar="N", type=int, help="default: 1")
    add("--hours", metavar="H", type=float, help="default: 24")


def run(args: Namespace) -> None:
    problem: Scenario
    if args.region:
        if stray := given(args, *_PASS_OPTIONS):
            raise InputError(f"--{min(stray)} is not for --region")
        region = args.region
        with suppress(ValueError):  # Then it is a region's name.
            region = [float(part) for part in region.split(",")]
        options = given(args, "seed", *_FLEET_OPTIONS)
        problem = generate_crowded(region, requests=args.targets, **options)
    else:
        if stray := given(args, *_FLEET_OPTIONS):
            raise InputError(f"--{min(stray)} needs --region")
        problem = generate(**given(args, "targets", "seed", *_PASS_OPTIONS))
    if args.out:
        save(problem, args.out)
    else:
        print(scenario_text(problem), end="")
