"""Tables of named places: which rows count, and what each is called."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...errors import InputError, show
from . import spellings
from .cells import as_name, blank, missing
from .features import GEOMETRY, Point
from .header_units import states_unit
from .headers import Column, sole
from .kinds import Field, Holds, Kind
from .names import Names
from .positions import Positions, describes_areas, has_coordinates, is_part
from .reading import Reading, is_total, row_numbers
from .table import Row
from .units import Quantity


def _of_position(headers: Sequence[str], holds: Holds = Holds.TEXT) -> Field:
    return Field(holds, headers, hint="a coordinate", is_plain=False)


#: The fields that any table of places has.
PLACE_FIELDS = {
    "id": Field(Holds.NAME, spellings.ID, "the rows are numbered", is_plain=False),
    "lat": _of_position(spellings.LATITUDE, Holds.COORDINATE),
    "lon": _of_position(spellings.LONGITUDE, Holds.COORDINATE),
    "wkt": Field(Holds.TEXT, spellings.WKT, is_plain=False),
    "altitude_m": _of_position(spellings.ALTITUDE, Holds.LENGTH),
    "north_south": Field(Holds.TEXT, spellings.NORTH_SOUTH, is_plain=False),
    "east_west": Field(Holds.TEXT, spellings.EAST_WEST, is_plain=False),
}


@dataclass(frozen=True, kw_only=True)
class PlaceKind(Kind):
    needs: Sequence[Sequence[str]] = ("lat",), ("lon",)
    example: str = "id,lat,lon"

    def is_header(self, titles: Sequence[str], named: Mapping[str, str]) -> bool:
        candidates = self.candidates(titles, named)
        if GEOMETRY in titles or has_coordinates(candidates):
            return True
        if "wkt" in candidates and len(titles) > 1:
            return True
        if describes_areas(titles):
            raise InputError(
                "its columns are the edges of areas; add a wkt column with each one's POLYGON, "
                "or lat and lon columns with its centre"
            )
        return "wkt" in candidates and re.search("[,;\t|]", titles[0]) is None

    def no_header(self, nearest: Sequence[str], named: Mapping[str, str]) -> InputError:
        if len(self.lacking(nearest, named)) == 1:
            return super().no_header(nearest, named)
        return InputError(
            "no header row with latitude and longitude columns was found; add one such as "
            f"{self.example}, or name yours with --column lat=HEADER --column lon=HEADER, "
            "or --column wkt=HEADER"
        )


class Places:
    """The id, position and height of each row of a table."""

    def __init__(self, reading: Reading) -> None:
        self._reading, table = reading, reading.table
        self.candidates, named, usual = reading.candidates, reading.named, reading.usual
        for field in {"lat", "lon"} & named.keys() & self.candidates.keys():
            chosen = self.candidates[field][0]  # its minutes and seconds still belong to it
            parts = [one for one in usual.get(field, []) if is_part(one) or "s" in one.qualifiers]
            self.candidates[field] += [one for one in parts if one.at != chosen.at]
        self._positions = Positions(table, self.candidates)
        reading.use(self._positions.columns, "position", "a point")
        for axis in self._positions.axes:
            reading.use(axis.columns, axis.columns[0].field, axis)
            if doubt := axis.doubt(table):
                reading.warn(doubt)
        for warning in self._positions.unread_keys(table):
            reading.warn(warning)
        copies = ("wkt",) if self._positions.axes else ("lat", "lon")
        reading.accounted_for |= {c.at for name in copies for c in self.candidates.get(name, [])}
        self.rows = self._rows_that_count()
        self._is_layer = table.titles[0] == GEOMETRY
        self._ids = self._id_columns()
        for column in self._ids[:1]:
            reading.names["id"] = Names(map(as_name, table.column(column.at)))
        self._warn_of_nameless_features()
        self._altitude = self._altitude_column()
        self._first_row: dict[str, int] = {}

    def _rows_that_count(self) -> list[Row]:
        """A row with valid coordinates always counts, unless it is commented out."""
        reading, table = self._reading, self._reading.table
        placed = [row for row in table.rows if row.commented and self._positions.valid(row.cells)]
        numbered = [row for row in placed if re.match(r"\s*#\d", str(row.cells[0]))]
        if placed and all(row.commented for row in table.rows):
            reading.warn("every row begins with #, so that is read as a part of the id")
            return placed
        if numbered:
            reading.warn(
                f"row {row_numbers(numbered)} is read as commented out; "
                "if # is a part of its id, put that id in quotation marks in a CSV file"
            )
        rows = []
        for row in (*table.above, *table.rows):
            above = row.number < table.rows[0].number if table.rows else True
            total = is_total(row)
            if row.commented:
                reading.pass_over(row, "as a comment")
            elif (above or total) and not self._positions.valid(row.cells):
                reading.pass_over(row, "above the header" if above else "as a total")
            else:
                rows.append(row)
                if above or total and is_total(row, self.candidates.get("id", [])[:1]):
                    what = "stands above the header" if above else "may be a total"
                    reading.warn(f"row {row.number} {what}, but has coordinates, so it is read")
        return rows

    def _id_columns(self) -> list[Column]:
        """The best one, then those that stand in where it is empty."""
        columns = self.candidates.get("id", [])
        if columns and columns[0].rank <= 0:
            sole(columns)
        sure = [one for one in columns if one.rank < len(spellings.ID)]
        guessed = [one for one in columns if one not in sure]
        if self._is_layer and "id" not in self._reading.named:
            sure = self._from_first_unique(sure)
        columns = sure + [one for one in guessed if self._tells_apart(one)]
        if guessed and not columns:
            self._reading.warn(
                f"the column {show(guessed[0].title)} has empty or repeated names, "
                "so the rows are numbered instead"
            )
            self._reading.settled.add("id")
        self._reading.use(columns[:1], "id")
        if columns and any(blank(row.cells[columns[0].at]) for row in self.rows):
            self._reading.use(columns[1:], "id", f"where {show(columns[0].title)} is empty")
        return columns

    def _from_first_unique(self, columns: list[Column]) -> list[Column]:
        """GIS layers often have an `id` such as 0 or -99 in many features, beside their names."""
        if not columns or not self._repeats(columns[0]):
            return columns
        unique = [one for one in columns if self._tells_apart(one)]
        if unique:
            self._reading.warn(
                f"the column {show(columns[0].title)} has repeated values, "
                f"so {show(unique[0].title)} is read as the id"
            )
        return unique or columns

    def _warn_of_nameless_features(self) -> None:
        if not self._is_layer or not self._ids:
            return
        if nameless := [row for row in self.rows if not self._names_in(row)]:
            word = self._reading.table.row_word
            self._reading.warn(f"{word} {row_numbers(nameless)} has no name, and is numbered")

    def _names_in(self, row: Row) -> list[str]:
        cells = (row.cells[one.at] for one in self._ids)
        return [as_name(cell) for cell in cells if not blank(cell)]

    def _repeats(self, column: Column) -> bool:
        cells = (row.cells[column.at] for row in self.rows)
        names = [as_name(cell) for cell in cells if not blank(cell)]
        return len(set(names)) < len(names)

    def _tells_apart(self, column: Column) -> bool:
        has_gaps = any(blank(row.cells[column.at]) for row in self.rows)
        return not has_gaps and not self._repeats(column)

    def _altitude_column(self) -> Column | None:
        """`Elevation` could be an angle, so it needs a unit of length."""
        columns = [
            one
            for one in self.candidates.get("altitude_m", [])
            if one.rank <= 0 or states_unit(one, Quantity.LENGTH)
        ]
        if not columns:
            return None
        column = sole(columns)
        self._reading.use([column], "altitude_m", self._reading.unit_name(column))
        return column

    def id(self, row: Row, prefix: str) -> str:
        if names := self._names_in(row):
            name = names[0]
        elif self._is_layer or not self._ids:
            name = f"{prefix}{len(self._first_row) + 1}"
        else:
            raise InputError("the id is empty")
        if (first := self._first_row.setdefault(name, row.number)) != row.number:
            raise InputError(
                f"duplicate id {show(name)}, first in {self._reading.table.row_word} {first}; "
                "name another column with --column id=HEADER, or number the rows with --column id="
            )
        return name

    def point(self, row: Row) -> Point:
        """A height in a column of its own goes before the geometry's."""
        point = self._positions.read(row.cells)
        if self._altitude and not missing(row.cells[self._altitude.at]):
            return point._replace(altitude_m=self._reading.value_in(row, self._altitude))
        if missing(point.altitude_m):
            return point._replace(altitude_m=0.0)
        height_m = self._reading.numbers.number("altitude", point.altitude_m)
        return point._replace(altitude_m=float(height_m))
