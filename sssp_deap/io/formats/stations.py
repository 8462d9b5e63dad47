"""Files of ground stations."""

from collections.abc import Mapping
from dataclasses import replace

from ...errors import InputError
from ...fleet.rules.downlink import Station
from ...limits import MAX_STATIONS
from ..tables import spellings
from ..tables.kinds import Field, Holds
from ..tables.opening import reading_of
from ..tables.options import Options, keyword_options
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
    path: PathLike, options: Options, min_elevation_deg: float = _USUAL_MASK_DEG
) -> list[Station]:
    def station(row: Row) -> Station:
        name, point = places.id(row, options.numbering("S")), places.point(row)
        if point.area:
            raise InputError("it is a polygon, and a station is a point")
        given = {"min_elevation_deg": min_elevation_deg} | reading.values(row)
        return Station(name, point.lat, point.lon, altitude_m=point.altitude_m, **given)

    with reading_of(path, _STATIONS, options) as reading:
        places = Places(reading)
        stations = reading.items(places.rows, station)
        reading.require_some(stations)
    return stations
