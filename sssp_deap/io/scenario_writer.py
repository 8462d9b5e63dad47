"""Writing scenario files. What is written stands alone: it refers to no other file."""

from dataclasses import fields
from typing import Any

from ..errors import InputError
from ..fleet.model import Fleet
from ..geometry.orbits import Sgp4Orbit
from ..model.satellite import Satellite
from ..model.setups import ConstantSetup
from ..single.problem import Problem
from .documents import FORMAT
from .scenario import SETUPS


def _table(instance: Any, always: tuple[str, ...] | None = None) -> dict[str, Any]:
    """A dataclass's fields. With `always`, others that are at their default are left out."""
    values = {item: getattr(instance, item.name) for item in fields(instance)}
    return {
        item.name: value
        for item, value in values.items()
        if value is not None and (always is None or item.name in always or value != item.default)
    }


def _rules(satellite: Satellite) -> dict[str, Any]:
    rules, setup = _table(satellite), satellite.setup
    model = next((name for name, kind in SETUPS.items() if type(setup) is kind), None)
    if model is None:
        raise InputError(
            f"a scenario file cannot hold your own setup model, {type(setup).__name__}"
        )
    del rules["setup"]
    rules |= (
        _table(setup)
        if type(setup) is ConstantSetup
        else {"setup": {"model": model, **_table(setup)}}
    )
    return rules | ({"thermal": _table(satellite.thermal)} if satellite.thermal else {})


def scenario_document(problem: Problem | Fleet) -> dict[str, Any]:
    document: dict[str, Any] = {"format": FORMAT, "name": problem.name}
    if isinstance(problem, Fleet):
        document |= {"start": problem.start, "hours": float(problem.hours)}
        if problem.benchmark:
            document["benchmark"] = problem.benchmark._asdict()
        document["satellites"] = [
            {"id": member.id, "orbit": _table(member.elements), **_rules(member.satellite)}
            | ({"battery": _table(member.battery)} if member.battery else {})
            for member in problem.spacecraft
        ]
    else:
        orbit: Any = problem.orbit
        if isinstance(orbit, Sgp4Orbit):
            document |= {"start": orbit.start} | ({"benchmark": True} if orbit.benchmark else {})
            orbit = orbit.elements
        if problem.span_s:
            document["span_s"] = problem.span_s
        document |= {
            "gamma_scale": problem.gamma_scale,
            "orbit": _table(orbit),
            "satellite": _rules(problem.satellite),
        }
        if problem.left_out:
            document["left_out"] = [{"id": name, "reason": why} for name, why in problem.left_out]
    return document | {"targets": [_table(target, ("duration_s",)) for target in problem.targets]}


def scenario_text(problem: Problem | Fleet) -> str:
    import tomli_w

    return tomli_w.dumps(scenario_document(problem))
