"""Reads files of ground stations."""

from collections.abc import Mapping
from dataclasses import replace

from ...errors import InputError
from ...fleet.rules.downlink import Station
from ...limits import MAX_STATIONS
from ..tables import spellings
from ..tables.kinds import Field, Holds
from ..tables.opening import read_table
from ..tables.options import TableOptions, keyword_options
from ..tables.places import PLACE_FIELDS, PlaceKind, Places
from ..tables.table import Row
from ..text.files import PathLike

_USUAL_MASK_DEG = 5
_IDS = *spellings.ID[:2], f"{spellings.ID[2]} {spellings.STATION} facility", *spellings.ID[3:]
_STATIONS = PlaceKind(
    "stations",
    PLACE_FIELDS
    | {
        "id": replace(PLACE_FIELDS["id"], spellings=_IDS),
        "min_elevation_deg": Field(
            Holds.ANGLE,
            spellings.MASK,
            "all stations have the default mask",
            "a mask",
            bounds=(-5, 90),
        ),
        "turn_s": Field(Holds.SECONDS, spellings.TURN, "no station needs time to turn"),
    },
    limit=MAX_STATIONS,
)


def read_stations(
    path: PathLike,
    *,
    min_elevation_deg: float = _USUAL_MASK_DEG,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    explain: bool = False,
) -> list[Station]:
    """Read places, which may have the columns `min_elevation_deg` and `turn_s`.

    The keyword `min_elevation_deg` is for those that state none. The rest are as in `read_targets`.
    """
    options = keyword_options(encoding, columns, sheet, decimal, explain=explain)
    return stations_in(path, options, min_elevation_deg)


def stations_in(
    path: PathLike, options: TableOptions, min_elevation_deg: float = _USUAL_MASK_DEG
) -> list[Station]:
    """As `read_stations`, with the table's options already gathered."""

    def read_station(row: Row) -> Station:
        name = places.claim_id(row, options.id_prefix("S"))
        location = places.location(row)
        altitude_m = places.altitude_m(row, location)
        if location.area:
            raise InputError("it is a polygon, and a station is a point")
        given = {"min_elevation_deg": min_elevation_deg} | reader.values(row)
        return Station(name, location.lat, location.lon, altitude_m=altitude_m, **given)

    with read_table(path, _STATIONS, options) as reader:
        places = Places(reader)
        stations = reader.read_items(places.rows, read_station)
        reader.require_some(stations)
    return stations
