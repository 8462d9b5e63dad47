"""Reads files of targets, as people save them."""

import math
from collections.abc import Mapping

from ...errors import show, whole
from ...limits import MAX_TARGETS
from ...model.satellite import SENSORS, sensor_kind
from ...model.target import Target
from ..tables import spellings
from ..tables.kinds import Field, Holds
from ..tables.opening import read_table
from ..tables.options import TableOptions, keyword_options
from ..tables.places import PLACE_FIELDS, PlaceKind, Places
from ..tables.table import Row
from ..text.files import PathLike
from .multi_image_columns import MULTI_IMAGE_FIELDS, MultiImageColumns
from .unread_requests import warn_of_unread_requests

DEFAULT_DURATION_S = 10
_LONGEST_IMAGE_S = 86_400
#: The fields of a request, in a table of targets or of windows.
REQUEST_FIELDS = {
    "duration_s": Field(
        Holds.SECONDS,
        spellings.DURATION,
        "all images take the default time",
        "a duration",
        bounds=(1, _LONGEST_IMAGE_S),
    ),
    "weight": Field(
        Holds.NUMBER, spellings.WEIGHT, "every weight is 1", "a weight", bounds=(0, math.inf)
    ),
}
_TARGETS = PlaceKind(
    "targets",
    PLACE_FIELDS
    | REQUEST_FIELDS
    | {
        "release": Field(Holds.TIME, spellings.RELEASE, hint="a time"),
        "due": Field(Holds.TIME, spellings.DUE, hint="a time"),
        "sensor": Field(Holds.TEXT, spellings.SENSOR, hint="a sensor"),
    }
    | MULTI_IMAGE_FIELDS,
    limit=MAX_TARGETS,
)


def read_targets(
    path: PathLike,
    *,
    duration_s: int | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    explain: bool = False,
) -> list[Target]:
    """Read places. The format is told from the content. docs/tables.md lists what is understood.

    Parameters
    ----------
    duration_s
        For targets that state none; by default 10.
    encoding, columns, sheet, decimal, date_order
        Each settles one thing that a file can leave ambiguous; the error says which is needed.
        `columns` maps a field to its header, as in ``{"lat": "Breite"}``.
    explain
        Print which column became which field, and which rows were passed over.
    """
    options = keyword_options(encoding, columns, sheet, decimal, date_order, explain)
    return targets_in(path, options, duration_s)


def usual_duration_s(given: int | None) -> int:
    """The imaging time of the rows that state none."""
    return DEFAULT_DURATION_S if given is None else whole("duration_s", given, 1, _LONGEST_IMAGE_S)


def targets_in(
    path: PathLike, options: TableOptions, duration_s: int | None = None
) -> list[Target]:
    """As `read_targets`, with the table's options already gathered."""
    default_s = usual_duration_s(duration_s)

    def read_target(row: Row) -> Target:
        name = places.claim_id(row, options.id_prefix("T"))
        location = places.location(row)
        altitude_m = places.altitude_m(row, location)
        given = reader.values(row)
        given.setdefault("duration_s", default_s)
        sensor = str(given.pop("sensor", "any")).lower()
        if sensor != "any":
            given["sensor"] = sensor_kind(sensor)
        if location.area:
            given["area"] = location.area.wkt
            for warning in location.area.ambiguities:
                reader.warn(f"the area {show(name)} {warning}")
        given |= multi_image.keywords_of(row)
        return Target(name, location.lat, location.lon, altitude_m=altitude_m, **given)

    with read_table(path, _TARGETS, options) as reader:
        if duration_s is not None:
            reader.accepted_defaults.add("duration_s")
        places = Places(reader)
        multi_image = MultiImageColumns(reader, places.rows)
        warn_of_unread_requests(reader, multi_image)
        targets = reader.read_items(places.rows, read_target)
        reader.require_some(targets)
    multi_image.warn_of_single_visits()
    for sensor in sorted({target.sensor for target in targets if target.sensor} - set(SENSORS)):
        reader.warn(
            f"the sensor {show(sensor)} is neither optical nor radar, "
            "so only a satellite with a sensor of that name can serve it"
        )
    return targets
