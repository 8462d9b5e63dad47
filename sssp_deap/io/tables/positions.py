"""The columns that say where a place is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...errors import InputError, show
from ...geometry.areas import shape_of_wkt
from .cells import SIDES, as_name, blank, coordinate, missing, plain_signs, tidy
from .coordinate_systems import check_system
from .features import GEOMETRY, Point, point_of
from .geojson import check_crs, geojson_point, is_geojson, keys_beside_shape
from .header_units import unit_among, unit_words
from .headers import Column, sole, words_of
from .nested import json_object
from .table import Table
from .units import UNIT_WORDS, Quantity, Unit, own_unit, unit_named
from .unread_keys import unread_keys_warnings

_DEGREES = {"d", "deg", "degree", "degrees", "度"}
_MINUTES = {"m", "min", "mins", "minute", "minutes", "分"}
_SECONDS = {"s", "sec", "secs", "second", "seconds", "秒"}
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
    return bool(_AREA_EDGE.fullmatch("".join(words_of(title))))


def describes_areas(titles: Sequence[str]) -> bool:
    """Whether a header has the four edges of a box."""
    return len(list(filter(is_area_edge, titles))) >= 4


def is_part(column: Column) -> bool:
    """Whether a header such as `lat_min` cannot be a whole coordinate."""
    words = set(column.qualifiers)
    return column.rank == 0 and not words & _DEGREES and bool(words & (_MINUTES | _SECONDS - {"s"}))


def _parts(candidates: Sequence[Column], titles: Sequence[str]) -> list[Column]:
    """The column of a coordinate; or those of its degrees, minutes and seconds."""
    minutes = [one for one in candidates if is_part(one) and _MINUTES & set(one.qualifiers)]
    seconds = [one for one in candidates if minutes and _SECONDS & set(one.qualifiers)]
    wholes = [one for one in candidates if one not in seconds and not is_part(one)]
    if minutes and len(wholes) > 1 and wholes[0].rank >= 0:  # the decimal stands beside its parts
        return [sole([one for one in wholes if not _DEGREES & set(one.qualifiers)] or wholes)]
    parts = [sole(wholes)]
    if describes_areas(titles):
        return parts
    for words, own in (_MINUTES, minutes), (_SECONDS, seconds):
        following = parts[-1].at + 1
        if own:
            parts.append(sole(own))
        elif following < len(titles) and _is_bare(titles[following], words, parts):
            parts.append(Column(0, following, parts[0].field, titles[following]))
        else:
            break
    return parts


def _is_bare(title: str, words: set[str], parts: list[Column]) -> bool:
    """Whether `title` is the `Min` of `Lat Deg, Min, Sec`."""
    return bool(_DEGREES & set(parts[0].qualifiers)) and "".join(words_of(title)) in words


def _header_side(column: Column, sides: str) -> str:
    """The side that a header gives to positive numbers, or "" if it names none."""
    named = {SIDES[word] for word in column.qualifiers if word in SIDES} & set(sides)
    if len(named) == 2:  # as in (+W/-E)
        far = sides[1] + r"(?:est|outh)?"
        return sides[1] * bool(re.search(rf"\+{far}\b|\b{far}(\+| pos)", column.remark, re.I))
    if named and _NEGATIVE.search(column.remark):  # as in (west is negative)
        return sides.replace(named.pop(), "")
    return "".join(named)


def coordinate_unit(column: Column) -> Unit:
    """Its brackets may hold much else, as in `(WGS84)`, `(N/S)` and `(deg min sec)`."""
    words = [word for word in unit_words(column, Quantity.ANGLE) if word not in SIDES]
    if len(words) != 1 or words == ["min"] or words[0] not in UNIT_WORDS:
        words = [word for word in words if unit_named(word, Quantity.ANGLE)]
    return unit_among(words, column, Quantity.ANGLE) or own_unit(Quantity.ANGLE)


class _Axis:
    """Latitude or longitude: a column, or several, with perhaps one more for the hemisphere."""

    def __init__(self, name: str, sides: str, parts: list[Column], side: Column | None) -> None:
        self.name, self._sides, self._parts, self._side = name, sides, parts, side
        self.columns = [*parts, side] if side else parts
        self._unit = coordinate_unit(parts[0])
        self._flipped = _header_side(parts[0], sides) == sides[1]

    def __str__(self) -> str:
        form = (self._unit.name, "degrees and minutes", "degrees, minutes and seconds")
        unit = form[len(self._parts) - 1]
        return f"{unit}; positive is {self._sides[self._flipped]}"

    def _written(self, cells: Sequence[Any]) -> tuple[float, str]:
        cell = cells[self._parts[0].at]
        if len(self.columns) > 1 and not blank(cell):
            parts = [cells[one.at] for one in self._parts]
            while blank(parts[-1]):
                parts.pop()
            texts = ["0" if blank(part) else tidy(as_name(part)) for part in parts]
            if self._side and not blank(cells[self._side.at]):
                texts.append(str(cells[self._side.at]))
            cell = " ".join(texts)
        return coordinate(self.name, cell, self._sides)

    def read(self, cells: Sequence[Any]) -> float:
        value, side = self._written(cells)
        value *= self._unit.size
        value = -value if self._flipped and not side else value
        return value + 360 if self._flipped and -360 <= value < -180 else value

    def doubt(self, table: Table) -> str | None:
        """Minus signs under (W) or (S) are refused if most have one, and else remarked on."""
        if not self._flipped:
            return None
        column = self._parts[0]
        signs = [tidy(cell).startswith("-") for cell in table.column(column.at) if not blank(cell)]
        if 2 * sum(signs) > len(signs):
            raise InputError(
                f"the {self.name}s have both a minus sign and, in the header {show(column.title)}, "
                f"{self._sides[1]}; take away one or the other"
            )
        if any(signs):
            return f"under {show(column.title)}, a minus sign is read as {self._sides[0]}"
        return None


def shape_in(cell: object) -> Point:
    """The point or polygon that a cell holds, in WKT or in GeoJSON."""
    if (value := json_object(cell)) and is_geojson(value):
        check_crs(value)
        return geojson_point(json_object(value.get("geometry")) or value)
    if blank(cell):
        raise InputError("the coordinates are empty")
    text = plain_signs(str(cell)).strip()
    if system := _SRID.match(text):
        check_system(f"SRID {system[1]}")
        text = text[system.end() :]
    try:
        shape = shape_of_wkt(text)
    except InputError as error:
        if typed := _TYPED_POINT.fullmatch(text):
            return Point(typed[1], typed[2])
        raise InputError(f"{error}; or give latitude and longitude a column each") from None
    return point_of(shape)


class Positions:
    """Reads each row's place from a geometry, from two coordinates, or else from WKT.

    Columns that the user named go first. Where a named column of WKT is empty, the others count.
    """

    def __init__(self, table: Table, candidates: Mapping[str, list[Column]]) -> None:
        self.axes: list[_Axis] = []
        #: Those that hold a whole place, best first.
        self._shapes: list[Column] = []
        if _is_named(candidates, "wkt"):
            self._shapes.append(sole(candidates["wkt"]))
        if not self._shapes or any(map(missing, table.column(self._shapes[0].at))):
            self._take_usual_columns(table, candidates)
        self.columns = self._shapes + [column for axis in self.axes for column in axis.columns]

    def _take_usual_columns(self, table: Table, candidates: Mapping[str, list[Column]]) -> None:
        has_axes = has_coordinates(candidates)
        axes_are_named = has_axes and (_is_named(candidates, "lat") or _is_named(candidates, "lon"))
        if table.titles[0] == GEOMETRY and not axes_are_named:
            self._shapes.append(Column(0, 0, "position", GEOMETRY))
        elif has_axes:
            for field, name, side, sides in _AXES:
                marker = sole(candidates[side]) if side in candidates else None
                parts = _parts(candidates[field], table.titles)
                self.axes.append(_Axis(name, sides, parts, marker))
        elif not self._shapes:
            self._shapes.append(sole(candidates["wkt"]))

    def unread_keys(self, table: Table) -> Iterator[str]:
        """Warnings about what the GeoJSON in a cell holds beside its shape."""
        for column in self._shapes:
            objects = filter(None, map(json_object, table.column(column.at)))
            keys = (key for value in objects for key in keys_beside_shape(value))
            yield from unread_keys_warnings(keys, f"the shapes in {show(column.title)}")

    def read(self, cells: Sequence[Any]) -> Point:
        cell = next((cells[one.at] for one in self._shapes if not missing(cells[one.at])), None)
        if cell is None and self.axes:
            lat, lon = (axis.read(cells) for axis in self.axes)
            return Point(lon, lat)
        point = cell if isinstance(cell, Point) else shape_in(cell)
        lat = coordinate("latitude", point.lat, "NS")[0]
        return point._replace(lon=coordinate("longitude", point.lon, "EW")[0], lat=lat)

    def valid(self, cells: Sequence[Any]) -> bool:
        try:
            point = self.read(cells)
        except InputError:
            return False
        return abs(point.lat) <= 90 and -180 <= point.lon <= 360


def _is_named(candidates: Mapping[str, list[Column]], field: str) -> bool:
    return field in candidates and candidates[field][0].rank < 0


def has_coordinates(candidates: Mapping[str, list[Column]]) -> bool:
    return all(not all(map(is_part, candidates.get(field, ()))) for field in ("lat", "lon"))
