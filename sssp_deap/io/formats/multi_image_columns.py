"""The columns by which a target asks for more than one image.

A file may use their headers for something else, so each is read only if its contents fit.
"""

from collections import defaultdict

from ...errors import InputError, show
from ..tables import spellings
from ..tables.cells import as_name, is_missing
from ..tables.header_units import header_unit, unit_words
from ..tables.headers import Column, best_column
from ..tables.kinds import Field, Holds
from ..tables.numbers import states_own_unit
from ..tables.reading import TableReader, row_numbers
from ..tables.reversals import reversal
from ..tables.table import Row
from ..tables.units import Quantity

MULTI_IMAGE_FIELDS = {
    "stereo": Field(Holds.TEXT, spellings.STEREO, is_automatic=False),
    "visits": Field(Holds.NUMBER, spellings.VISITS, is_automatic=False),
    "spacing_s": Field(Holds.SECONDS, spellings.SPACING, is_automatic=False),
}
_ANSWERS = dict.fromkeys(spellings.YES.split(), True) | dict.fromkeys(spellings.NO.split(), False)


class MultiImageColumns:
    """Chooses the columns of stereo, visits and spacing, and reads each row's request from them."""

    def __init__(self, reader: TableReader, rows: list[Row]) -> None:
        self._reader = reader
        self.stereo = self._stereo_column(rows)
        #: The columns of visits and of spacings. Each counts only beside the other.
        self.counts = reader.candidates.get("visits", [])
        self.spacings = self._spacing_columns()
        self._visits_and_spacing = self._visit_columns()
        #: The rows that are read as one visit though they say otherwise, by what they say.
        self._single_visits: dict[str, list[Row]] = defaultdict(list)

    def pass_over(self, column: Column, why: str) -> None:
        self._reader.accounted_for.add(column.at)
        self._reader.warn(f"the column {show(column.title)} is passed over: {why}")

    def _columns_for(self, field: str) -> list[Column]:
        """A field's candidates, less any such as `Spacing (max)` that the user did not name."""
        columns = []
        for column in self._reader.candidates.get(field, []):
            if not column.is_named and (why := reversal(column.title, field)):
                self.pass_over(column, why)
            else:
                columns.append(column)
        return columns

    def _stereo_column(self, rows: list[Row]) -> Column | None:
        fitting = []
        for column in self._columns_for("stereo"):
            cells = (row.cells[column.at] for row in rows)
            odd = [cell for cell in cells if not is_missing(cell) and yes_or_no(cell) is None]
            if odd:
                self.pass_over(column, f"{show(odd[0])} is not true, yes, 1, false, no or 0")
            else:
                fitting.append(column)
        self._reader.use(fitting[:1], "stereo")
        return best_column(fitting) if fitting else None

    def _spacing_columns(self) -> list[Column]:
        """`Spacing (km)` may be a grid's. It is passed over, or refused if the user named it."""
        in_time = []
        for column in self._columns_for("spacing_s"):
            try:
                require_spacing_in_time(self._reader, column)
                in_time.append(column)
            except InputError as error:
                if column.is_named:
                    raise
                self.pass_over(column, str(error))
        return in_time

    def _visit_columns(self) -> tuple[Column, Column] | None:
        if not self.counts or not self.spacings:
            return None
        reader = self._reader
        count = best_column(self.counts)
        spacing = best_column(self.spacings)
        header_unit(count, Quantity.NUMBER)  # refuses a count that has a unit
        reader.use([count], "visits")
        reader.use([spacing], "spacing_s", reader.unit_name(spacing))
        if lacks_unit(reader, spacing):
            reader.warn(f"{show(spacing.title)} names no unit, so its numbers are seconds")
        return count, spacing

    def keywords_of(self, row: Row) -> dict[str, float]:
        """What a row asks beyond one image, as keywords of a Target."""
        keywords: dict[str, float] = {}
        if self.stereo and yes_or_no(row.cells[self.stereo.at]):
            keywords["stereo"] = True
        if not self._visits_and_spacing:
            return keywords
        count, spacing = self._visits_and_spacing
        visits = self._reader.value(row, count)
        if visits == 0:
            self._single_visits["0 visits"].append(row)
        elif visits not in (None, 1):
            if (spacing_s := self._reader.value(row, spacing)) is not None:
                return keywords | {"visits": visits, "spacing_s": spacing_s}
            self._single_visits["visits with no spacing"].append(row)
        return keywords

    def warn_of_single_visits(self) -> None:
        for what, rows in self._single_visits.items():
            place = f"{self._reader.table.row_word} {row_numbers(rows)}"
            self._reader.warn(f"{place}: {what} are read as one visit")


def yes_or_no(cell: object) -> bool | None:
    """A cell as yes or no; None if it says neither."""
    return _ANSWERS.get(as_name(cell).lower())


def require_spacing_in_time(reader: TableReader, column: Column) -> None:
    if unit_words(column, Quantity.TIME) == ["m"]:
        raise InputError(f"the m in {show(column.title)} could be metres; for minutes, write min")
    reader.unit_name(column)  # refuses a unit that is not one of time


def lacks_unit(reader: TableReader, column: Column) -> bool:
    """Whether a column has lengths of time for which neither header nor cell states a unit."""
    cells = reader.table.filled_cells(column.at)
    return not unit_words(column, Quantity.TIME) and not all(map(states_own_unit, cells))
