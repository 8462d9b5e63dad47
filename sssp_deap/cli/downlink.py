"""Options for memory and ground stations."""

from argparse import ArgumentParser, Namespace
from functools import partial

from ..errors import InputError, located
from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import Memory
from . import table_files
from .arguments import Files, Scenario


def add_options(parser: ArgumentParser, *, planning: bool = True) -> None:
    add = parser.add_argument_group("memory and downlink").add_argument
    add_files = partial(add, metavar="FILE", action=Files)
    add_files(
        "--stations", help="places, with min_elevation_deg (default: 5) and turn_s; repeat for more"
    )
    if planning:
        add(
            "--memory",
            metavar="CAPACITY,INITIAL,IMAGING,DOWNLINK[,POWER]",
            help="two in GB, two in GB/s, and watts (default: no limit)",
        )
        add_files(
            "--contact-windows",
            help="for given windows: satellite, station, times; repeat for more",
        )
        add("--delivered-only", action="store_true", help="count only what is down by the end")


def _parse_memory(text: str) -> Memory:
    with located("--memory"):
        try:
            numbers = [float(part) for part in text.split(",")]
        except ValueError:
            numbers = []
        if not 3 <= len(numbers) <= 5:
            raise InputError("expected capacity_gb,initial_gb,imaging_gb_s,downlink_gb_s")
        return Memory(*numbers)


def apply_options(args: Namespace, problem: Scenario) -> Scenario:
    changes: dict[str, object] = {"delivered_only": True} if args.delivered_only else {}
    if args.memory:
        changes["memory"] = _parse_memory(args.memory)
    if args.stations:
        if not isinstance(problem, Fleet):
            raise InputError(
                "--stations needs a fleet's orbits; given windows take --contact-windows"
            )
        changes["stations"] = table_files.stations(args)
    if args.contact_windows:
        if not isinstance(problem, Instance):
            raise InputError("--contact-windows is for given windows; a fleet takes --stations")
        changes["contact_windows"] = table_files.contact_windows(args, problem)
    if changes and not isinstance(problem, Fleet | Instance):
        raise InputError("memory and downlink are for fleets and instances, not for single passes")
    return problem.replace(**changes) if changes else problem
