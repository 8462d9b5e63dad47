"""Write a seeded random pass as a scenario file."""

from argparse import ArgumentParser, Namespace

from ..io.output import save
from ..io.scenario_writer import scenario_text
from ..single.generator import generate


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--targets", metavar="N", type=int, default=13, help="default: 13")
    parser.add_argument(
        "--crowding", metavar="X", type=float, default=0.5, help="from 0 to 1 (default: 0.5)"
    )
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="default: 0")
    parser.add_argument("--thermal", action="store_true", help="apply FORMOSAT-2's thermal limit")
    parser.add_argument("--out", metavar="FILE", help="a .toml file (default: standard output)")


def run(args: Namespace) -> None:
    problem = generate(args.targets, args.crowding, args.seed, thermal=args.thermal)
    if args.out:
        save(problem, args.out)
    else:
        print(scenario_text(problem), end="")
