"""Writes scenario files. What is written stands alone: it refers to no other file."""

from ...fleet.problems.fleet import Fleet
from ...fleet.problems.instance import Instance
from ...fleet.rules.problem import origin
from ...fleet.rules.spacecraft import Spacecraft
from ...geometry.orbits import Sgp4Orbit
from ...model.satellite import Satellite
from ...model.setups import ConstantSetup
from ...single.problem import Problem
from ..text.documents import FORMAT
from .instance_file import instance_tables
from .rules import PART_KEYS, plan_rules_tables, setup_table, table_of


def scenario_document(problem: Problem | Fleet | Instance) -> dict[str, object]:
    document: dict[str, object] = {"format": FORMAT, "name": problem.name}
    problem = origin(problem)
    if isinstance(problem, Instance):
        return document | instance_tables(problem)
    document |= _fleet_tables(problem) if isinstance(problem, Fleet) else _pass_tables(problem)
    document["targets"] = [table_of(target, ("duration_s",)) for target in problem.targets]
    return document


def _fleet_tables(fleet: Fleet) -> dict[str, object]:
    tables: dict[str, object] = {"start": fleet.start, "hours": float(fleet.hours)}
    if fleet.benchmark:
        tables["benchmark"] = fleet.benchmark._asdict()
    for key in PART_KEYS:
        if fleet.parts.by_id or getattr(fleet, key) != getattr(Fleet, key):
            tables[key] = getattr(fleet, key)
    tables |= plan_rules_tables(fleet)
    tables["satellites"] = list(map(_spacecraft_table, fleet.spacecraft))
    if fleet.stations:
        tables["stations"] = [table_of(station) for station in fleet.stations]
    return tables


def _spacecraft_table(member: Spacecraft) -> dict[str, object]:
    table = {"id": member.id, "orbit": table_of(member.elements), **_rules_table(member.satellite)}
    stores = {"battery": member.battery, "memory": member.memory}
    return table | {key: table_of(store) for key, store in stores.items() if store}


def _pass_tables(problem: Problem) -> dict[str, object]:
    tables: dict[str, object] = {}
    orbit = problem.orbit
    if isinstance(orbit, Sgp4Orbit):
        tables["start"] = orbit.start
        if orbit.benchmark:
            tables["benchmark"] = True
    if problem.span_s:
        tables["span_s"] = problem.span_s
    tables["gamma_scale"] = problem.gamma_scale
    tables["orbit"] = table_of(orbit.elements if isinstance(orbit, Sgp4Orbit) else orbit)
    tables["satellite"] = _rules_table(problem.satellite)
    if problem.left_out:
        tables["left_out"] = [{"id": name, "reason": why} for name, why in problem.left_out]
    return tables


def _rules_table(satellite: Satellite) -> dict[str, object]:
    table = table_of(satellite)
    del table["setup"]
    if type(satellite.setup) is ConstantSetup:
        table |= table_of(satellite.setup)
    else:
        table["setup"] = setup_table(satellite.setup)
    if satellite.thermal:
        table["thermal"] = table_of(satellite.thermal)
    return table


def scenario_text(problem: Problem | Fleet | Instance) -> str:
    import tomli_w

    return tomli_w.dumps(scenario_document(problem))
