"""Target files, as people save them."""

from collections.abc import Mapping
from typing import Any

from ..errors import InputError, located, show, whole
from ..limits import MAX_TARGETS
from ..model.satellite import SENSORS, sensor_kind
from ..model.target import Target
from .files import PathLike
from .tables import spellings
from .tables.cells import missing
from .tables.dates import TimeColumns, date_order_of
from .tables.headers import Vocabulary, sole, unit_of
from .tables.places import PLACE_SPELLINGS, Places, open_places
from .tables.reading import Reading
from .tables.table import Row

_VOCABULARY = Vocabulary(
    PLACE_SPELLINGS
    | {
        "duration_s": spellings.DURATION,
        "weight": spellings.WEIGHT,
        "release": spellings.RELEASE,
        "due": spellings.DUE,
        "sensor": spellings.SENSOR,
    },
    spellings.ID_ENDINGS,
)
#: Once the user says that no column is one of these fields, columns of its kind get no warning.
_KINDS = {
    "release": "a time",
    "due": "a time",
    "weight": "a weight",
    "duration_s": "a duration",
    "altitude_m": "a coordinate",
}


def read_targets(
    path: PathLike,
    *,
    duration_s: int = 10,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    explain: bool = False,
) -> list[Target]:
    """Read places. The format is told from the content. docs/targets.md lists what is understood.

    Parameters
    ----------
    duration_s
        For targets that state none.
    encoding, columns, sheet, decimal, date_order
        Each settles one thing that a file can leave ambiguous; the error says which is needed.
        `columns` maps a field to its header, as in ``{"lat": "Breite"}``.
    explain
        Print which column became which field, and which rows were passed over.
    """
    whole("duration_s", duration_s, 1, 86_400)
    named = columns or {}
    with located(path):
        reading = Reading(path, open_places(path, _VOCABULARY, named, encoding, sheet))
        places = Places(reading, _VOCABULARY, named, decimal)
        reader = _TargetReader(reading, places, duration_s, date_order)
        if explain:
            print(reading)
        if not places.rows:
            raise InputError("there are no targets in it")
        if len(places.rows) > MAX_TARGETS:
            raise InputError(f"there are more targets than the limit of {MAX_TARGETS:,}")
        targets = reading.each(places.rows, reader.target)
    settled = {kind for name, kind in _KINDS.items() if named.get(name) == ""}
    reading.warn_of_columns(settled, places.accounted_for())
    for sensor in sorted({one.sensor for one in targets if one.sensor} - set(SENSORS)):
        reading.warn(
            f"the sensor {show(sensor)} is neither optical nor radar, "
            "so only a satellite with a sensor of that name can serve it"
        )
    return targets


class _TargetReader:
    """The fields that make a place a request."""

    def __init__(
        self, reading: Reading, places: Places, duration_s: int, date_order: str | None
    ) -> None:
        self._places, self._default_duration_s = places, duration_s
        found = places.candidates
        plain = [name for name in ("duration_s", "weight", "sensor") if name in found]
        self._columns = {name: sole(found[name]) for name in plain}
        for name, column in self._columns.items():
            reading.use([column], name, unit_of(column) or "s" if name == "duration_s" else "")
        self._times = [TimeColumns(found[key], key) for key in ("release", "due") if key in found]
        for times in self._times:
            reading.use(times.columns, times.name, times)
        dates = (row.cells[times.columns[0].at] for times in self._times for row in places.rows)
        self._date_order = date_order_of(dates, date_order)

    def target(self, row: Row) -> Target:
        name = self._places.id(row, "T")
        point = self._places.point(row)
        numbers = self._places.numbers
        cells = {key: row.cells[column.at] for key, column in self._columns.items()}
        cells = {key: cell for key, cell in cells.items() if not missing(cell)}
        given: dict[str, Any] = {"duration_s": self._default_duration_s}
        if "duration_s" in cells:
            unit = unit_of(self._columns["duration_s"])
            given["duration_s"] = numbers.seconds("duration", cells["duration_s"], unit)
        if "weight" in cells:
            given["weight"] = numbers.number("weight", cells["weight"])
        if (sensor := str(cells.get("sensor", "any")).strip().lower()) != "any":
            given["sensor"] = sensor_kind(sensor)
        for times in self._times:
            given[times.name] = times.read(row.cells, numbers, self._date_order)
        return Target(name, point.lat, point.lon, altitude_m=point.altitude_m, **given)
