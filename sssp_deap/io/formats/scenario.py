"""Reading scenario files (TOML): one pass, a fleet, or an instance."""

from pathlib import Path
from typing import Any

from ...errors import InputError, located, text, whole
from ...fleet.problems.fleet import Fleet
from ...fleet.rules.downlink import Memory, Station
from ...fleet.rules.spacecraft import Battery, Grids, Spacecraft
from ...geometry.constellations import keplerian, walker
from ...geometry.elements import Elements
from ...geometry.orbits import CircularOrbit, Sgp4Orbit
from ...limits import MAX_TARGETS
from ...model.satellite import Satellite, Thermal
from ...model.target import Target
from ...single.passes import find_windows
from ...single.problem import Problem
from ..text.documents import build, keyed, listed, parse_toml
from ..text.encodings import read_text
from .instance_file import read_instance
from .orbits import mid_horizon, read_orbit
from .rules import PART_KEYS, RULE_KEYS, read_selection_rules, read_setup
from .stations import stations_in
from .table_keys import named_table, names_table
from .targets import targets_in
from .tle import from_lines


def read_scenario(path: Path) -> Any:
    with located(path):
        document = {"name": path.stem} | parse_toml(read_text(path))
        if "windows" in document:
            return read_instance(document, path.parent)
        return (_fleet if "satellites" in document else _problem)(document, path.parent)


def _problem(document: dict[str, Any], folder: Path) -> Problem:
    optional = (
        "name",
        "satellite",
        "gamma_scale",
        "start",
        "hours",
        "pass",
        "span_s",
        "benchmark",
        "left_out",
    )
    keyed(document, ["orbit", "targets"], optional)
    with located("[orbit]"):
        orbit = _orbit(document["orbit"], folder, document)
    with located("[satellite]"):
        satellite = _satellite(document.get("satellite", {}))
    targets = _targets(document["targets"], folder)
    common = {key: document[key] for key in ("name", "gamma_scale") if key in document}

    def refuse(keys: set[str], why: str) -> None:
        if extra := sorted(keys & document.keys()):
            raise InputError(f"the key {extra[0]!r} {why}")

    if isinstance(orbit, CircularOrbit):
        refuse(
            {"start", "hours", "pass", "benchmark"},
            "needs a real orbit; a circular one has no date",
        )
    elif "hours" in keyed(document, ["start"], None):
        refuse(
            {"span_s", "benchmark", "left_out"},
            "is for a pass already chosen, and not with 'hours'",
        )
        if any(target.window_s for target in targets):
            raise InputError("window_s is for a pass already chosen, and not with 'hours'")
        windows = find_windows(orbit, targets, document["start"], document["hours"], satellite)
        return windows.problem(document.get("pass")).replace(**common)
    else:
        refuse({"pass"}, "needs 'hours'")
        if not isinstance(document.get("benchmark", False), bool):
            raise InputError("benchmark must be true or false")
        orbit = Sgp4Orbit(orbit, document["start"], document.get("benchmark", False))
    with located("[[left_out]]"):
        rows = [keyed(row, ["id", "reason"]) for row in listed("it", document.get("left_out", []))]
    left_out = tuple((row["id"], row["reason"]) for row in rows)
    problem = Problem(
        orbit, satellite, targets, span_s=document.get("span_s"), left_out=left_out, **common
    )
    if isinstance(orbit, Sgp4Orbit):
        orbit.vet(problem.searched_s[1])
    _ = problem.sites
    return problem


def _fleet(document: dict[str, Any], folder: Path) -> Fleet:
    keyed(
        document,
        ["satellites", "targets", "start", "hours"],
        ["name", "benchmark", "stations", *RULE_KEYS, *PART_KEYS],
    )
    members = []
    for n, entry in enumerate(listed("satellites", document["satellites"]), 1):
        with located(f"satellite {n}"):
            members += _spacecraft(entry, folder, document)
    grids = None
    if "benchmark" in document:
        with located("[benchmark]"):
            steps = keyed(document["benchmark"], Grids._fields)
            grids = Grids(**{key: whole(key, step, 1, 3600) for key, step in steps.items()})
    targets, horizon = _targets(document["targets"], folder), (document["start"], document["hours"])
    rules = read_selection_rules(document)
    rules |= {key: document[key] for key in PART_KEYS if key in document}
    rules["stations"] = _stations(document.get("stations", []), folder)
    return Fleet(tuple(members), targets, *horizon, name=document["name"], benchmark=grids, **rules)


def _spacecraft(entry: Any, folder: Path, document: dict[str, Any]) -> list[Spacecraft]:
    """One, or a constellation whose members have the same rules."""
    shared = ["battery", "memory", *Satellite.changeable()]
    if "walker" in keyed(entry, (), None):
        rules = keyed(entry, ["walker"], shared)
        with located("walker"):
            orbits = build(walker, rules.pop("walker"))
    else:
        rules = keyed(entry, ["orbit"], ["id", *shared])
        with located("orbit"):
            orbits = [_orbit(rules.pop("orbit"), folder, document)]
    with located("battery"):
        battery = build(Battery, rules.pop("battery")) if "battery" in rules else None
    with located("memory"):
        memory = build(Memory, rules.pop("memory")) if "memory" in rules else None
    name = rules.pop("id", "")
    satellite = _satellite(rules)
    return [Spacecraft(orbit, satellite, battery, name, memory) for orbit in orbits]


def _stations(value: Any, folder: Path) -> list[Station]:
    if names_table(value):
        table = named_table("stations", value, folder, ["min_elevation_deg"])
        return stations_in(table.path, table.options, **table.defaults)
    stations = []
    for n, entry in enumerate(listed("stations", value), 1):
        with located(f"station {n}"):
            stations.append(build(Station, entry))
    return stations


def _orbit(table: Any, folder: Path, document: dict[str, Any]) -> Any:
    table = keyed(table, (), None)
    if "file" in table:
        keyed(table, ["file"], ["satellite"])
        near = mid_horizon(keyed(document, ["start"], None)["start"], document.get("hours"))
        return read_orbit(folder / text("file", table["file"]), table.get("satellite"), near=near)
    if "tle" in table:
        lines = listed("tle", keyed(table, ["tle"], ["name"])["tle"])
        if len(lines) != 2:
            raise InputError("tle must be a list of its two lines")
        return from_lines(text("tle", lines[0]), text("tle", lines[1]), table.get("name"))
    if "semi_major_axis_km" in table or table.keys() >= {"epoch", "altitude_km"}:
        return build(keplerian, table)
    return build(
        Elements if table.keys() & {"epoch", "mean_motion_rev_day"} else CircularOrbit, table
    )


def _satellite(table: Any) -> Satellite:
    rules = keyed(table, (), Satellite.changeable())
    if "setup" in rules:
        if "setup_s" in rules:
            raise InputError("setup: give setup_s or a setup table, not both")
        rules["setup"] = read_setup(rules["setup"])
    if "thermal" in rules:
        with located("thermal"):
            rules["thermal"] = build(Thermal, rules["thermal"])
    return Satellite().replace(**rules)


def _targets(value: Any, folder: Path) -> tuple[Target, ...]:
    if names_table(value):
        table = named_table("targets", value, folder, ["duration_s"])
        with located("targets"):
            return tuple(targets_in(table.path, table.options, **table.defaults))
    whole("the number of targets", len(listed("targets", value)), 1, MAX_TARGETS)
    targets = []
    for n, entry in enumerate(value, 1):
        name = f" ({entry['id']})" if isinstance(entry, dict) and "id" in entry else ""
        with located(f"target {n}{name}"):
            targets.append(build(Target, entry))
    return tuple(targets)
