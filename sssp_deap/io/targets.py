"""Target files: CSV, TSV, xlsx and GeoJSON, as people save them."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any

from ..errors import InputError, located, show, whole
from ..limits import MAX_TARGETS
from ..model.target import Target
from .cells import Conventions, blank, coordinate
from .delimited import read_table, unguarded
from .documents import parse_json
from .encodings import decode
from .files import PathLike, read_bytes
from .geojson import read_points
from .headers import Column, find_columns
from .xlsx import read_sheet

_MOST_ERRORS = 10
_METRES = {"": 1, "m": 1, "km": 1000, "ft": 0.3048, "feet": 0.3048}


def read_targets(
    path: PathLike,
    *,
    duration_s: int = 10,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> list[Target]:
    """Read places. The format is told from the content. docs/files.md lists what is understood.

    Parameters
    ----------
    duration_s
        For targets that state none.
    encoding, columns, sheet, decimal, date_order
        Each settles one thing that a file can leave ambiguous; the error says which is needed.
        `columns` maps a field to its header, as in ``{"lat": "Breite"}``.
    """
    whole("duration_s", duration_s, 1, 86_400)
    match = partial(find_columns, named=columns or {})
    with located(path):
        data, label = read_bytes(path), "row"
        table: Any
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("this is an old .xls or a protected workbook; save it as xlsx or CSV")
        if data.startswith(b"PK\x03\x04"):
            table = read_sheet(data, sheet, match)
        else:
            text = decode(data, encoding, lambda text: read_table(text, match) is not None)
            if text.lstrip().startswith(("{", "[{", "[[", "[\n")):
                table, label = read_points(parse_json(text), columns or {}), "feature"
            else:
                table = read_table(text, match)
        if table is None:
            raise InputError(
                "no header row with latitude and longitude columns was found; add one such as "
                "id,lat,lon, or name yours with --column lat=HEADER --column lon=HEADER"
            )
        found, rows = table[0], list(islice(table[1], MAX_TARGETS + 1))
        if not rows:
            raise InputError("there are no targets in it")
        if len(rows) > MAX_TARGETS:
            raise InputError(f"there are more targets than the limit of {MAX_TARGETS:,}")

        def cells(*names: str) -> Any:
            return (row[found[name].at] for name in names if name in found for _, row in rows)

        style = Conventions(cells("lat", "lon"), cells("release", "due"), decimal, date_order)
        targets, first_at, errors = [], dict[str, int](), []
        for n, (at, row) in enumerate(rows, 1):
            try:
                target = _target(row, found, style, f"T{n}", duration_s)
                if first_at.setdefault(target.id, at) != at:
                    raise InputError(
                        f"duplicate id {show(target.id)}, first in {label} {first_at[target.id]}"
                    )
                targets.append(target)
            except InputError as error:
                errors.append(f"{label} {at}: {error}")
                if len(errors) == _MOST_ERRORS:
                    errors.append("(later rows were not read)")
                    break
        if errors:
            raise InputError("\n  ".join(errors))
        return targets


def _target(
    row: Sequence[Any],
    columns: dict[str, Column],
    style: Conventions,
    unnamed: str,
    duration_s: int,
) -> Target:
    cell = {name: row[column.at] for name, column in columns.items() if not blank(row[column.at])}
    name = cell.get("id") if "id" in columns else unnamed
    if name is None:
        raise InputError("the id is empty")
    place = []
    for key, word, side, sides in (
        ("lat", "latitude", "north_south", "NS"),
        ("lon", "longitude", "east_west", "EW"),
    ):
        value = f"{cell[key]} {cell[side]}" if key in cell and side in cell else cell.get(key)
        place.append(coordinate(word, value, sides, columns[key].unit))
    given: dict[str, Any] = {"duration_s": duration_s}
    for key in cell.keys() - {"id", "lat", "lon"}:
        if str(cell[key]).strip().lower() in ("na", "n/a", "#n/a", "null", "none", "nan", "-"):
            del cell[key]
    if "duration_s" in cell:
        given["duration_s"] = style.seconds(
            "duration", cell["duration_s"], columns["duration_s"].unit
        )
    if "weight" in cell:
        given["weight"] = style.number("weight", cell["weight"])
    if "altitude_m" in cell:
        given["altitude_m"] = style.number("altitude", cell["altitude_m"]) * _METRES.get(
            columns["altitude_m"].unit, 1
        )
    if "sensor" in cell:
        given["sensor"] = str(cell["sensor"]).strip().lower()
    for key in "release", "due":
        if key in cell:
            given[key] = style.moment(key, cell[key], columns[key].unit)
    name = int(name) if isinstance(name, float) and name.is_integer() else name
    return Target(unguarded(str(name).strip()), place[0], place[1], **given)
