"""The columns that were not read: what their headers suggest, and what they could be read as."""

import fnmatch
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from ...errors import InputError, number, show
from . import spellings
from .cells import Unreadable, is_missing, parse_coordinate
from .header_units import states_unit
from .headers import Column, column_option, joined_words, unknown_column, words_of
from .kinds import QUANTITIES, Holds
from .nested import holds_only_objects
from .positions import coordinate_unit
from .reading import TableReader
from .reversals import reversal
from .table import RawTable, Row
from .units import Quantity


class UnreadColumn(NamedTuple):
    at: int
    title: str
    #: The first 200 distinct values. They are distinct so that one yes shows after many a no.
    cells: list[object]

    @property
    def is_ordinary(self) -> bool:
        return joined_words(self.title) in spellings.ORDINARY

    @property
    def has_unit_of_time(self) -> bool:
        return states_unit(unknown_column(self.title), Quantity.TIME)

    def as_column(self, field: str) -> Column:
        return unknown_column(self.title)._replace(at=self.at, field=field)


def sample_of(table: RawTable, at: int) -> UnreadColumn:
    cells = list(table.column(at))
    distinct = dict(zip(map(str, cells), cells, strict=True))
    filled = (cell for cell in distinct.values() if not is_missing(cell))
    return UnreadColumn(at, str(table.titles[at]), list(islice(filled, 200)))


def unread_columns(reader: TableReader) -> Iterator[UnreadColumn]:
    """The unread columns that hold something, and that nothing has accounted for yet."""
    table = reader.table
    harmless = reader.kind.harmless.split()
    for at, title in enumerate(table.titles):
        is_known = at in reader.used or at in reader.accounted_for
        if title and not is_known and joined_words(title) not in harmless:
            unread = sample_of(table, at)
            if unread.cells and not holds_only_objects(table, at):
                yield unread


def warn_of_likeness(
    reader: TableReader, columns: Sequence[UnreadColumn], what: str, advice: str
) -> None:
    """Warn that these columns look like `what`. They then get no other warning."""
    reader.accounted_for |= {column.at for column in columns}
    titles = " and ".join(show(column.title) for column in columns)
    if len(columns) == 1:
        reader.warn(f"the column {titles} looks like {what}, and is not read; {advice}")
    else:
        reader.warn(f"the columns {titles} look like {what}, and are not read; {advice}")


def advice_to_read(title: str, fields: Sequence[str], purpose: str = "to use it") -> str:
    """The options that have a column read as these fields, unless that would reverse its sense."""
    if why := reversal(title, fields[0]):
        return cannot_be_read(why)
    return f"{purpose}, give {' '.join(column_option(name, title) for name in fields)}"


def cannot_be_read(why: str) -> str:
    return f"as it stands it cannot be, since {why}"


def has_hint(title: str, hints: str) -> bool:
    """Whether a header has one of these words. Chinese has no spaces, so there any part counts."""
    words = words_of(title)
    return any(
        fnmatch.filter(words, hint) if hint.isascii() else hint.strip("*") in title.casefold()
        for hint in hints.split()
    )


class _TrialReader(TableReader):
    """Reads one column's sample as a field that it might hold, to see whether that would work."""

    def __init__(self, reader: TableReader, unread: UnreadColumn, name: str) -> None:
        rows = [Row(n, [cell]) for n, cell in enumerate(unread.cells)]
        options = replace(reader.options, columns={name: unread.title})
        super().__init__(reader.path, RawTable("", [unread.title], rows), reader.kind, options)

    def warn(self, message: str) -> None:
        """A trial is silent. Its warnings are given if the user has the column read."""

    def check(self, row: Row, column: Column) -> None:
        name = column.field
        cell = row.cells[column.at]
        field = self.kind.fields[name]
        if isinstance(cell, Unreadable):
            raise InputError(cell.fault)
        if field.holds is Holds.TIME:
            self.time(row, self.times[name])
        elif field.holds is Holds.COORDINATE:
            sides, most_deg = ("NS", 90) if name == "lat" else ("EW", 360)
            degrees = parse_coordinate(name, cell, sides)[0] * coordinate_unit(column).size
            number(name, degrees, -most_deg, most_deg)
        elif field.holds in QUANTITIES:
            number(name, self.value(row, column), *field.bounds)


def fault_as(reader: TableReader, unread: UnreadColumn, name: str) -> str:
    """Why the column could not be read as this field; "" if it could.

    An unknown order of dates or decimal mark is no fault: its refusal names the option for it.
    """
    try:
        trial = _TrialReader(reader, unread, name)
        for row in trial.table.rows:
            trial.check(row, trial.candidates[name][0])
    except InputError as error:
        is_ambiguity = "--date-order" in str(error) or "--decimal" in str(error)
        return "" if is_ambiguity else str(error)
    return ""
