"""Rows that speak of a scenario's own things and times: those of plans and of contact windows."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from ...errors import InputError, number, show
from ..tables import spellings
from ..tables.cells import as_name, blank, missing
from ..tables.dates import TimeColumns, in_seconds
from ..tables.headers import Column
from ..tables.kinds import Field, Holds
from ..tables.names import Names
from ..tables.reading import Reading
from ..tables.table import Row


def varying(holds: Holds, *headers: str) -> Field:
    """A field that each row may have in another of its columns."""
    return Field(holds, headers, is_plain=False)


START = varying(Holds.TIME, spellings.START, f"open opens {spellings.OPEN}")
END = varying(Holds.TIME, spellings.END, f"close closes {spellings.CLOSE}")


class Record(NamedTuple):
    reading: Reading
    row: Row

    def filled(self, field: str) -> Iterator[Column]:
        columns = self.reading.candidates.get(field, ())
        return (column for column in columns if not blank(self.row.cells[column.at]))

    def value(self, field: str, default: Any = None) -> Any:
        return next((self.row.cells[column.at] for column in self.filled(field)), default)

    def name(self, field: str, names: Names) -> str:
        """From its best column; or from a later one, if the best only numbers the rows."""
        cells = [self.row.cells[column.at] for column in self.filled(field)]
        if not cells and field in self.reading.candidates:
            raise InputError(f"the {field} is missing")
        if not cells:
            raise InputError(f"the key {field!r} is missing; name it with --column {field}=HEADER")
        numbered = as_name(cells[0]).isdigit()
        known = filter(None, map(names.get, cells if numbered else cells[:1]))
        return next(known, as_name(cells[0]))

    def seconds(self, field: str, zero: datetime | None, trusts_utc: bool = False) -> float:
        """A time given in seconds, in UTC, or in both. Unless it `trusts_utc`, they must agree."""
        columns = [one for one in self.filled(field) if not missing(self.row.cells[one.at])]
        relative = [one for one in columns if in_seconds(one)]
        dated = [one for one in columns if not in_seconds(one)]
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
                f"{field}_s is {found[1]:g}, but {show(self.row.cells[dated[0].at])} "
                f"is second {found[0]:g} of this scenario"
            )
        return int(found[0]) if found[0] % 1 == 0 else found[0]

    def _time(self, columns: Sequence[Column], name: str) -> datetime | float | None:
        return self.reading.time(self.row, TimeColumns(columns, name)) if columns else None


def rows_of(reading: Reading, names: Names) -> list[Row]:
    """A comment or a total is a row like any other if it begins with a known id."""
    for name, columns in reading.candidates.items():
        reading.use(columns, name)
    return reading.rows(lambda row: names.get(row.cells[0]) is not None)
