"""Reading scenario files (TOML): one pass, or a fleet."""

from pathlib import Path
from typing import Any

from ..errors import InputError, choice, located, text, whole
from ..fleet.model import Battery, Fleet, Grids, Spacecraft
from ..geometry.elements import Elements
from ..geometry.orbits import CircularOrbit, Sgp4Orbit
from ..limits import MAX_TARGETS
from ..model.satellite import Satellite, Thermal
from ..model.setups import ConstantSetup, RollPitchSetup, SlewSetup
from ..model.target import Target
from ..single.passes import find_windows
from ..single.problem import Problem
from .case import read_case
from .documents import build, keyed, listed, parse_toml
from .encodings import read_text
from .files import PathLike, as_path
from .orbits import mid_horizon, read_orbit
from .targets import read_targets
from .tle import from_lines

DATA = Path(__file__).parent.parent / "data"
SETUPS: dict[str, type] = {
    "constant": ConstantSetup,
    "roll-pitch": RollPitchSetup,
    "slew": SlewSetup,
}


def bundled() -> list[str]:
    return sorted(path.stem for path in DATA.glob("*.toml"))


def load(scenario: PathLike) -> Any:
    """Open a bundled scenario by name, a scenario file, or a benchmark case's folder.

    Returns a `Problem` for one pass, and a `Fleet` for a fleet file or a case.
    """
    path = DATA / f"{scenario}.toml" if scenario in bundled() else as_path(scenario)
    if path.is_dir():
        return read_case(path)
    if not path.exists():
        raise InputError(
            f"{scenario}: no such file, nor a bundled scenario ({', '.join(bundled())})"
        )
    with located(path):
        document = {"name": path.stem} | parse_toml(read_text(path))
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
    keyed(document, ["satellites", "targets", "start", "hours"], ["name", "benchmark"])
    members = []
    for n, entry in enumerate(listed("satellites", document["satellites"]), 1):
        with located(f"satellite {n}"):
            rules = keyed(entry, ["orbit"], ["id", "battery", *Satellite.changeable()])
            with located("orbit"):
                orbit = _orbit(rules.pop("orbit"), folder, document)
            with located("battery"):
                battery = build(Battery, rules.pop("battery")) if "battery" in rules else None
            name = rules.pop("id", "")
            members.append(Spacecraft(orbit, _satellite(rules), battery, name))
    grids = None
    if "benchmark" in document:
        with located("[benchmark]"):
            steps = keyed(document["benchmark"], Grids._fields)
            grids = Grids(**{key: whole(key, step, 1, 3600) for key, step in steps.items()})
    targets, horizon = _targets(document["targets"], folder), (document["start"], document["hours"])
    return Fleet(tuple(members), targets, *horizon, name=document["name"], benchmark=grids)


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
    return build(
        Elements if table.keys() & {"epoch", "mean_motion_rev_day"} else CircularOrbit, table
    )


def _satellite(table: Any) -> Satellite:
    rules = keyed(table, (), Satellite.changeable())
    if "setup" in rules:
        with located("setup"):
            if "setup_s" in rules:
                raise InputError("give setup_s or a setup table, not both")
            setup = keyed(rules["setup"], ["model"], None)
            rules["setup"] = build(SETUPS[choice("model", setup.pop("model"), SETUPS)], setup)
    if "thermal" in rules:
        with located("thermal"):
            rules["thermal"] = build(Thermal, rules["thermal"])
    return Satellite().replace(**rules)


def _targets(value: Any, folder: Path) -> tuple[Target, ...]:
    if isinstance(value, str | dict):
        with located("targets"):
            optional = "duration_s", "encoding", "columns", "sheet", "decimal", "date_order"
            options = keyed(
                {"file": value} if isinstance(value, str) else value, ["file"], optional
            )
            for key in options.keys() - {"duration_s", "columns"}:
                text(key, options[key])
            options["columns"] = {
                k: str(v) for k, v in keyed(options.get("columns", {}), (), None).items()
            }
            return tuple(read_targets(folder / options.pop("file"), **options))
    whole("the number of targets", len(listed("targets", value)), 1, MAX_TARGETS)
    targets = []
    for n, entry in enumerate(value, 1):
        name = f" ({entry['id']})" if isinstance(entry, dict) and "id" in entry else ""
        with located(f"target {n}{name}"):
            targets.append(build(Target, entry))
    return tuple(targets)
