"""The rows of plans and of contact windows, whose ids and times refer to a known scenario."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from ...errors import InputError, number, show
from ..tables import spellings
from ..tables.cells import NameIndex, as_name, is_blank, is_missing
from ..tables.dates import TimeColumns, in_seconds
from ..tables.headers import Column
from ..tables.kinds import Field, Holds
from ..tables.reading import TableReader
from ..tables.table import Row


def per_row_field(holds: Holds, *headers: str) -> Field:
    """A field that each row may have in a different one of its candidate columns."""
    return Field(holds, headers, is_automatic=False)


START = per_row_field(Holds.TIME, spellings.START, f"open opens {spellings.OPEN}")
END = per_row_field(Holds.TIME, spellings.END, f"close closes {spellings.CLOSE}")


class ActionRow(NamedTuple):
    """One observation or contact. Each field comes from the best column that this row fills."""

    reader: TableReader
    row: Row

    def filled(self, field: str) -> Iterator[Column]:
        columns = self.reader.candidates.get(field, ())
        return (column for column in columns if not is_blank(self.row.cells[column.at]))

    def value(self, field: str, default: object = None) -> object:
        return next((self.row.cells[column.at] for column in self.filled(field)), default)

    def name(self, field: str, names: NameIndex) -> str:
        """An id from the best column, or from a later one if the best only numbers the rows."""
        cells = [self.row.cells[column.at] for column in self.filled(field)]
        if not cells and field in self.reader.candidates:
            raise InputError(f"the {field} is missing")
        if not cells:
            raise InputError(f"the key {field!r} is missing; name it with --column {field}=HEADER")
        numbered = as_name(cells[0]).isdigit()
        known = filter(None, map(names.get, cells if numbered else cells[:1]))
        return next(known, as_name(cells[0]))

    def seconds(self, field: str, zero: datetime | None, trusts_utc: bool = False) -> float:
        """A time that is given in seconds, in UTC, or in both. `zero` is the UTC time of second 0.

        The two must agree, unless the caller `trusts_utc`.
        """
        cells = self.row.cells
        columns = [column for column in self.filled(field) if not is_missing(cells[column.at])]
        relative = [column for column in columns if in_seconds(column)]
        dated = [column for column in columns if not in_seconds(column)]
        found: list[float] = []
        if zero and isinstance(moment := self._time(dated, field), datetime):
            found.append((moment - zero).total_seconds())
        if relative and not (found and trusts_utc):
            found.append(number(f"{field}_s", self._time(relative, f"{field}_s")))
        if not found and dated and not zero:
            raise InputError(
                f"{show(dated[0].title)} is not in seconds, and the scenario has no UTC start; "
                f"give {field}_s, or give the scenario's times in UTC"
            )
        if not found:
            raise InputError(f"there is no {field}_s" + (f" or {field}_time" if zero else ""))
        if found[0] != found[-1]:
            raise InputError(
                f"{field}_s is {found[1]:g}, but {show(cells[dated[0].at])} "
                f"is second {found[0]:g} of this scenario"
            )
        return int(found[0]) if found[0] % 1 == 0 else found[0]

    def _time(self, columns: Sequence[Column], name: str) -> datetime | float | None:
        return self.reader.time(self.row, TimeColumns(columns, name)) if columns else None


def action_rows(reader: TableReader, names: NameIndex) -> list[Row]:
    """The rows to read, with the columns that they need recorded as used.

    A comment or a total is a row like any other if it begins with one of `names`.
    """
    for name, columns in reader.candidates.items():
        reader.use(columns, name)
    rows = reader.rows(lambda row: names.get(row.cells[0]) is not None)
    # A column that could stand in for a better one, and never does, is not needed.
    for name, columns in reader.candidates.items():
        holds = reader.kind.fields[name].holds
        for column in columns:
            better = [other for other in columns if other.rank < column.rank]
            if holds is Holds.TIME:  # a time in seconds and one in UTC are both read
                better = [other for other in better if in_seconds(other) == in_seconds(column)]
            if better and not any(_stands_in(row, column, better, holds) for row in rows):
                reader.leave_unread([column])
    return rows


def _stands_in(row: Row, column: Column, better: Sequence[Column], holds: Holds) -> bool:
    """Whether a row fills this column, and its better cells are empty or may only number it."""
    if is_missing(row.cells[column.at]):
        return False
    cells = [row.cells[other.at] for other in better if not is_missing(row.cells[other.at])]
    return not cells or (holds is Holds.NAME and as_name(cells[0]).isdigit())
