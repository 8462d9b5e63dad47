"""Reads where a place is: from a geometry, from WKT, or from columns of coordinates."""

import re
from collections.abc import Iterator, Sequence

from ...errors import InputError, show
from ...geometry.areas import shape_of_wkt
from .cells import SIDES, as_name, is_blank, is_missing, parse_coordinate, plain_signs, plain_text
from .coordinate_systems import check_system
from .features import GEOMETRY, Location, location_of
from .geojson import check_crs, geojson_location, is_geojson, keys_beside_shape
from .header_units import unit_among, unit_words
from .headers import Candidates, Column, best_column, joined_words
from .nested import json_object
from .table import RawTable
from .units import UNIT_WORDS, Quantity, Unit, default_unit, unit_named
from .unread_keys import unread_keys_warnings

_DEGREES = {"d", "deg", "degree", "degrees", "度"}
_MINUTES = {"m", "min", "mins", "minute", "minutes", "分"}
_SECONDS = {"s", "sec", "secs", "second", "seconds", "秒"}
#: For each axis: its field, its name in messages, the field of its hemisphere, and the hemispheres.
_AXES = ("lat", "latitude", "north_south", "NS"), ("lon", "longitude", "east_west", "EW")
_NEGATIVE = re.compile(r"neg|minus|(?<!\w)-\s*[a-z]|[a-z]\s*-(?!\s*\w)|<\s*0", re.I)
_SRID = re.compile(r"srid=(\d+);", re.I)
#: Not WKT, but clear: `POINT (121.5E 25N)`.
_TYPED_POINT = re.compile(r"point ?z? ?\(+ ?([^ (),]+) +([^ (),]+) ?\)+", re.I)
_AREA_EDGE = re.compile(
    r"(min|max)(lat|latitude|lon|long|lng|longitude|x|y)"
    r"|(lat|latitude|lon|long|lng|longitude|x|y)(min|max)|north|south|east|west"
)


def is_area_edge(title: str) -> bool:
    return bool(_AREA_EDGE.fullmatch(joined_words(title)))


def describes_areas(titles: Sequence[str]) -> bool:
    """Whether a header has the four edges of a box."""
    return len(list(filter(is_area_edge, titles))) >= 4


def is_part(column: Column) -> bool:
    """Whether a header, such as `lat_min`, names only the minutes or seconds of a coordinate."""
    words = set(column.qualifiers)
    names_part = bool(words & (_MINUTES | _SECONDS) - {"s"})  # `lat_s` may mean south
    return column.rank == 0 and names_part and not words & _DEGREES


def _part_columns(candidates: Sequence[Column], titles: Sequence[str]) -> list[Column]:
    """The column of a coordinate; or those of its degrees, minutes and seconds."""
    minutes = [part for part in candidates if is_part(part) and _MINUTES & set(part.qualifiers)]
    seconds = [part for part in candidates if minutes and _SECONDS & set(part.qualifiers)]
    wholes = [part for part in candidates if part not in seconds and not is_part(part)]
    if minutes and len(wholes) > 1 and not wholes[0].is_named:  # a decimal beside its parts
        decimals = [part for part in wholes if not _DEGREES & set(part.qualifiers)]
        return [best_column(decimals or wholes)]
    parts = [best_column(wholes)]
    if describes_areas(titles):
        return parts
    names_degrees = _DEGREES & set(parts[0].qualifiers)  # as in `Lat Deg, Min, Sec`
    for words, own in (_MINUTES, minutes), (_SECONDS, seconds):
        following = parts[-1].at + 1
        if own:
            parts.append(best_column(own))
        elif names_degrees and following < len(titles) and joined_words(titles[following]) in words:
            parts.append(Column(0, following, parts[0].field, titles[following]))
        else:
            break
    return parts


def _header_side(column: Column, sides: str) -> str:
    """The side that a header gives to positive numbers, or "" if it names none."""
    named = {SIDES[word] for word in column.qualifiers if word in SIDES} & set(sides)
    if len(named) == 2:  # as in (+W/-E)
        far = sides[1] + r"(?:est|outh)?"
        is_flipped = re.search(rf"\+{far}\b|\b{far}(\+| pos)", column.remark, re.I)
        return sides[1] if is_flipped else ""
    if named and _NEGATIVE.search(column.remark):  # as in (west is negative)
        return sides.replace(named.pop(), "")
    return "".join(named)


def coordinate_unit(column: Column) -> Unit:
    """The unit of a coordinate. Its brackets may hold much else, such as `(WGS84)` or `(N/S)`."""
    words = [word for word in unit_words(column, Quantity.ANGLE) if word not in SIDES]
    if len(words) != 1 or words == ["min"] or words[0] not in UNIT_WORDS:
        words = [word for word in words if unit_named(word, Quantity.ANGLE)]
    return unit_among(words, column, Quantity.ANGLE) or default_unit(Quantity.ANGLE)


class _Axis:
    """Latitude or longitude: a column, or several, with perhaps one more for the hemisphere."""

    def __init__(self, name: str, sides: str, parts: list[Column], side: Column | None) -> None:
        self.name = name
        self._sides = sides
        self._parts = parts
        self._side = side
        self.columns = [*parts, side] if side else parts
        self._unit = coordinate_unit(parts[0])
        #: Whether the header says that south or west is positive.
        self._flipped = _header_side(parts[0], sides) == sides[1]

    def __str__(self) -> str:
        form = (self._unit.name, "degrees and minutes", "degrees, minutes and seconds")
        positive = self._sides[1] if self._flipped else self._sides[0]
        return f"{form[len(self._parts) - 1]}; positive is {positive}"

    def _parse(self, cells: Sequence[object]) -> tuple[float, str]:
        """Join a row's degrees, minutes, seconds and hemisphere, and parse them as one cell."""
        cell = cells[self._parts[0].at]
        if len(self.columns) > 1 and not is_blank(cell):
            parts = [cells[column.at] for column in self._parts]
            while is_blank(parts[-1]):
                parts.pop()
            texts = ["0" if is_blank(part) else plain_text(as_name(part)) for part in parts]
            if self._side and not is_blank(cells[self._side.at]):
                texts.append(str(cells[self._side.at]))
            cell = " ".join(texts)
        return parse_coordinate(self.name, cell, self._sides)

    def read(self, cells: Sequence[object]) -> float:
        value, side = self._parse(cells)
        value *= self._unit.size
        if not self._flipped:
            return value
        if not side:
            value = -value
        return value + 360 if -360 <= value < -180 else value

    def check_signs(self, table: RawTable) -> str | None:
        """Refuse minus signs under (W) or (S) if most cells have one, or else return a warning."""
        if not self._flipped:
            return None
        column = self._parts[0]
        cells = table.column(column.at)
        signs = [plain_text(cell).startswith("-") for cell in cells if not is_blank(cell)]
        if 2 * sum(signs) > len(signs):
            raise InputError(
                f"the {self.name}s have both a minus sign and, in the header {show(column.title)}, "
                f"{self._sides[1]}; take away one or the other"
            )
        if any(signs):
            return f"under {show(column.title)}, a minus sign is read as {self._sides[0]}"
        return None


def shape_in(cell: object) -> Location[object]:
    """The point or polygon that a cell holds, in WKT or in GeoJSON."""
    if (value := json_object(cell)) and is_geojson(value):
        check_crs(value)
        return geojson_location(json_object(value.get("geometry")) or value)
    if is_blank(cell):
        raise InputError("the coordinates are empty")
    text = plain_signs(str(cell)).strip()
    if system := _SRID.match(text):
        check_system(f"SRID {system[1]}")
        text = text[system.end() :]
    try:
        shape = shape_of_wkt(text)
    except InputError as error:
        if typed := _TYPED_POINT.fullmatch(text):
            return Location(typed[1], typed[2])
        raise InputError(f"{error}; or give latitude and longitude a column each") from None
    return location_of(shape)


class Positions:
    """Reads each row's place from a geometry, from two coordinates, or else from WKT.

    Columns that the user named go first. Where a named column of WKT is empty, the others count.
    """

    def __init__(self, table: RawTable, candidates: Candidates) -> None:
        self.axes: list[_Axis] = []
        #: The columns that hold a whole geometry, best first.
        self._shapes: list[Column] = []
        if _is_named(candidates, "wkt"):
            self._shapes.append(best_column(candidates["wkt"]))
        if not self._shapes or any(map(is_missing, table.column(self._shapes[0].at))):
            self._add_usual_columns(table, candidates)
        self.columns = self._shapes + [column for axis in self.axes for column in axis.columns]

    def _add_usual_columns(self, table: RawTable, candidates: Candidates) -> None:
        has_axes = has_coordinates(candidates)
        axes_are_named = has_axes and (_is_named(candidates, "lat") or _is_named(candidates, "lon"))
        if table.titles[0] == GEOMETRY and not axes_are_named:
            self._shapes.append(Column(0, 0, "position", GEOMETRY))
        elif has_axes:
            for field, name, side, sides in _AXES:
                marker = best_column(candidates[side]) if side in candidates else None
                parts = _part_columns(candidates[field], table.titles)
                self.axes.append(_Axis(name, sides, parts, marker))
        elif not self._shapes:
            self._shapes.append(best_column(candidates["wkt"]))

    def unread_keys(self, table: RawTable) -> Iterator[str]:
        """Warnings about what the GeoJSON in a cell holds beside its shape."""
        for column in self._shapes:
            objects = filter(None, map(json_object, table.column(column.at)))
            keys = (key for value in objects for key in keys_beside_shape(value))
            yield from unread_keys_warnings(keys, f"the shapes in {show(column.title)}")

    def read(self, cells: Sequence[object]) -> Location[float]:
        shapes = (cells[column.at] for column in self._shapes)
        cell = next((shape for shape in shapes if not is_missing(shape)), None)
        if cell is None and self.axes:
            lat, lon = (axis.read(cells) for axis in self.axes)
            return Location(lon, lat)
        written = cell if isinstance(cell, Location) else shape_in(cell)
        lat, _ = parse_coordinate("latitude", written.lat, "NS")
        lon, _ = parse_coordinate("longitude", written.lon, "EW")
        return Location(lon, lat, written.altitude_m, written.area)

    def is_valid(self, cells: Sequence[object]) -> bool:
        try:
            location = self.read(cells)
        except InputError:
            return False
        return abs(location.lat) <= 90 and -180 <= location.lon <= 360


def _is_named(candidates: Candidates, field: str) -> bool:
    return field in candidates and candidates[field][0].is_named


def has_coordinates(candidates: Candidates) -> bool:
    """Whether the latitude and the longitude each have a column of whole degrees."""
    axes = (candidates.get(field, ()) for field in ("lat", "lon"))
    return all(any(not is_part(column) for column in columns) for columns in axes)
