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
from ..fleet.rules.budget import heat_budget
from ..fleet.rules.spacecraft import Battery, Spacecraft
from ..fleet.rules.worth import OffNadirWorth
from ..geometry.orbits import still_aloft
from ..io.formats.orbits import mid_horizon, orbits_in, sole_orbit_in
from ..io.loading import load_with
from ..limits import MAX_SATELLITES
from ..model.horizon import horizon_s
from ..model.satellite import Satellite, Thermal
from ..model.setups import AngleSetup, ConstantSetup, RollPitchSetup, SlewSetup
from ..model.summary import text_table
from ..model.target import Target
from ..progress import progress_bar
from ..single.passes import Windows, find_windows
from ..single.problem import Problem
from . import downlink, part_options, replanning, table_files
from .arguments import Scenario, given
from .table_options import options_for

_Rule = TypeVar("_Rule", RollPitchSetup, SlewSetup, Thermal, Battery)
_NEEDED_WITHOUT_SCENARIO = "orbit", "targets", "start", "hours"


def _parse_rule(args: Namespace, name: str, kind: type[_Rule]) -> _Rule | None:
    """Parse an option that lists the fields of a dataclass, with commas between them."""
    if (text := getattr(args, name, None)) is None:
        return None
    fields = [field.name for field in dataclasses.fields(kind)]
    with located("--" + name.replace("_", "-")):
        try:
            numbers = dict(zip(fields, map(float, text.split(",")), strict=True))
        except ValueError:
            raise InputError(f"expected {len(fields)} numbers: {','.join(fields)}") from None
        return kind(**numbers)


def _parse_angle_setup(args: Namespace) -> AngleSetup | None:
    if (table := getattr(args, "angle_setup", None)) is None:
        return None
    with located("--angle-setup"):
        return AngleSetup([row.split(":") for row in table.split(",")] if ":" in table else table)


def _satellite_rules(args: Namespace) -> dict[str, Any]:
    """The rules that the user gave, as keywords of `Satellite.replace`."""
    rules = given(args, "max_off_nadir_deg", "sensor", "min_sun_elevation_deg", "setup_s")
    if setup := (
        _parse_rule(args, "roll_pitch", RollPitchSetup)
        or _parse_rule(args, "slew", SlewSetup)
        or _parse_angle_setup(args)
    ):
        rules["setup"] = setup
    if thermal := _parse_rule(args, "thermal", Thermal):
        rules["thermal"] = thermal
    return rules


def _read_targets(args: Namespace) -> list[Target]:
    if missing := [f"--{name}" for name in _NEEDED_WITHOUT_SCENARIO if getattr(args, name) is None]:
        other = "give a scenario, or " if "scenario" in args else ""
        raise InputError(
            f"{other}give --orbit, --targets, --start and --hours (missing: {', '.join(missing)})"
        )
    horizon_s(args.hours)  # This refuses a bad horizon before a long file is read.
    return table_files.targets(args, args.duration_s)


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
    problem = load_with(args.scenario, setup, options_for(args, "windows"), args.duration_s)
    if isinstance(problem, Instance) and "thermal" in rules:
        heat = heat_budget(rules.pop("thermal"))
        others = [budget for budget in problem.budgets if budget.name != heat.name]
        rules["budgets"] = [*others, heat]
    part_rules = part_options.keywords(args)
    if part_rules and not isinstance(problem, Fleet):
        raise InputError("--stereo, --scene-km and --coverage are for fleets, which have targets")
    return problem.replace(**rules, **part_rules) if rules or part_rules else problem


def problem_from(args: Namespace) -> Scenario:
    """Load the scenario; or list the passes of the user's orbit, and return the chosen one."""
    if args.scenario is not None:
        return _load_scenario(args)
    (windows,) = windows_from(args, one_pass=True)
    chosen = windows.chosen_pass(args.pass_number).number
    rows = [
        each.to_dict() | {"": "scheduled" if each.number == chosen else ""}
        for each in windows.passes()
    ]
    problem = windows.problem(chosen)
    print(text_table(rows) + "\n", file=sys.stderr if args.json else sys.stdout)
    return problem


def fleet_from(args: Namespace) -> Scenario:
    """Load a scenario of any kind, or build a fleet, and apply the options of `sssp plan`."""
    if args.scenario is None:
        problem: Scenario = _build_fleet(args, _read_targets(args))
    else:
        problem = _load_scenario(args)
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
    return replanning.apply_options(args, downlink.apply_options(args, problem))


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
        fleet = fleet.replace(stations=table_files.stations(args))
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
    part_rules: dict[str, Any] = part_options.keywords(args)
    return Fleet(tuple(members), tuple(targets), args.start, args.hours, **part_rules)
