"""The columns by which a target asks for more than one image.

A file may use their headers for something else, so each is read only if its contents fit.
"""

from ...errors import InputError, show
from ..tables import spellings
from ..tables.cells import as_name, missing
from ..tables.header_units import header_unit, unit_words
from ..tables.headers import Column, sole
from ..tables.kinds import Field, Holds
from ..tables.numbers import states_own_unit
from ..tables.reading import Reading, row_numbers
from ..tables.reversals import reversal
from ..tables.table import Row
from ..tables.units import Quantity

WISH_FIELDS = {
    "stereo": Field(Holds.TEXT, spellings.STEREO, is_plain=False),
    "visits": Field(Holds.NUMBER, spellings.VISITS, is_plain=False),
    "spacing_s": Field(Holds.SECONDS, spellings.SPACING, is_plain=False),
}
_ANSWERS = dict.fromkeys(spellings.YES.split(), True) | dict.fromkeys(spellings.NO.split(), False)


class Wishes:
    def __init__(self, reading: Reading, rows: list[Row]) -> None:
        self._reading, self._rows = reading, rows
        self.stereo = self._stereo_column()
        #: The columns of visits and of spacings. Each counts only beside the other.
        self.counts = reading.candidates.get("visits", [])
        self.spacings = list(filter(self._is_a_time, self._columns_for("spacing_s")))
        self._visits_and_spacing = self._visit_columns()
        #: The rows that are read as one visit though they say otherwise, by what they say.
        self._single_visits: dict[str, list[Row]] = {}

    def pass_over(self, column: Column, why: str) -> None:
        self._reading.accounted_for.add(column.at)
        self._reading.warn(f"the column {show(column.title)} is passed over: {why}")

    def _columns_for(self, field: str) -> list[Column]:
        """Its candidates, less any such as `Spacing (max)` that the user did not name."""
        columns = []
        for column in self._reading.candidates.get(field, []):
            if column.rank >= 0 and (why := reversal(column.title, field)):
                self.pass_over(column, why)
            else:
                columns.append(column)
        return columns

    def _stereo_column(self) -> Column | None:
        fitting = []
        for column in self._columns_for("stereo"):
            cells = (row.cells[column.at] for row in self._rows)
            odd = [cell for cell in cells if not missing(cell) and answer(cell) is None]
            if odd:
                self.pass_over(column, f"{show(odd[0])} is not true, yes, 1, false, no or 0")
            else:
                fitting.append(column)
        self._reading.use(fitting[:1], "stereo")
        return sole(fitting) if fitting else None

    def _is_a_time(self, column: Column) -> bool:
        """`Spacing (km)` is of a grid. It is refused only if the user named it."""
        try:
            require_spacing_in_time(self._reading, column)
        except InputError as error:
            if column.rank < 0:
                raise
            self.pass_over(column, str(error))
            return False
        return True

    def _visit_columns(self) -> tuple[Column, Column] | None:
        if not self.counts or not self.spacings:
            return None
        reading, count, spacing = self._reading, sole(self.counts), sole(self.spacings)
        header_unit(count, Quantity.NUMBER)
        reading.use([count], "visits")
        reading.use([spacing], "spacing_s", reading.unit_name(spacing))
        if lacks_unit(reading, spacing):
            reading.warn(f"{show(spacing.title)} names no unit, so its numbers are seconds")
        return count, spacing

    def of(self, row: Row) -> dict[str, float]:
        """As keywords of a Target."""
        wishes: dict[str, float] = {}
        if self.stereo and answer(row.cells[self.stereo.at]):
            wishes["stereo"] = True
        if self._visits_and_spacing:
            wishes |= self._visits_of(row, *self._visits_and_spacing)
        return wishes

    def _visits_of(self, row: Row, count: Column, spacing: Column) -> dict[str, float]:
        visits = self._reading.value_in(row, count)
        if visits in (None, 1):
            return {}
        if visits == 0:
            self._single_visits.setdefault("0 visits", []).append(row)
            return {}
        if (spacing_s := self._reading.value_in(row, spacing)) is None:
            self._single_visits.setdefault("visits with no spacing", []).append(row)
            return {}
        return {"visits": visits, "spacing_s": spacing_s}

    def warn_of_single_visits(self) -> None:
        for what, rows in self._single_visits.items():
            place = f"{self._reading.table.row_word} {row_numbers(rows)}"
            self._reading.warn(f"{place}: {what} are read as one visit")


def answer(cell: object) -> bool | None:
    """None if the cell says neither yes nor no."""
    return _ANSWERS.get(as_name(cell).lower())


def require_spacing_in_time(reading: Reading, column: Column) -> None:
    if unit_words(column, Quantity.TIME) == ["m"]:
        raise InputError(f"the m in {show(column.title)} could be metres; for minutes, write min")
    reading.unit_name(column)


def lacks_unit(reading: Reading, column: Column) -> bool:
    """Whether it has lengths of time for which neither the header nor the cell states a unit."""
    cells = (cell for cell in reading.table.column(column.at) if not missing(cell))
    return not unit_words(column, Quantity.TIME) and not all(map(states_own_unit, cells))
