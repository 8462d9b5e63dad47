"""Tables of named places: which rows count, and what each is called."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import filterfalse

from ...errors import InputError, show
from . import spellings
from .cells import NameIndex, as_name, is_blank, is_missing
from .features import GEOMETRY, Location
from .header_units import states_unit
from .headers import Column, best_column
from .kinds import Field, Holds, TableKind
from .positions import Positions, describes_areas, has_coordinates, is_part
from .reading import TableReader, is_total, row_numbers
from .table import Row
from .units import Quantity

_field = partial(Field, is_automatic=False)
#: The fields that any table of places has.
PLACE_FIELDS = {
    "id": _field(Holds.NAME, spellings.ID, "the rows are numbered"),
    "lat": _field(Holds.COORDINATE, spellings.LATITUDE, hint="a coordinate"),
    "lon": _field(Holds.COORDINATE, spellings.LONGITUDE, hint="a coordinate"),
    "wkt": _field(Holds.TEXT, spellings.WKT),
    "altitude_m": _field(Holds.LENGTH, spellings.ALTITUDE, hint="a coordinate"),
    "north_south": _field(Holds.TEXT, spellings.NORTH_SOUTH),
    "east_west": _field(Holds.TEXT, spellings.EAST_WEST),
}


@dataclass(frozen=True, kw_only=True)
class PlaceKind(TableKind):
    """A kind of table whose rows need a position: two coordinates, WKT or a geometry."""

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
    """Reads the id, the position and the height of each row of a table."""

    def __init__(self, reader: TableReader) -> None:
        self._reader = reader
        self._candidates = reader.candidates
        table = reader.table
        self._positions = self._choose_positions()
        #: The rows that hold places.
        self.rows = self._data_rows()
        self._is_layer = table.titles[0] == GEOMETRY
        self._ids = self._id_columns()
        if self._ids:
            reader.names["id"] = NameIndex(map(as_name, table.column(self._ids[0].at)))
            if self._is_layer and (nameless := list(filterfalse(self._names_in, self.rows))):
                rows = row_numbers(nameless)
                reader.warn(f"{table.row_word} {rows} has no name, and is numbered")
        self._altitude = self._altitude_column()
        #: The number of the row that has each id.
        self._first_row: dict[str, int] = {}

    def _choose_positions(self) -> Positions:
        reader = self._reader
        for field in {"lat", "lon"} & reader.named.keys() & self._candidates.keys():
            # A coordinate that the user named keeps its columns of minutes and seconds.
            chosen = self._candidates[field][0]
            self._candidates[field] += [
                column
                for column in reader.usual_candidates.get(field, [])
                if column.at != chosen.at and (is_part(column) or "s" in column.qualifiers)
            ]
        positions = Positions(reader.table, self._candidates)
        reader.use(positions.columns, "position", "a point")
        for axis in positions.axes:
            reader.use(axis.columns, axis.columns[0].field, axis)
            if warning := axis.check_signs(reader.table):
                reader.warn(warning)
        for warning in positions.unread_keys(reader.table):
            reader.warn(warning)
        # The position in its other form is a copy, and needs no warning.
        copies = ("wkt",) if positions.axes else ("lat", "lon")
        for field in copies:
            reader.accounted_for |= {column.at for column in self._candidates.get(field, [])}
        return positions

    def _data_rows(self) -> list[Row]:
        """A row with valid coordinates always counts, unless it is commented out."""
        reader = self._reader
        table = reader.table
        is_placed = self._positions.is_valid
        placed = [row for row in table.rows if row.commented and is_placed(row.cells)]
        numbered = [row for row in placed if re.match(r"\s*#\d", str(row.cells[0]))]
        if placed and all(row.commented for row in table.rows):
            reader.warn("every row begins with #, so that is read as a part of the id")
            return placed
        if numbered:
            reader.warn(
                f"row {row_numbers(numbered)} is read as commented out; "
                "if # is a part of its id, put that id in quotation marks in a CSV file"
            )
        rows = []
        for row in (*table.above, *table.rows):
            above = row.number < table.rows[0].number if table.rows else True
            total = is_total(row)
            if row.commented:
                reader.pass_over(row, "as a comment")
            elif (above or total) and not is_placed(row.cells):
                reader.pass_over(row, "above the header" if above else "as a total")
            else:
                rows.append(row)
                if above or (total and is_total(row, self._candidates.get("id", [])[:1])):
                    what = "stands above the header" if above else "may be a total"
                    reader.warn(f"row {row.number} {what}, but has coordinates, so it is read")
        return rows

    def _id_columns(self) -> list[Column]:
        """The best column of ids, and then those that stand in where it is empty."""
        columns = self._candidates.get("id", [])
        if columns and columns[0].rank <= 0:
            best_column(columns)  # refuses two that are equally good
        listed = [column for column in columns if column.rank < len(spellings.ID)]
        guessed = [column for column in columns if column not in listed]
        if self._is_layer and "id" not in self._reader.named:
            listed = self._prefer_unique(listed)
        columns = listed + [column for column in guessed if self._is_unique(column)]
        if guessed and not columns:
            self._reader.warn(
                f"the column {show(guessed[0].title)} has empty or repeated names, "
                "so the rows are numbered instead"
            )
            self._reader.accepted_defaults.add("id")
        self._reader.use(columns[:1], "id")
        if columns and any(is_blank(row.cells[columns[0].at]) for row in self.rows):
            self._reader.use(columns[1:], "id", f"where {show(columns[0].title)} is empty")
        return columns

    def _prefer_unique(self, columns: list[Column]) -> list[Column]:
        """GIS layers often have an `id` such as 0 or -99 in many features, beside their names."""
        if not columns or not self._repeats(columns[0]):
            return columns
        unique = [column for column in columns if self._is_unique(column)]
        if unique:
            self._reader.warn(
                f"the column {show(columns[0].title)} has repeated values, "
                f"so {show(unique[0].title)} is read as the id"
            )
        return unique or columns

    def _names_in(self, row: Row) -> list[str]:
        cells = (row.cells[column.at] for column in self._ids)
        return [as_name(cell) for cell in cells if not is_blank(cell)]

    def _repeats(self, column: Column) -> bool:
        cells = (row.cells[column.at] for row in self.rows)
        names = [as_name(cell) for cell in cells if not is_blank(cell)]
        return len(set(names)) < len(names)

    def _is_unique(self, column: Column) -> bool:
        has_gaps = any(is_blank(row.cells[column.at]) for row in self.rows)
        return not has_gaps and not self._repeats(column)

    def _altitude_column(self) -> Column | None:
        """The column of heights. `Elevation` could be an angle, so it needs a unit of length."""
        columns = [
            column
            for column in self._candidates.get("altitude_m", [])
            if column.rank <= 0 or states_unit(column, Quantity.LENGTH)
        ]
        if not columns:
            return None
        column = best_column(columns)
        self._reader.use([column], "altitude_m", self._reader.unit_name(column))
        return column

    def claim_id(self, row: Row, prefix: str) -> str:
        """A row's id, or else its number after `prefix`. An id that was claimed is refused."""
        if names := self._names_in(row):
            name = names[0]
        elif self._is_layer or not self._ids:
            name = f"{prefix}{len(self._first_row) + 1}"
        else:
            raise InputError("the id is empty")
        if (first := self._first_row.setdefault(name, row.number)) != row.number:
            raise InputError(
                f"duplicate id {show(name)}, first in {self._reader.table.row_word} {first}; "
                "name another column with --column id=HEADER, or number the rows with --column id="
            )
        return name

    def location(self, row: Row) -> Location[float]:
        return self._positions.read(row.cells)

    def altitude_m(self, row: Row, location: Location[float]) -> float:
        """A height in a column of its own goes before the geometry's."""
        if self._altitude and not is_missing(row.cells[self._altitude.at]):
            return self._reader.value(row, self._altitude)
        if is_missing(location.altitude_m):
            return 0.0
        return float(self._reader.numbers.number("altitude", location.altitude_m))
