"""`save`: write a scenario, schedule, front, plan or list of windows, by the file's ending."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from deap import gp

from ..dispatch.rule import Rule, rule_text
from ..errors import InputError, warn
from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.rules.window import Observation
from ..geometry.scenes import Scene
from ..io.formats.instance_file import window_rows
from ..io.formats.scenario_writer import scenario_text
from ..io.sets import solutions
from ..io.text.csv_writer import write_csv
from ..io.text.documents import json_text
from ..io.text.files import PathLike, output_path, replacing, write_text
from ..io.text.geojson import feature_collection
from ..model.front import Front
from ..model.target import Target
from ..plans.plan import Plan
from ..plans.plan_text import contact_rows, unserved_rows
from ..single.passes import COLUMNS, Windows
from ..single.problem import Problem
from ..single.result import Result

Saveable = Problem | Fleet | Instance | Result | Plan | Front | Windows | list[Windows] | Rule
Row = dict[str, Any]

TABLES = ".json", ".csv"
PLACES = *TABLES, ".geojson"
PLANS = *PLACES, solutions.SUFFIX
_OF_TARGETS = "convergence_deg", "covered", "longest_gap_s"


def json_pieces(item: Result | Plan | Front | list[Windows]) -> Iterator[str]:
    """Windows can be millions, so they are streamed, one to a line."""
    if not isinstance(item, list):
        yield json_text(item.to_dict())
        return
    yield "["
    for n, row in enumerate(_rows(item)):
        yield (",\n" if n else "\n") + json.dumps(row, ensure_ascii=False)
    yield "\n]\n"


def _rows(item: Result | Plan | Front | list[Windows]) -> Iterable[Row]:
    if isinstance(item, list):
        return chain.from_iterable(one.rows() for one in item)
    if isinstance(item, Front):
        return _front_rows(item)
    if isinstance(item, Result) and item.order == "free":
        return (row | {"order": "free"} for row in item.schedule)
    return item.schedule


def _front_rows(front: Front) -> Iterator[Row]:
    prefix = "start_s" if isinstance(front.problem, Problem) else "gene"
    columns = [*front.objectives, *(f"{prefix}:{name}" for name in front.problem.ids)]
    bounds = front._bounds_of_points()
    for k, (point, genes) in enumerate(zip(front.points.tolist(), front.schedules, strict=True)):
        row = dict(zip(columns, [*point, *genes], strict=True))
        yield row if bounds is None else row | {"weight_bound": bounds.item(k)}


def _plan_rows(plan: Plan) -> tuple[list[Row], list[str]]:
    """Rows and columns. Where there are stations, contacts follow the observations."""
    rows = plan.schedule
    columns = list(rows[0] if rows else Observation._fields)
    if not plan.fleet.station_turns_s:
        return rows, columns
    rows = [row | {"type": "observation"} for row in rows]
    rows += [row | {"type": "contact"} for row in contact_rows(plan.fleet, plan.contacts)]
    return rows, [*columns, "type", "station"]


def _places(item: Result | Plan | list[Windows]) -> dict[str, object]:
    if isinstance(item, Result):
        return feature_collection(item.schedule, {})
    if isinstance(item, list):
        return feature_collection(_placed(_rows(item), chain(*(one.targets for one in item))), {})
    if not isinstance(fleet := item.fleet, Fleet):
        raise InputError(f"{fleet.name} has no places, so its plan cannot be GeoJSON")
    rows = [*item.schedule, *unserved_rows(item)]
    if parts := fleet.parts.by_id:
        for row in rows:
            service = item.by_target[fleet.parts.target_of(row["id"])]
            figures = {key: getattr(service, key) for key in _OF_TARGETS}
            row["target"] = service.id
            row |= {key: value for key, value in figures.items() if value is not None}
    scenes: dict[object, Scene] = {name: part.scene for name, part in parts.items() if part.scene}
    return feature_collection(_placed(rows, fleet.requests), scenes)


def _placed(rows: Iterable[Row], targets: Iterable[Target]) -> list[Row]:
    where = {target.id: {"lat": target.lat, "lon": target.lon} for target in targets}
    return [row | where[row["id"]] for row in rows]


def save(item: Saveable, path: PathLike) -> None:
    """Write a file, all or nothing.

    A Problem, Fleet or Instance goes to .toml, and the windows alone of an Instance to .csv.
    A Result, a Plan, Windows, or a list of several satellites' Windows goes to .json, .csv or
    .geojson. A Front goes to .json or .csv. A Plan of a ROADEF 2003 or SPOT5 instance also goes
    to .txt, in that set's own format. A rule goes to .txt.
    """
    if isinstance(item, gp.PrimitiveTree):
        write_text(output_path(path, (".txt",)), rule_text(item))
    elif isinstance(item, Problem | Fleet | Instance):
        _save_scenario(item, path)
    elif isinstance(item, Result | Front | Plan):
        _save_result(item, path)
    elif isinstance(item, Windows):
        _save_result([item], path)
    elif isinstance(item, list) and all(isinstance(one, Windows) for one in item):
        _save_result(item, path)
    else:
        kind = type(item).__name__
        raise InputError(f"cannot save a {kind}; the item comes first, then the path")


def _save_scenario(scenario: Problem | Fleet | Instance, path: PathLike) -> None:
    target = output_path(path, (".toml", ".csv") if isinstance(scenario, Instance) else (".toml",))
    if not isinstance(scenario, Instance) or target.suffix.lower() != ".csv":
        return write_text(target, scenario_text(scenario))
    rules = scenario.budgets, scenario.links, scenario.blackouts, scenario.past
    if scenario.has_worth or any(scenario.memories) or scenario.step_s < 1 or any(rules):
        warn(f"{path}: a table has no worth, budgets, memory, links, past or clock; .toml has")
    write_csv(path, window_rows(scenario))


def _save_result(item: Result | Plan | Front | list[Windows], path: PathLike) -> None:
    suffixes = {Front: TABLES, Plan: PLANS}.get(type(item), PLACES)
    suffix = output_path(path, suffixes).suffix.lower()
    if suffix == solutions.SUFFIX and isinstance(item, Plan):
        text = solutions.required_format(item.fleet, path).text
        write_text(path, text(item.instance, item.observations))
    elif suffix == ".csv" and isinstance(item, Plan):
        write_csv(path, *_plan_rows(item))
    elif suffix == ".csv":
        write_csv(path, _rows(item), COLUMNS if isinstance(item, list) else ())
    elif suffix == ".geojson" and not isinstance(item, Front):
        write_text(path, json_text(_places(item), None))
    else:
        with replacing(path) as scratch, scratch.open("w", encoding="utf-8") as file:
            file.writelines(json_pieces(item))
