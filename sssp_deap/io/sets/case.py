"""A case of the public benchmark `aeossp_standard`: a folder of three YAML files."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

from ...errors import InputError, located, show, text, whole
from ...fleet.problems.fleet import Fleet
from ...fleet.rules.spacecraft import Battery, Grids, Spacecraft
from ...limits import MAX_SATELLITES, MAX_TARGETS
from ...model.horizon import horizon_s
from ...model.satellite import Satellite
from ...model.setups import SlewSetup
from ...model.target import Target
from ...times import utc
from ..formats.tle import from_lines
from ..text.documents import require_keys, require_list
from ..text.encodings import read_text
from ..text.yaml_document import parse_yaml

T = TypeVar("T", Spacecraft, Target)
_GRIDS = "action_time_step_s", "geometry_sample_step_s", "resource_sample_step_s"
_SLEW = "max_slew_velocity_deg_per_s", "max_slew_acceleration_deg_per_s2", "settling_time_s"
_TASK = "latitude_deg", "longitude_deg", "altitude_m", "required_duration_s", "weight"
_BATTERY = (
    "battery_capacity_wh",
    "initial_battery_wh",
    "idle_power_w",
    "imaging_power_w",
    "slew_power_w",
    "sunlit_charge_power_w",
)


def _value(table: object, key: str) -> object:
    return require_keys(table, [key], None)[key]


def _numbers(table: object, *keys: str) -> Iterator[float]:
    for key in keys:
        value = require_keys(table, [key], None)[key]
        try:
            yield float(value)
        except (TypeError, ValueError):
            raise InputError(f"{key} must be a number, not {show(value)}") from None


def _read_list(path: Path, key: str, limit: int, read: Callable[[object], T]) -> tuple[T, ...]:
    with located(path):
        found: dict[str, T] = {}
        entries = require_list(key, _value(parse_yaml(read_text(path)), key))
        whole(f"the number of {key}", len(entries), 1, limit)
        for n, entry in enumerate(entries, 1):
            with located(f"line {entry.line}" if hasattr(entry, "line") else f"entry {n}"):
                item = read(entry)
                if item.id in found:
                    raise InputError(f"duplicate id {show(item.id)}")
                found[item.id] = item
        return tuple(found.values())


def _spacecraft(value: object) -> Spacecraft:
    parts = "satellite_id", "tle_line1", "tle_line2", "sensor", "attitude_model", "resource_model"
    entry = require_keys(value, parts, None)
    name, first, second = (text(key, entry[key]).strip() for key in parts[:3])
    *slew, cone_deg = _numbers(entry["attitude_model"], *_SLEW, "max_off_nadir_deg")
    sensor = text("sensor_type", _value(entry["sensor"], "sensor_type"))
    satellite = Satellite(
        max_off_nadir_deg=cone_deg, setup=SlewSetup(*slew), sensor=sensor, min_sun_elevation_deg=-90
    )
    battery = Battery(*_numbers(entry["resource_model"], *_BATTERY))
    return Spacecraft(from_lines(first, second, name), satellite, battery)


def _target(value: object, step_s: int) -> Target:
    keys = "task_id", "release_time", "due_time", "required_sensor_type"
    entry = require_keys(value, keys, None)
    defaults = {"altitude_m": 0, "weight": 1}
    lat, lon, altitude_m, duration_s, weight = _numbers(defaults | entry, *_TASK)
    if duration_s % step_s:
        raise InputError(f"required_duration_s, {duration_s:g}, is off the {step_s} s action grid")
    return Target(
        text("task_id", entry["task_id"]),
        lat,
        lon,
        int(duration_s),
        weight=weight,
        release=utc("release_time", entry["release_time"]),
        due=utc("due_time", entry["due_time"]),
        altitude_m=altitude_m,
        sensor=text("required_sensor_type", entry["required_sensor_type"]),
    )


def read_case(folder: Path) -> Fleet:
    with located(folder / "mission.yaml"):
        section = _value(parse_yaml(read_text(folder / "mission.yaml")), "mission")
        mission = require_keys(section, ["horizon_start", "horizon_end"], None)
        start, end = (utc(key, mission[key]) for key in ("horizon_start", "horizon_end"))
        if end <= start:
            raise InputError("horizon_end must be after horizon_start")
        hours = horizon_s((end - start).total_seconds() / 3600) / 3600
        steps = zip(_GRIDS, _numbers(mission, *_GRIDS), strict=True)
        grids = Grids(*(whole(key, step, 1, 3600) for key, step in steps))
    spacecraft = _read_list(folder / "satellites.yaml", "satellites", MAX_SATELLITES, _spacecraft)
    read_target = partial(_target, step_s=grids.action_s)
    targets = _read_list(folder / "tasks.yaml", "tasks", MAX_TARGETS, read_target)
    with located(folder):
        name = folder.resolve().name or "case"
        return Fleet(spacecraft, targets, start, hours, name=name, benchmark=grids)
