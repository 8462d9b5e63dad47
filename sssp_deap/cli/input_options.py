"""Options that describe a problem: a scenario, or orbits and targets with their rules."""

from argparse import ArgumentParser
from collections.abc import Callable
from typing import Any

from ..model.satellite import SENSORS, sensor_kind
from . import downlink, parts, replanning, table_options
from .file_options import Files


def add_scenario(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scenario",
        nargs="?",
        metavar="SCENARIO",
        help="a scenario file, a table of windows, an outside set, or a bundled name",
    )


def add_options(parser: ArgumentParser, *, one_pass: bool = False, fleet: bool = False) -> None:
    _add_orbit_and_targets(parser, one_pass)
    rules = parser.add_argument_group("the satellite's rules (these also override a scenario's)")
    _add_view(rules.add_argument)
    if one_pass or fleet:
        _add_setup_and_heat(rules)
    if fleet:
        _add_for_fleets(rules.add_argument)
        parts.add_options(parser)
        downlink.add_options(parser)
        replanning.add_options(parser)
    table_options.add_options(parser)


def _add_orbit_and_targets(parser: ArgumentParser, one_pass: bool) -> None:
    add = parser.add_argument_group("your own orbit and targets").add_argument
    add(
        "--orbit",
        metavar="FILE",
        action=Files,
        help="TLE, or OMM as JSON, CSV, XML or KVN; repeat for more",
    )
    add(
        "--satellite",
        metavar="NAME",
        action="append",
        default=[],
        help="a name or catalogue number in those files"
        + "; repeat for more (default: all)" * (not one_pass),
    )
    add(
        "--targets",
        metavar="FILE",
        action=Files,
        help="a table, GeoJSON, KML or shapefile (see sssp targets); repeat for more",
    )
    add("--start", metavar="TIME", help="such as 2026-04-14T00:00:00Z")
    add("--hours", metavar="H", type=float, help="the length of the horizon")
    add(
        "--duration",
        dest="duration_s",
        metavar="S",
        type=int,
        help="for targets that state none (default: 10)",
    )
    if one_pass:
        add(
            "--pass",
            dest="number",
            metavar="N",
            type=int,
            help="default: the pass that sees most targets",
        )


def _add_view(add: Callable[..., Any]) -> None:
    add("--max-off-nadir", dest="max_off_nadir_deg", metavar="DEG", type=float, help="default: 45")
    add(
        "--sensor", type=sensor_kind, choices=SENSORS, help="default: optical, which needs daylight"
    )
    add(
        "--min-sun-elevation",
        dest="min_sun_elevation_deg",
        metavar="DEG",
        type=float,
        help="default: 10",
    )


def _add_setup_and_heat(group: Any) -> None:
    add = group.add_argument
    setup = group.add_mutually_exclusive_group().add_argument
    setup(
        "--setup",
        dest="setup_s",
        metavar="S",
        type=float,
        help="a constant setup time (default: 22)",
    )
    setup(
        "--roll-pitch",
        metavar="ROLL,PITCH,SETTLING",
        help="setup from two rates in deg/s, and seconds",
    )
    setup(
        "--slew", metavar="RATE,ACCELERATION,SETTLING", help="setup from deg/s, deg/s^2 and seconds"
    )
    setup(
        "--angle-setup",
        metavar="TABLE",
        help="setup by roll plus pitch: standard, or DEGREES:SECONDS,DEGREES:SECONDS,...",
    )
    add(
        "--thermal",
        metavar="LIMIT,WARM_UP,RE_WARM",
        help="seconds; FORMOSAT-2 has 600,120,28 (default: none)",
    )


def _add_for_fleets(add: Callable[..., Any]) -> None:
    add(
        "--quality",
        metavar="POWER",
        type=float,
        nargs="?",
        const=1.0,
        help="an image is worth its weight times cos(off-nadir angle) to this power",
    )
    add(
        "--battery",
        metavar="CAPACITY,INITIAL,IDLE,IMAGING,SLEW,CHARGE",
        help="two in Wh, four in W (default: none)",
    )
