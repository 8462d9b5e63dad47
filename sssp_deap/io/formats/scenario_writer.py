"""Writing scenario files. What is written stands alone: it refers to no other file."""

from typing import Any

from ...fleet.problems.fleet import Fleet
from ...fleet.problems.instance import Instance
from ...fleet.rules.problem import origin
from ...geometry.orbits import Sgp4Orbit
from ...model.satellite import Satellite
from ...model.setups import ConstantSetup
from ...single.problem import Problem
from ..text.documents import FORMAT
from .instance_file import instance_tables
from .rules import PART_KEYS, selection_rules_tables, setup_table, table_of


def _rules(satellite: Satellite) -> dict[str, Any]:
    rules, setup = table_of(satellite), satellite.setup
    del rules["setup"]
    rules |= table_of(setup) if type(setup) is ConstantSetup else {"setup": setup_table(setup)}
    return rules | ({"thermal": table_of(satellite.thermal)} if satellite.thermal else {})


def scenario_document(problem: Problem | Fleet | Instance) -> dict[str, Any]:
    document: dict[str, Any] = {"format": FORMAT, "name": problem.name}
    if isinstance(problem := origin(problem), Instance):
        return document | instance_tables(problem)
    if isinstance(problem, Fleet):
        document |= {"start": problem.start, "hours": float(problem.hours)}
        if problem.benchmark:
            document["benchmark"] = problem.benchmark._asdict()
        for key in PART_KEYS:
            if problem.parts.by_id or getattr(problem, key) != getattr(Fleet, key):
                document[key] = getattr(problem, key)
        document |= selection_rules_tables(problem)
        document["satellites"] = [
            {"id": member.id, "orbit": table_of(member.elements), **_rules(member.satellite)}
            | ({"battery": table_of(member.battery)} if member.battery else {})
            | ({"memory": table_of(member.memory)} if member.memory else {})
            for member in problem.spacecraft
        ]
        if problem.stations:
            document["stations"] = [table_of(station) for station in problem.stations]
    else:
        orbit: Any = problem.orbit
        if isinstance(orbit, Sgp4Orbit):
            document |= {"start": orbit.start} | ({"benchmark": True} if orbit.benchmark else {})
            orbit = orbit.elements
        if problem.span_s:
            document["span_s"] = problem.span_s
        document |= {
            "gamma_scale": problem.gamma_scale,
            "orbit": table_of(orbit),
            "satellite": _rules(problem.satellite),
        }
        if problem.left_out:
            document["left_out"] = [{"id": name, "reason": why} for name, why in problem.left_out]
    return document | {"targets": [table_of(target, ("duration_s",)) for target in problem.targets]}


def scenario_text(problem: Problem | Fleet | Instance) -> str:
    import tomli_w

    return tomli_w.dumps(scenario_document(problem))
