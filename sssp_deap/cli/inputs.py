"""Builds the problem that the options of `input_options.py` describe."""

import dataclasses
import sys
from argparse import Namespace
from collections import Counter
from itertools import compress
from typing import Any, TypeVar

from ..errors import InputError, located, whole
from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.problems.parts import pitch_pair
from ..fleet.rules.budget import heat_budget
from ..fleet.rules.downlink import Memory
from ..fleet.rules.links import curve_tuple
from ..fleet.rules.spacecraft import Battery, Spacecraft
from ..fleet.rules.worth import OffNadirWorth
from ..geometry.orbits import still_aloft
from ..io.formats.orbits import mid_horizon, orbits_in, sole_orbit_in
from ..io.formats.scenario import Scenario
from ..io.loading import load_with
from ..io.schedule import schedule_in
from ..limits import MAX_SATELLITES
from ..model.horizon import horizon_s
from ..model.satellite import Satellite, Thermal
from ..model.setups import AngleSetup, ConstantSetup, RollPitchSetup, SlewSetup
from ..model.summary import text_table
from ..model.target import Target
from ..progress import progress_bar
from ..single.passes import Windows, find_windows
from ..single.problem import Problem
from . import tables
from .arguments import given

_Rule = TypeVar("_Rule", RollPitchSetup, SlewSetup, Thermal, Battery)
_NEEDED_WITHOUT_SCENARIO = "orbit", "targets", "start", "hours"


def _parse_numbers(text: str, counts: list[int], form: str, separator: str = ",") -> list[float]:
    """Parse as many numbers as one of `counts`. The error says that `form` was expected."""
    try:
        numbers = [float(part) for part in text.split(separator)]
    except ValueError:
        numbers = []
    if len(numbers) not in counts:
        raise InputError(f"expected {form}")
    return numbers


def _parse_rule(args: Namespace, name: str, kind: type[_Rule]) -> _Rule | None:
    """Parse an option that lists the fields of a dataclass, with commas between them."""
    if (text := getattr(args, name, None)) is None:
        return None
    fields = [field.name for field in dataclasses.fields(kind)]
    with located("--" + name.replace("_", "-")):
        form = f"{len(fields)} numbers: {','.join(fields)}"
        return kind(*_parse_numbers(text, [len(fields)], form))


def _satellite_rules(args: Namespace) -> dict[str, Any]:
    """The rules that the user gave, as keywords of `Satellite.replace`."""
    rules = given(args, "max_off_nadir_deg", "sensor", "min_sun_elevation_deg", "setup_s")
    if roll_pitch := _parse_rule(args, "roll_pitch", RollPitchSetup):
        rules["setup"] = roll_pitch
    if slew := _parse_rule(args, "slew", SlewSetup):
        rules["setup"] = slew
    if (table := getattr(args, "angle_setup", None)) is not None:
        rows = [row.split(":") for row in table.split(",")]
        with located("--angle-setup"):
            rules["setup"] = AngleSetup(rows if ":" in table else table)
    if thermal := _parse_rule(args, "thermal", Thermal):
        rules["thermal"] = thermal
    return rules


def _part_rules(args: Namespace) -> dict[str, Any]:
    """The options for stereo targets and areas, as keywords of `Fleet`."""
    found = given(args, "scene_km")
    if given(args, "stereo"):
        with located("--stereo"):
            found["stereo_deg"] = pitch_pair(_parse_pair(args.stereo, ",", "10,25"))
    if given(args, "coverage"):
        with located("--coverage"):
            points = [_parse_pair(point, ":", "0.4:0.1") for point in args.coverage.split(",")]
            found["coverage"] = curve_tuple(points)
    return found


def _parse_pair(text: str, separator: str, example: str) -> tuple[float, float]:
    pair = _parse_numbers(text, [2], f"two numbers such as {example}, not {text!r}", separator)
    return pair[0], pair[1]


def _read_targets(args: Namespace) -> list[Target]:
    if missing := [f"--{name}" for name in _NEEDED_WITHOUT_SCENARIO if getattr(args, name) is None]:
        other = "give a scenario, or " if "scenario" in args else ""
        raise InputError(
            f"{other}give --orbit, --targets, --start and --hours (missing: {', '.join(missing)})"
        )
    horizon_s(args.hours)  # This refuses a bad horizon before a long file is read.
    return tables.targets(args, args.duration_s)


def _as_one_image(target: Target) -> Target:
    """Drop stereo and visits, which change no window, so that `find_windows` does not warn."""
    if target.area or not target.has_parts:
        return target
    return dataclasses.replace(target, stereo=False, visits=1, spacing_s=None)


def windows_from(args: Namespace, *, one_pass: bool = False) -> list[Windows]:
    """Find the windows of each satellite that was chosen, or else of all in the orbit files."""
    targets = _read_targets(args)
    satellite = Satellite().replace(**_satellite_rules(args))
    if one_pass and len(args.satellite) > 1:
        raise InputError("a pass is of one satellite; sssp plan takes several")
    near = mid_horizon(args.start, args.hours)
    if one_pass:
        orbits = [sole_orbit_in(args.orbit, args.satellite, near)]
    else:
        orbits = orbits_in(args.orbit, args.satellite, near)
        targets = [_as_one_image(target) for target in targets]
    whole("the number of satellites", len(orbits), 1, MAX_SATELLITES)
    orbits = list(compress(orbits, still_aloft(orbits, args.start, horizon_s(args.hours))))
    return [
        find_windows(orbit, targets, args.start, args.hours, satellite, progress=len(orbits) == 1)
        for orbit in progress_bar("satellites", len(orbits) > 1, orbits)
    ]


def _load_scenario(args: Namespace) -> Scenario:
    """Load the scenario, and override its rules with those that the user gave."""
    if given(args, *_NEEDED_WITHOUT_SCENARIO, "pass_number") or args.satellite:
        raise InputError(
            "give a scenario, or --orbit and --targets with their options, but not both"
        )
    rules = _satellite_rules(args)
    setup = ConstantSetup(rules.pop("setup_s")) if "setup_s" in rules else rules.pop("setup", None)
    problem = load_with(args.scenario, setup, tables.options_for(args, "windows"), args.duration_s)
    if isinstance(problem, Instance) and "thermal" in rules:
        heat = heat_budget(rules.pop("thermal"))
        others = [budget for budget in problem.budgets if budget.name != heat.name]
        rules["budgets"] = [*others, heat]
    part_rules = _part_rules(args)
    if part_rules and not isinstance(problem, Fleet):
        raise InputError("--stereo, --scene-km and --coverage are for fleets, which have targets")
    return problem.replace(**rules, **part_rules) if rules or part_rules else problem


def problem_from(args: Namespace) -> Scenario:
    """Load the scenario; or list the passes of the user's orbit, and return the chosen one."""
    if args.scenario is not None:
        return _load_scenario(args)
    (windows,) = windows_from(args, one_pass=True)
    chosen = windows.chosen_pass(args.pass_number).number
    passes = windows.passes()
    rows = [each.to_dict() | {"": "scheduled" if each.number == chosen else ""} for each in passes]
    problem = windows.problem(chosen)
    print(text_table(rows) + "\n", file=sys.stderr if args.json else sys.stdout)
    return problem


def fleet_from(args: Namespace) -> Scenario:
    """Load a scenario of any kind, or build a fleet, and apply the options of `sssp plan`."""
    has_scenario = args.scenario is not None
    problem = _load_scenario(args) if has_scenario else _build_fleet(args, _read_targets(args))
    if battery := _parse_rule(args, "battery", Battery):
        if not isinstance(problem, Fleet):
            raise InputError("--battery is for fleets, whose orbits say when there is sunlight")
        members = [dataclasses.replace(member, battery=battery) for member in problem.spacecraft]
        problem = problem.replace(spacecraft=members)
    if args.quality is not None:
        if isinstance(problem, Problem):
            raise InputError("--quality is for fleets and instances")
        with located("--quality"):
            problem = problem.replace(worth=OffNadirWorth(args.quality))
    return _with_past(args, _with_downlink(args, problem))


def _with_downlink(args: Namespace, problem: Scenario) -> Scenario:
    changes: dict[str, object] = {"delivered_only": True} if args.delivered_only else {}
    if args.memory:
        with located("--memory"):
            form = "capacity_gb,initial_gb,imaging_gb_s,downlink_gb_s"
            changes["memory"] = Memory(*_parse_numbers(args.memory, [3, 4, 5], form))
    if args.stations:
        if not isinstance(problem, Fleet):
            raise InputError(
                "--stations needs a fleet's orbits; given windows take --contact-windows"
            )
        changes["stations"] = tables.stations(args)
    if args.contact_windows:
        if not isinstance(problem, Instance):
            raise InputError("--contact-windows is for given windows; a fleet takes --stations")
        changes["contact_windows"] = tables.contact_windows(args, problem)
    if changes and not isinstance(problem, Fleet | Instance):
        raise InputError("memory and downlink are for fleets and instances, not for single passes")
    return problem.replace(**changes) if changes else problem


def _with_past(args: Namespace, problem: Scenario) -> Scenario:
    """For re-planning, fix what the earlier plan has already begun."""
    if args.after is None and args.now is None and not args.lost:
        return problem
    if args.after is None or args.now is None:
        raise InputError("re-planning needs both --after PLAN and --now TIME")
    if isinstance(problem, Problem):
        raise InputError("--after is for fleets and instances, not for a single pass")
    plan = schedule_in(args.after, problem, tables.options_for(args, "plan"))
    try:
        now: float | str = float(args.now)
    except ValueError:
        now = args.now
    with located(f"--after {args.after}"):
        return problem.after(plan, now, lost=args.lost)


def fleet_with_stations(args: Namespace) -> Fleet:
    """Load or build a fleet only to list its contact windows, for which it needs no targets."""
    if args.scenario is not None:
        fleet = _load_scenario(args)
    elif None in (args.orbit, args.start, args.hours):
        raise InputError("give a scenario, or --orbit, --start and --hours")
    else:
        fleet = _build_fleet(args, [Target("none", 0, 0)])
    if not isinstance(fleet, Fleet):
        raise InputError(f"{fleet.name} is no fleet, and has no orbits to find contacts for")
    if args.stations:
        fleet = fleet.replace(stations=tables.stations(args))
    if not fleet.stations:
        raise InputError(f"{fleet.name} has no stations: give --stations")
    return fleet


def _build_fleet(args: Namespace, targets: list[Target]) -> Fleet:
    satellite = Satellite().replace(**_satellite_rules(args))
    orbits = orbits_in(args.orbit, args.satellite, mid_horizon(args.start, args.hours))
    names = Counter(orbit.name for orbit in orbits)
    members = []
    for orbit in orbits:
        # Satellites that share a name are told apart by number. An empty id means the name.
        own_id = f"{orbit.name} ({orbit.catalogue_number})" if names[orbit.name] > 1 else ""
        members.append(Spacecraft(orbit, satellite, None, own_id))
    return Fleet(tuple(members), tuple(targets), args.start, args.hours, **_part_rules(args))
