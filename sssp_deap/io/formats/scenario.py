"""Reads scenario files (TOML): one pass, a fleet, or an instance."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from ...errors import InputError, located, text, whole
from ...fleet.problems.fleet import Fleet
from ...fleet.problems.instance import Instance
from ...fleet.rules.downlink import Memory, Station
from ...fleet.rules.spacecraft import Battery, Grids, Spacecraft
from ...geometry.constellations import keplerian, walker
from ...geometry.elements import Elements, as_elements
from ...geometry.orbits import CircularOrbit, Sgp4Orbit
from ...limits import MAX_TARGETS
from ...model.satellite import Satellite, Thermal
from ...model.target import Target
from ...single.passes import find_windows
from ...single.problem import Problem
from ..text.documents import build, build_each, parse_toml, require_keys, require_list
from ..text.encodings import read_text
from .instance_file import read_instance
from .orbits import mid_horizon, read_orbit
from .rules import PART_KEYS, RULE_KEYS, read_plan_rules, read_setup
from .stations import stations_in
from .table_keys import named_table, names_table
from .targets import targets_in
from .tle import from_lines

Scenario = Problem | Fleet | Instance


def read_scenario(path: Path) -> Scenario:
    with located(path):
        document = {"name": path.stem} | parse_toml(read_text(path))
        if "windows" in document:
            return read_instance(document, path.parent)
        if "satellites" in document:
            return _read_fleet(document, path.parent)
        return _read_pass(document, path.parent)


def _refuse_keys(document: Mapping[str, object], keys: set[str], why: str) -> None:
    if present := sorted(keys & document.keys()):
        raise InputError(f"the key {present[0]!r} {why}")


def _read_pass(table: object, folder: Path) -> Problem:
    """A pass on a circular orbit, one found within `hours`, or one that begins at `start`."""
    optional = "name satellite gamma_scale start hours pass span_s benchmark left_out".split()
    document = require_keys(table, ["orbit", "targets"], optional)
    with located("[orbit]"):
        stated_orbit = _orbit(document["orbit"], folder, document)
    with located("[satellite]"):
        satellite = _satellite(document.get("satellite", {}))
    targets = _targets(document["targets"], folder)
    common = {key: document[key] for key in ("name", "gamma_scale") if key in document}
    orbit: CircularOrbit | Sgp4Orbit
    if isinstance(stated_orbit, CircularOrbit):
        why = "needs a real orbit; a circular one has no date"
        _refuse_keys(document, {"start", "hours", "pass", "benchmark"}, why)
        orbit = stated_orbit
    elif "hours" in require_keys(document, ["start"], None):
        why = "is for a pass already chosen, and not with 'hours'"
        _refuse_keys(document, {"span_s", "benchmark", "left_out"}, why)
        if any(target.window_s for target in targets):
            raise InputError(f"window_s {why}")
        found = find_windows(stated_orbit, targets, document["start"], document["hours"], satellite)
        return found.problem(document.get("pass")).replace(**common)
    else:
        _refuse_keys(document, {"pass"}, "needs 'hours'")
        if not isinstance(document.get("benchmark", False), bool):
            raise InputError("benchmark must be true or false")
        orbit = Sgp4Orbit(stated_orbit, document["start"], document.get("benchmark", False))
    with located("[[left_out]]"):
        entries = require_list("it", document.get("left_out", []))
        rows = [require_keys(entry, ["id", "reason"]) for entry in entries]
    left_out = tuple((row["id"], row["reason"]) for row in rows)
    problem = Problem(
        orbit, satellite, targets, span_s=document.get("span_s"), left_out=left_out, **common
    )
    if isinstance(orbit, Sgp4Orbit):
        orbit.vet(problem.searched_s[1])
    _ = problem.sites  # computed now, so that any error in it names the file
    return problem


def _read_fleet(table: object, folder: Path) -> Fleet:
    optional = "name", "benchmark", "stations", *RULE_KEYS, *PART_KEYS
    document = require_keys(table, ["satellites", "targets", "start", "hours"], optional)
    read_entry = partial(_spacecraft, folder=folder, document=document)
    constellations = build_each(read_entry, document, "satellites", "satellite")
    members = tuple(member for constellation in constellations for member in constellation)
    keywords = {key: document[key] for key in ("name", *PART_KEYS) if key in document}
    if "benchmark" in document:
        with located("[benchmark]"):
            steps = require_keys(document["benchmark"], Grids._fields)
            steps = {key: whole(key, step, 1, 3600) for key, step in steps.items()}
            keywords["benchmark"] = Grids(**steps)
    targets = _targets(document["targets"], folder)
    keywords |= read_plan_rules(document)
    if names_table(document.get("stations")):
        file = named_table("stations", document["stations"], folder, "min_elevation_deg")
        keywords["stations"] = stations_in(file.path, file.options, **file.defaults)
    else:
        keywords["stations"] = build_each(partial(build, Station), document, "stations", "station")
    return Fleet(members, targets, document["start"], document["hours"], **keywords)


def _spacecraft(entry: object, folder: Path, document: Mapping[str, object]) -> list[Spacecraft]:
    """One satellite, or a Walker constellation whose members have the same rules."""
    shared = ["battery", "memory", *Satellite.changeable()]
    orbits: Sequence[Elements | CircularOrbit]
    if "walker" in require_keys(entry, (), None):
        rules = require_keys(entry, ["walker"], shared)
        with located("walker"):
            orbits = build(walker, rules.pop("walker"))
    else:
        rules = require_keys(entry, ["orbit"], ["id", *shared])
        with located("orbit"):
            orbits = [_orbit(rules.pop("orbit"), folder, document)]
    with located("battery"):
        battery = build(Battery, rules.pop("battery")) if "battery" in rules else None
    with located("memory"):
        memory = build(Memory, rules.pop("memory")) if "memory" in rules else None
    name = rules.pop("id", "")
    satellite = _satellite(rules)
    return [Spacecraft(as_elements(orbit), satellite, battery, name, memory) for orbit in orbits]


def _orbit(value: object, folder: Path, document: Mapping[str, object]) -> Elements | CircularOrbit:
    """An orbit from a file, a TLE, Keplerian or mean elements, or a circle, told by its keys."""
    table = require_keys(value, (), None)
    if "file" in table:
        require_keys(table, ["file"], ["satellite"])
        horizon = require_keys(document, ["start"], None)
        near = mid_horizon(horizon["start"], horizon.get("hours"))
        return read_orbit(folder / text("file", table["file"]), table.get("satellite"), near=near)
    if "tle" in table:
        lines = require_list("tle", require_keys(table, ["tle"], ["name"])["tle"])
        if len(lines) != 2:
            raise InputError("tle must be a list of its two lines")
        return from_lines(text("tle", lines[0]), text("tle", lines[1]), table.get("name"))
    if "semi_major_axis_km" in table or table.keys() >= {"epoch", "altitude_km"}:
        return build(keplerian, table)
    if table.keys() & {"epoch", "mean_motion_rev_day"}:
        return build(Elements, table)
    return build(CircularOrbit, table)


def _satellite(table: object) -> Satellite:
    rules = require_keys(table, (), Satellite.changeable())
    if "setup" in rules:
        if "setup_s" in rules:
            raise InputError("setup: give setup_s or a setup table, not both")
        rules["setup"] = read_setup(rules["setup"])
    if "thermal" in rules:
        with located("thermal"):
            rules["thermal"] = build(Thermal, rules["thermal"])
    return Satellite().replace(**rules)


def _targets(value: object, folder: Path) -> tuple[Target, ...]:
    if names_table(value):
        file = named_table("targets", value, folder, "duration_s")
        with located("targets"):
            return tuple(targets_in(file.path, file.options, **file.defaults))
    entries = require_list("targets", value)
    whole("the number of targets", len(entries), 1, MAX_TARGETS)
    targets = []
    for n, entry in enumerate(entries, 1):
        name = f" ({entry['id']})" if isinstance(entry, dict) and "id" in entry else ""
        with located(f"target {n}{name}"):
            targets.append(build(Target, entry))
    return tuple(targets)
