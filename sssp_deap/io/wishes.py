"""The columns by which a target asks for more than one image.

A file may use their headers for something else, so each is read only if its contents fit.
"""

from ..errors import show
from .tables import spellings
from .tables.cells import as_name, missing
from .tables.headers import Column, sole, unit_of
from .tables.kinds import Field, Holds
from .tables.numbers import seconds_in
from .tables.reading import Reading, row_numbers
from .tables.table import Row

WISH_FIELDS = {
    "stereo": Field(Holds.TEXT, spellings.STEREO, is_plain=False),
    "visits": Field(Holds.TEXT, spellings.VISITS, is_plain=False),
    "spacing_s": Field(Holds.TEXT, spellings.SPACING, is_plain=False),
}
_ANSWERS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Wishes:
    def __init__(self, reading: Reading, rows: list[Row]) -> None:
        self._reading, self._rows = reading, rows
        self._stereo = self._stereo_column()
        self._visits_and_spacing = self._visit_columns()
        self._unspaced: list[Row] = []

    def _passed_over(self, column: Column, why: str) -> None:
        self._reading.accounted_for.add(column.at)
        self._reading.warn(f"the column {show(column.title)} is passed over: {why}")

    def _stereo_column(self) -> Column | None:
        fitting = []
        for column in self._reading.candidates.get("stereo", []):
            cells = (row.cells[column.at] for row in self._rows)
            odd = [cell for cell in cells if not missing(cell) and _answer(cell) is None]
            if odd:
                self._passed_over(column, f"{show(odd[0])} is not true, yes, 1, false, no or 0")
            else:
                fitting.append(column)
        self._reading.use(fitting[:1], "stereo")
        return sole(fitting) if fitting else None

    def _visit_columns(self) -> tuple[Column, Column] | None:
        candidates = self._reading.candidates
        visits = candidates.get("visits", [])
        spacings = [one for one in candidates.get("spacing_s", []) if _is_a_time(one)]
        if not visits or not spacings:
            for column in visits:
                self._passed_over(column, "visits count only beside a column such as spacing_s")
            for column in spacings:
                self._passed_over(column, "a spacing counts only beside a column of visits")
            return None
        count, spacing = sole(visits), sole(spacings)
        self._reading.use([count], "visits")
        self._reading.use([spacing], "spacing_s", unit_of(spacing) or "s")
        self._reading.numbers.learn(self._reading.table.column(spacing.at))
        if not unit_of(spacing):
            self._reading.warn(f"{show(spacing.title)} names no unit, so its numbers are seconds")
        return count, spacing

    def of(self, row: Row) -> dict[str, float]:
        """As keywords of a Target."""
        wishes: dict[str, float] = {}
        if self._stereo and _answer(row.cells[self._stereo.at]):
            wishes["stereo"] = True
        if self._visits_and_spacing:
            wishes |= self._visits_of(row, *self._visits_and_spacing)
        return wishes

    def _visits_of(self, row: Row, count: Column, spacing: Column) -> dict[str, float]:
        numbers = self._reading.numbers
        visits = 1 if missing(cell := row.cells[count.at]) else numbers.number("visits", cell)
        if visits == 1:
            return {}
        if missing(cell := row.cells[spacing.at]):
            self._unspaced.append(row)
            return {}
        return {"visits": visits, "spacing_s": numbers.seconds("spacing", cell, unit_of(spacing))}

    def warn_of_unspaced(self) -> None:
        if self._unspaced:
            rows = f"{self._reading.table.row_word} {row_numbers(self._unspaced)}"
            self._reading.warn(f"{rows}: visits with no spacing are read as one visit")


def _answer(cell: object) -> bool | None:
    return _ANSWERS.get(as_name(cell).lower())


def _is_a_time(column: Column) -> bool:
    """`Spacing (m)` is of a grid, in metres."""
    return unit_of(column) != "m" and seconds_in(unit_of(column)) is not None
