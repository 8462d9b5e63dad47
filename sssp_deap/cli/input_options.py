"""Options that describe a problem: a scenario, or orbits and targets with their rules."""

from argparse import ArgumentParser, _ArgumentGroup
from functools import partial

from ..model.satellite import SENSORS, sensor_kind
from . import downlink, part_options, replanning, table_options
from .arguments import Files


def add_scenario(parser: ArgumentParser) -> None:
    kinds = "a scenario file, a table of windows, an outside set, or a bundled name"
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help=kinds)


def add_options(parser: ArgumentParser, *, one_pass: bool = False, fleet: bool = False) -> None:
    """Add the options for finding windows, and those for scheduling `one_pass` or a `fleet`."""
    _add_orbit_and_targets(parser.add_argument_group("your own orbit and targets"), one_pass)
    rules = parser.add_argument_group("the satellite's rules (these also override a scenario's)")
    _add_visibility(rules)
    if one_pass or fleet:
        _add_setup_and_heat(rules)
    if fleet:
        _add_quality_and_battery(rules)
        part_options.add_options(parser)
        downlink.add_options(parser)
        replanning.add_options(parser)
    table_options.add_options(parser)


def _add_orbit_and_targets(group: _ArgumentGroup, one_pass: bool) -> None:
    add = group.add_argument
    add_files = partial(add, metavar="FILE", action=Files)
    add_files("--orbit", help="TLE, or OMM as JSON, CSV, XML or KVN; repeat for more")
    satellite_help = "a name or catalogue number in those files"
    if not one_pass:
        satellite_help += "; repeat for more (default: all)"
    add("--satellite", metavar="NAME", action="append", default=[], help=satellite_help)
    add_files(
        "--targets", help="a table, GeoJSON, KML or shapefile (see sssp targets); repeat for more"
    )
    add("--start", metavar="TIME", help="such as 2026-04-14T00:00:00Z")
    add("--hours", metavar="H", type=float, help="the length of the horizon")
    duration_help = "for targets that state none (default: 10)"
    add("--duration", dest="duration_s", metavar="S", type=int, help=duration_help)
    if one_pass:
        pass_help = "default: the pass that sees most targets"
        add("--pass", dest="pass_number", metavar="N", type=int, help=pass_help)


def _add_visibility(group: _ArgumentGroup) -> None:
    add = group.add_argument
    add_angle = partial(add, metavar="DEG", type=float)
    add_angle("--max-off-nadir", dest="max_off_nadir_deg", help="default: 45")
    add(
        "--sensor", type=sensor_kind, choices=SENSORS, help="default: optical, which needs daylight"
    )
    add_angle("--min-sun-elevation", dest="min_sun_elevation_deg", help="default: 10")


def _add_setup_and_heat(group: _ArgumentGroup) -> None:
    add = group.add_mutually_exclusive_group().add_argument
    constant_help = "a constant setup time (default: 22)"
    add("--setup", dest="setup_s", metavar="S", type=float, help=constant_help)
    add(
        "--roll-pitch",
        metavar="ROLL,PITCH,SETTLING",
        help="setup from two rates in deg/s, and seconds",
    )
    add(
        "--slew", metavar="RATE,ACCELERATION,SETTLING", help="setup from deg/s, deg/s^2 and seconds"
    )
    add(
        "--angle-setup",
        metavar="TABLE",
        help="setup by roll plus pitch: standard, or DEGREES:SECONDS,DEGREES:SECONDS,...",
    )
    group.add_argument(
        "--thermal",
        metavar="LIMIT,WARM_UP,RE_WARM",
        help="seconds; FORMOSAT-2 has 600,120,28 (default: none)",
    )


def _add_quality_and_battery(group: _ArgumentGroup) -> None:
    quality_help = "an image is worth its weight times cos(off-nadir angle) to this power"
    add = group.add_argument
    add("--quality", metavar="POWER", type=float, nargs="?", const=1.0, help=quality_help)
    add(
        "--battery",
        metavar="CAPACITY,INITIAL,IDLE,IMAGING,SLEW,CHARGE",
        help="two in Wh, four in W (default: none)",
    )
