"""Files of ground stations, which are read as target files are."""

from collections.abc import Mapping
from typing import Any

from ..errors import InputError, located
from ..fleet.downlink import Station, station_tuple
from .files import PathLike
from .tables.cells import missing
from .tables.headers import Column, Vocabulary, sole, unit_of
from .tables.places import PLACE_SPELLINGS, Places, open_places
from .tables.reading import Reading
from .tables.spellings import ID_ENDINGS
from .tables.table import Row

_VOCABULARY = Vocabulary(
    PLACE_SPELLINGS
    | {
        "min_elevation_deg": (
            "minelevation minimumelevation minelev minel elevationmask maskangle elevationangle "
            "minelevationangle 最低仰角 最小仰角",
            "mask 仰角",
        ),
        "turn_s": ("turn turntime turnaround switchtime slewtime setup setuptime",),
    },
    ID_ENDINGS,
)


def read_stations(
    path: PathLike,
    *,
    min_elevation_deg: float = 5,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    explain: bool = False,
) -> list[Station]:
    """Read places, which may have the columns `min_elevation_deg` and `turn_s`.

    The keyword `min_elevation_deg` is for those that state none. The rest are as in `read_targets`.
    """
    named = columns or {}
    with located(path):
        reading = Reading(path, open_places(path, _VOCABULARY, named, encoding, sheet))
        places = Places(reading, _VOCABULARY, named, decimal)
        names = places.candidates.keys() & {"min_elevation_deg", "turn_s"}
        own = {name: sole(places.candidates[name]) for name in names}
        for name, column in own.items():
            reading.use([column], name)
        if explain:
            print(reading)
        if not places.rows:
            raise InputError("there are no stations in it")
        stations = reading.each(
            places.rows, lambda row: _station(places, own, row, min_elevation_deg)
        )
        station_tuple(stations)
    reading.warn_of_columns({"a time", "a weight", "a duration"}, places.accounted_for())
    return stations


def _station(places: Places, own: dict[str, Column], row: Row, usual_deg: float) -> Station:
    name, point = places.id(row, "S"), places.point(row)
    cells = {key: row.cells[one.at] for key, one in own.items() if not missing(row.cells[one.at])}
    given: dict[str, Any] = {"min_elevation_deg": usual_deg, "altitude_m": point.altitude_m}
    if "min_elevation_deg" in cells:
        if unit_of(own["min_elevation_deg"]) not in (None, "", "deg", "degree", "degrees"):
            raise InputError(f"{own['min_elevation_deg'].title} must be in degrees")
        cell = cells["min_elevation_deg"]
        cell = cell.strip().removesuffix("°") if isinstance(cell, str) else cell
        given["min_elevation_deg"] = places.numbers.number("min_elevation_deg", cell)
    if "turn_s" in cells:
        given["turn_s"] = places.numbers.seconds("turn", cells["turn_s"], unit_of(own["turn_s"]))
    return Station(name, point.lat, point.lon, **given)
