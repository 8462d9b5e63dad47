"""Tables of named places: which rows count, and what each is called."""

import re
from collections.abc import Mapping, Sequence

from ...errors import InputError, show
from ..files import PathLike
from . import spellings
from .cells import Numbers, as_name, blank, missing
from .features import GEOMETRY, Point
from .formats import open_table
from .headers import Column, Vocabulary, require_named, sole, unit_of
from .positions import Positions, describes_areas, has_coordinates, is_part
from .reading import Reading, row_numbers
from .table import Row, Table

#: The fields that any table of places has.
PLACE_SPELLINGS = {
    "id": spellings.ID,
    "lat": spellings.LATITUDE,
    "lon": spellings.LONGITUDE,
    "wkt": spellings.WKT,
    "altitude_m": spellings.ALTITUDE,
    "north_south": spellings.NORTH_SOUTH,
    "east_west": spellings.EAST_WEST,
}
_TOTALS = {"total", "totals", "grand total", "sum", "合計", "合计", "總計", "总计"}
_METRES = dict.fromkeys(("", "m", "metres", "meters", "masl", "米", "公尺"), 1.0)
_METRES |= {"km": 1000.0, "ft": 0.3048, "feet": 0.3048}


def open_places(
    path: PathLike,
    vocabulary: Vocabulary,
    named: Mapping[str, str],
    encoding: str | None,
    sheet: str | None,
) -> Table:
    def is_header(titles: Sequence[str]) -> bool:
        candidates = vocabulary.candidates(titles, named)
        if has_coordinates(candidates) or "wkt" in candidates and len(titles) > 1:
            return True
        if describes_areas(titles):
            raise InputError(
                "its columns are the edges of areas, and only points can be targets; "
                "add lat and lon columns with each area's centre"
            )
        return "wkt" in candidates and re.search("[,;\t|]", titles[0]) is None

    if table := open_table(path, is_header, encoding, sheet):
        return table
    raise InputError(
        "no header row with latitude and longitude columns was found; add one such as id,lat,lon, "
        "or name yours with --column lat=HEADER --column lon=HEADER, or --column wkt=HEADER"
    )


class Places:
    """The id, position and height of each row of a table."""

    def __init__(
        self,
        reading: Reading,
        vocabulary: Vocabulary,
        named: Mapping[str, str],
        decimal: str | None,
    ) -> None:
        self._reading, table = reading, reading.table
        own_titles = ["" if title == GEOMETRY else title for title in table.titles]
        self.candidates = vocabulary.candidates(own_titles, named)
        require_named(self.candidates, named)
        usual = vocabulary.candidates(own_titles)
        for field in {"lat", "lon"} & named.keys() & self.candidates.keys():
            chosen = self.candidates[field][0]  # its minutes and seconds still belong to it
            parts = [one for one in usual.get(field, []) if is_part(one) or "s" in one.qualifiers]
            self.candidates[field] += [one for one in parts if one.at != chosen.at]
        #: Columns that the user passed over by naming another.
        self._overruled = [one.at for field in named for one in usual.get(field, [])]
        self._positions = Positions(table, self.candidates)
        reading.use(self._positions.columns, "position", "a point")
        for axis in self._positions.axes:
            reading.use(axis.columns, axis.columns[0].field, axis)
            if doubt := axis.doubt(table):
                reading.warn(doubt)
        written = (cell for one in self._positions.columns for cell in table.column(one.at))
        self.numbers = Numbers(written, decimal)
        self.rows = self._rows_that_count()
        self._ids = self._id_columns()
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
            total = _is_total(row)
            if row.commented:
                reading.pass_over(row, "as a comment")
            elif (above or total) and not self._positions.valid(row.cells):
                reading.pass_over(row, "above the header" if above else "as a total")
            else:
                rows.append(row)
                if above or total and _is_total(row, self.candidates.get("id", [])[:1]):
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
        columns = sure + [one for one in guessed if self._tells_apart(one)]
        if guessed and not columns:
            self._reading.warn(
                f"the column {show(guessed[0].title)} has empty or repeated names, "
                "so the rows are numbered instead"
            )
        self._reading.use(columns[:1], "id")
        if columns and any(blank(row.cells[columns[0].at]) for row in self.rows):
            self._reading.use(columns[1:], "id", f"where {show(columns[0].title)} is empty")
        return columns

    def _tells_apart(self, column: Column) -> bool:
        cells = [row.cells[column.at] for row in self.rows]
        return len({as_name(cell) for cell in cells if not blank(cell)}) == len(cells)

    def _altitude_column(self) -> Column | None:
        """`Elevation` could be an angle, so it needs a unit of length."""
        columns = [
            one
            for one in self.candidates.get("altitude_m", [])
            if one.rank <= 0 or unit_of(one) and _metres(one)
        ]
        if not columns:
            return None
        column = sole(columns)
        if not _metres(column):
            raise InputError(f"the unit in {show(column.title)} is not known; use m, km or ft")
        self._reading.use([column], "altitude_m", f"{_metres(column):g} m a unit")
        return column

    def accounted_for(self) -> list[int]:
        """The unused columns that were overruled, or only repeat a geometry's position."""
        fields = ("lat", "lon") if not self._positions.axes else ("wkt",)
        copies = [one.at for field in fields for one in self.candidates.get(field, [])]
        return self._overruled + copies

    def id(self, row: Row, prefix: str) -> str:
        if not self._ids:
            name = f"{prefix}{len(self._first_row) + 1}"
        elif cells := [row.cells[one.at] for one in self._ids if not blank(row.cells[one.at])]:
            name = as_name(cells[0])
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
        height, scale = point.altitude_m, 1.0
        if self._altitude and not missing(row.cells[self._altitude.at]):
            height, scale = row.cells[self._altitude.at], _metres(self._altitude)
        altitude_m = 0.0 if missing(height) else scale * self.numbers.number("altitude", height)
        return point._replace(altitude_m=altitude_m)


def _metres(column: Column) -> float:
    """The length of the unit in a header; 0 if it is not known."""
    sea = {"a", "s", "l", "asl", "amsl", "msl", "above", "sea", "level", "in", "wgs84"}
    return _METRES.get("".join(word for word in column.qualifiers if word not in sea), 0.0)


def _is_total(row: Row, columns: Sequence[Column] | None = None) -> bool:
    """Whether its first filled cell, or that of these columns, says so."""
    cells = row.cells if columns is None else [row.cells[one.at] for one in columns]
    first = next((cell for cell in cells if not blank(cell)), "")
    return isinstance(first, str) and first.strip().lower() in _TOTALS
