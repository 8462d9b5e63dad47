"""The columns that were not read: what their headers suggest, and what they could be read as."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import islice
from typing import NamedTuple

from ...errors import InputError, number, show
from . import spellings
from .cells import Unreadable, coordinate, missing
from .header_units import states_unit
from .headers import Column, column_option, joined, unknown_column, words_of
from .kinds import QUANTITIES, Holds
from .nested import holds_only_objects
from .positions import coordinate_unit
from .reading import Reading
from .reversals import reversal
from .table import Row, Table
from .units import Quantity

_SAMPLE = 200


class Unread(NamedTuple):
    at: int
    title: str
    #: Its first different values, so that one yes counts after many a no.
    cells: list[object]

    @property
    def is_ordinary(self) -> bool:
        return joined(self.title) in spellings.ORDINARY

    @property
    def has_unit_of_time(self) -> bool:
        return states_unit(unknown_column(self.title), Quantity.TIME)

    def as_column(self, field: str) -> Column:
        return unknown_column(self.title)._replace(at=self.at, field=field)


def sample_of(table: Table, at: int) -> Unread:
    cells = list(table.column(at))
    distinct = dict(zip(map(str, cells), cells, strict=True))
    filled = (cell for cell in distinct.values() if not missing(cell))
    return Unread(at, str(table.titles[at]), list(islice(filled, _SAMPLE)))


def unread_columns(reading: Reading) -> Iterator[Unread]:
    """Those that hold something, and that no warning or option has accounted for."""
    table, harmless = reading.table, reading.kind.harmless.split()
    for at, title in enumerate(table.titles):
        is_known = at in reading.used or at in reading.accounted_for
        if title and not is_known and joined(title) not in harmless:
            unread = sample_of(table, at)
            if unread.cells and not holds_only_objects(table, at):
                yield unread


def warn_of_likeness(reading: Reading, columns: Sequence[Unread], what: str, advice: str) -> None:
    """These columns then get no other warning."""
    reading.accounted_for |= {one.at for one in columns}
    titles = " and ".join(show(one.title) for one in columns)
    if len(columns) == 1:
        reading.warn(f"the column {titles} looks like {what}, and is not read; {advice}")
    else:
        reading.warn(f"the columns {titles} look like {what}, and are not read; {advice}")


def advice_to_read(title: str, fields: Sequence[str], purpose: str = "to use it") -> str:
    """The options that have a column read as these fields, unless that would reverse its sense."""
    if why := reversal(title, fields[0]):
        return cannot_be_read(why)
    return f"{purpose}, give {' '.join(column_option(name, title) for name in fields)}"


def cannot_be_read(why: str) -> str:
    return f"as it stands it cannot be, since {why}"


def has_hint(text: str, hints: str) -> bool:
    """Whether it has one of these words. Chinese has no spaces, so there any part counts."""
    words = words_of(text)
    return any(
        any(fnmatchcase(word, hint) for word in words)
        if hint.isascii()
        else hint.strip("*") in text.casefold()
        for hint in hints.split()
    )


class _Trial(Reading):
    """A reading of one column's sample, as a field that it might hold."""

    def __init__(self, reading: Reading, unread: Unread, name: str) -> None:
        rows = [Row(n, [cell]) for n, cell in enumerate(unread.cells)]
        options = replace(reading.options, columns={name: unread.title})
        super().__init__(reading.path, Table("", [unread.title], rows), reading.kind, options)

    def warn(self, message: str) -> None:
        """What is in doubt is said if the user has the column read."""

    def read(self, row: Row, column: Column) -> None:
        name, cell = column.field, row.cells[column.at]
        field = self.kind.fields[name]
        if isinstance(cell, Unreadable):
            raise InputError(cell.fault)
        if field.holds is Holds.TIME:
            self.time(row, self.times[name])
        elif field.holds is Holds.COORDINATE:
            sides, most_deg = ("NS", 90) if name == "lat" else ("EW", 360)
            degrees = coordinate(name, cell, sides)[0] * coordinate_unit(column).size
            number(name, degrees, -most_deg, most_deg)
        elif field.holds in QUANTITIES:
            number(name, self.value_in(row, column), *field.bounds)


def fault_as(reading: Reading, unread: Unread, name: str) -> str:
    """Why the column could not be read as this field; "" if it could.

    An unknown order of dates or decimal mark is no fault: its refusal names the option for it.
    """
    try:
        trial = _Trial(reading, unread, name)
        for row in trial.table.rows:
            trial.read(row, trial.candidates[name][0])
    except InputError as error:
        is_ambiguity = "--date-order" in str(error) or "--decimal" in str(error)
        return "" if is_ambiguity else str(error)
    return ""
