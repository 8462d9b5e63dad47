"""Options that describe a problem: a scenario, or orbits and targets with their rules."""

from argparse import ArgumentParser, _ArgumentGroup
from functools import partial

from ..model.satellite import SENSORS, sensor_kind
from . import tables
from .arguments import Files, OneFile


def add_scenario(parser: ArgumentParser) -> None:
    kinds = "a scenario file, a table of windows, an outside set, or a bundled name"
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help=kinds)


def add_options(parser: ArgumentParser, *, one_pass: bool = False, fleet: bool = False) -> None:
    """Add the options for finding windows, and those for scheduling `one_pass` or a `fleet`."""
    _add_orbit_and_targets(parser.add_argument_group("your own orbit and targets"), one_pass)
    rules = parser.add_argument_group("the satellite's rules (these also override a scenario's)")
    add_angle = partial(rules.add_argument, metavar="DEG", type=float)
    add_angle("--max-off-nadir", dest="max_off_nadir_deg", help="default: 45")
    sensor_help = "default: optical, which needs daylight"
    rules.add_argument("--sensor", type=sensor_kind, choices=SENSORS, help=sensor_help)
    add_angle("--min-sun-elevation", dest="min_sun_elevation_deg", help="default: 10")
    if one_pass or fleet:
        _add_setup_and_heat(rules)
    if fleet:
        _add_quality_and_battery(rules)
        _add_parts(parser.add_argument_group("stereo targets and areas"))
        add_downlink(parser)
        _add_replanning(parser.add_argument_group("re-planning"))
    tables.add_options(parser)


def _add_orbit_and_targets(group: _ArgumentGroup, one_pass: bool) -> None:
    add = group.add_argument
    orbit_help = "TLE, or OMM as JSON, CSV, XML or KVN; repeat for more"
    add("--orbit", metavar="FILE", action=Files, help=orbit_help)
    satellite_help = "a name or catalogue number in those files"
    if not one_pass:
        satellite_help += "; repeat for more (default: all)"
    add("--satellite", metavar="NAME", action="append", default=[], help=satellite_help)
    targets_help = "a table, GeoJSON, KML or shapefile (see sssp targets); repeat for more"
    add("--targets", metavar="FILE", action=Files, help=targets_help)
    add("--start", metavar="TIME", help="such as 2026-04-14T00:00:00Z")
    add("--hours", metavar="H", type=float, help="the length of the horizon")
    duration_help = "for targets that state none (default: 10)"
    add("--duration", dest="duration_s", metavar="S", type=int, help=duration_help)
    if one_pass:
        pass_help = "default: the pass that sees most targets"
        add("--pass", dest="pass_number", metavar="N", type=int, help=pass_help)


def _add_setup_and_heat(group: _ArgumentGroup) -> None:
    add = group.add_mutually_exclusive_group().add_argument
    constant_help = "a constant setup time (default: 22)"
    add("--setup", dest="setup_s", metavar="S", type=float, help=constant_help)
    roll_pitch_help = "setup from two rates in deg/s, and seconds"
    add("--roll-pitch", metavar="ROLL,PITCH,SETTLING", help=roll_pitch_help)
    slew_help = "setup from deg/s, deg/s^2 and seconds"
    add("--slew", metavar="RATE,ACCELERATION,SETTLING", help=slew_help)
    angle_help = "setup by roll plus pitch: standard, or DEGREES:SECONDS,DEGREES:SECONDS,..."
    add("--angle-setup", metavar="TABLE", help=angle_help)
    thermal_help = "seconds; FORMOSAT-2 has 600,120,28 (default: none)"
    group.add_argument("--thermal", metavar="LIMIT,WARM_UP,RE_WARM", help=thermal_help)


def _add_quality_and_battery(group: _ArgumentGroup) -> None:
    add = group.add_argument
    quality_help = "an image is worth its weight times cos(off-nadir angle) to this power"
    add("--quality", metavar="POWER", type=float, nargs="?", const=1.0, help=quality_help)
    battery_help = "two in Wh, four in W (default: none)"
    add("--battery", metavar="CAPACITY,INITIAL,IDLE,IMAGING,SLEW,CHARGE", help=battery_help)


def _add_parts(group: _ArgumentGroup) -> None:
    add = group.add_argument
    add("--stereo", metavar="MIN,MAX", help="degrees of pitch, ahead and behind (default: 10,25)")
    add("--scene-km", metavar="KM", type=float, help="the side of an area's scenes (default: 20)")
    coverage_help = "what a share of an area earns, as in 0.4:0.1,0.7:0.4 (default: that share)"
    add("--coverage", metavar="SHARE:WORTH,...", help=coverage_help)


def add_downlink(parser: ArgumentParser, *, planning: bool = True) -> None:
    add = parser.add_argument_group("memory and downlink").add_argument
    stations_help = "places, with min_elevation_deg (default: 5) and turn_s; repeat for more"
    add("--stations", metavar="FILE", action=Files, help=stations_help)
    if planning:
        memory_help = "two in GB, two in GB/s, and watts (default: no limit)"
        add("--memory", metavar="CAPACITY,INITIAL,IMAGING,DOWNLINK[,POWER]", help=memory_help)
        contacts_help = "for given windows: satellite, station, times; repeat for more"
        add("--contact-windows", metavar="FILE", action=Files, help=contacts_help)
        add("--delivered-only", action="store_true", help="count only what is down by the end")


def _add_replanning(group: _ArgumentGroup) -> None:
    add = group.add_argument
    after_help = "what this plan began before --now stays as it was"
    add("--after", metavar="PLAN", action=OneFile, help=after_help)
    add("--now", metavar="TIME", help="in UTC, or in seconds from the start")
    lost_help = "it starts nothing from --now on; repeat for more"
    add("--lost", metavar="SATELLITE", action="append", default=[], help=lost_help)
