"""From the options to the problem that they describe."""

import dataclasses
from argparse import Namespace
from collections import Counter
from itertools import compress
from typing import Any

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
from . import downlink, parts, replanning, table_files
from .table_options import options_for

_NEEDED = "orbit", "targets", "start", "hours"


def given(args: Namespace, *names: str) -> dict[str, Any]:
    """Those of these options that the user gave."""
    return {name: getattr(args, name) for name in names if getattr(args, name, None) is not None}


def _built(args: Namespace, name: str, kind: Any) -> Any:
    """An option that lists a dataclass's fields, with commas between."""
    if (value := getattr(args, name, None)) is None:
        return None
    names = [item.name for item in dataclasses.fields(kind)]
    with located("--" + name.replace("_", "-")):
        try:
            numbers = dict(zip(names, map(float, value.split(",")), strict=True))
        except ValueError:
            raise InputError(f"expected {len(names)} numbers: {','.join(names)}") from None
        return kind(**numbers)


def _angle_setup(args: Namespace) -> AngleSetup | None:
    if (table := getattr(args, "angle_setup", None)) is None:
        return None
    with located("--angle-setup"):
        return AngleSetup([row.split(":") for row in table.split(",")] if ":" in table else table)


def _rules(args: Namespace) -> dict[str, Any]:
    setup = _built(args, "roll_pitch", RollPitchSetup) or _built(args, "slew", SlewSetup)
    setup = setup or _angle_setup(args)
    built = {"setup": setup, "thermal": _built(args, "thermal", Thermal)}
    plain = given(args, "max_off_nadir_deg", "sensor", "min_sun_elevation_deg", "setup_s")
    return plain | {name: rule for name, rule in built.items() if rule}


def _targets(args: Namespace) -> Any:
    if missing := [f"--{name}" for name in _NEEDED if getattr(args, name) is None]:
        other = "give a scenario, or " if "scenario" in args else ""
        raise InputError(
            f"{other}give --orbit, --targets, --start and --hours (missing: {', '.join(missing)})"
        )
    horizon_s(args.hours)
    return table_files.targets(args, args.duration_s)


def _as_one_image(target: Target) -> Target:
    """Drop stereo and visits, which change no window, so that `find_windows` does not warn."""
    if target.area or not target.has_parts:
        return target
    return dataclasses.replace(target, stereo=False, visits=1, spacing_s=None)


def windows_from(args: Namespace, *, only_one: bool = False) -> list[Windows]:
    """For each satellite chosen, or for all in the files."""
    targets, satellite = _targets(args), Satellite().replace(**_rules(args))
    if only_one and len(args.satellite) > 1:
        raise InputError("a pass is of one satellite; sssp plan takes several")
    near = mid_horizon(args.start, args.hours)
    if only_one:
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


def _scenario(args: Namespace) -> Any:
    if given(args, *_NEEDED, "number") or args.satellite:
        raise InputError(
            "give a scenario, or --orbit and --targets with their options, but not both"
        )
    rules = _rules(args)
    setup = ConstantSetup(rules.pop("setup_s")) if "setup_s" in rules else rules.pop("setup", None)
    problem = load_with(args.scenario, setup, options_for(args, "windows"), args.duration_s)
    if isinstance(problem, Instance) and "thermal" in rules:
        heat = heat_budget(rules.pop("thermal"))
        rules["budgets"] = [*(one for one in problem.budgets if one.name != heat.name), heat]
    if (of_parts := parts.keywords(args)) and not isinstance(problem, Fleet):
        raise InputError("--stereo, --scene-km and --coverage are for fleets, which have targets")
    return problem.replace(**rules, **of_parts) if rules or of_parts else problem


def problem_from(args: Namespace) -> tuple[Any, str]:
    """A scenario, or the chosen pass of the user's orbit with a listing of all its passes."""
    if args.scenario is not None:
        return _scenario(args), ""
    (windows,) = windows_from(args, only_one=True)
    chosen = windows.chosen_pass(args.number).number
    rows = [one.to_dict() | {"": "scheduled" * (one.number == chosen)} for one in windows.passes()]
    return windows.problem(chosen), text_table(rows) + "\n"


def fleet_from(args: Namespace) -> Any:
    """A scenario of any kind, or a fleet of the user's orbits, with the options for plans."""
    problem = _own_fleet(args, _targets(args)) if args.scenario is None else _scenario(args)
    if battery := _built(args, "battery", Battery):
        if not isinstance(problem, Fleet):
            raise InputError("--battery is for fleets, whose orbits say when there is sunlight")
        members = [dataclasses.replace(one, battery=battery) for one in problem.spacecraft]
        problem = problem.replace(spacecraft=members)
    if args.quality is not None:
        if not isinstance(problem, Fleet | Instance):
            raise InputError("--quality is for fleets and instances")
        with located("--quality"):
            problem = problem.replace(worth=OffNadirWorth(args.quality))
    return replanning.applied(args, downlink.applied(args, problem))


def contact_windows_from(args: Namespace) -> Fleet:
    """A fleet with stations, for its contact windows alone. It needs no targets."""
    if args.scenario is not None:
        fleet = _scenario(args)
    elif None in (args.orbit, args.start, args.hours):
        raise InputError("give a scenario, or --orbit, --start and --hours")
    else:
        fleet = _own_fleet(args, [Target("none", 0, 0)])
    if not isinstance(fleet, Fleet):
        raise InputError(f"{fleet.name} is no fleet, and has no orbits to find contacts for")
    if args.stations:
        fleet = fleet.replace(stations=table_files.stations(args))
    if not fleet.stations:
        raise InputError(f"{fleet.name} has no stations: give --stations")
    return fleet


def _own_fleet(args: Namespace, targets: Any) -> Fleet:
    satellite = Satellite().replace(**_rules(args))
    orbits = orbits_in(args.orbit, args.satellite, mid_horizon(args.start, args.hours))
    names = Counter(one.name for one in orbits)
    members = [
        Spacecraft(
            one, satellite, None, f"{one.name} ({one.catalogue_number})" * (names[one.name] > 1)
        )
        for one in orbits
    ]
    of_parts: dict[str, Any] = parts.keywords(args)
    return Fleet(tuple(members), targets, args.start, args.hours, **of_parts)
