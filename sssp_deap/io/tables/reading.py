"""`TableReader`, which matches a table's columns to fields and parses their cells."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, TypeVar

from ...errors import InputError, show
from ...model.summary import printable, text_table
from . import dates, spellings
from .cells import NameIndex, Unreadable, is_blank, is_missing, listing
from .dates import TimeColumns
from .features import GEOMETRY
from .header_units import header_unit, is_row_of_units
from .headers import Column, best_column, column_option
from .kinds import QUANTITIES, Holds, TableKind
from .nested import add_nested_columns
from .numbers import NumberParser, states_own_unit
from .options import TableOptions
from .table import RawTable, Row
from .units import Quantity, default_unit
from .unused import report_unused_columns

T = TypeVar("T")
_MOST_ERRORS = 10


def row_numbers(rows: Sequence[Row]) -> str:
    return listing([str(row.number) for row in rows])


class TableReader:
    """Knows which column became which field, and which rows were passed over.

    Its text is what `--explain` prints.
    """

    def __init__(
        self, path: object, table: RawTable, kind: TableKind, options: TableOptions
    ) -> None:
        self.path = path
        self.table = table
        self.kind = kind
        self.options = options
        #: The header that the user chose for a field, or "" if they said that there is none.
        self.named = dict(options.columns or {})
        #: The fields whose default the user has accepted, so that it needs no warning.
        self.accepted_defaults = {name for name, title in self.named.items() if not title}
        #: The field of each column that is read, and how it is read, by the column's index.
        self.used: dict[int, tuple[str, str]] = {}
        #: The rows that are not read, by the reason.
        self.passed_over: dict[str, list[Row]] = {}
        #: The columns from which `values` reads each field. Times are kept apart.
        self.columns: dict[str, Column] = {}
        self.times: dict[str, TimeColumns] = {}
        #: The ids that each field's cells have held so far.
        self.names: dict[str, NameIndex] = defaultdict(NameIndex)
        #: Whether some time had no zone.
        self.has_assumed_utc = False

        add_nested_columns(table)
        titles = self._completed_titles()
        #: The columns that could hold each field, best first.
        self.candidates = kind.candidates(titles, self.named)
        for name, title in self.named.items():
            if title and name not in self.candidates:
                raise InputError(f"there is no column {show(title)} to take as {name}")
        self._require_one_field_a_column()
        self._mark_columns_of_dates()
        #: The candidates that each field would have if the user had named no column.
        self.usual_candidates = kind.candidates(titles, {})
        #: The unread columns that need no warning, such as those that the user overruled.
        self.accounted_for = {
            column.at for name in self.named for column in self.usual_candidates.get(name, ())
        }
        self.numbers = self._number_parser()
        self._date_order = dates.date_order_of(self._cells(Holds.TIME), options.date_order)
        for note in *table.notes, *_check_rows_of_units(table):
            self.warn(note)
        for name, columns in self.candidates.items():
            if kind.fields[name].is_automatic:
                self._bind(name, columns)

    def _completed_titles(self) -> list[str]:
        """The headers, with those that the format has cut short made whole."""
        titles = ["" if title == GEOMETRY else title for title in self.table.titles]
        chosen = {title.strip().casefold() for title in self.named.values()}
        for at, title in enumerate(titles):
            may_be_cut = len(title) == self.table.longest_title and title.casefold() not in chosen
            if may_be_cut and (whole := self.kind.vocabulary.completed(title)):
                name = self.kind.vocabulary.field_of(whole)
                self.warn(f"{show(title)} seems cut short; it is read as {name}, in its usual unit")
                titles[at] = whole
        return titles

    def _require_one_field_a_column(self) -> None:
        """Only an interval can be two fields: its start and its end."""
        fields = self.kind.fields
        field_at: dict[int, str] = {}
        for name, (column, *_) in self.candidates.items():
            other = field_at.setdefault(column.at, name)
            are_times = fields[name].holds is Holds.TIME and fields[other].holds is Holds.TIME
            if other != name and column.is_named and not are_times:
                raise InputError(f"{show(column.title)} cannot be both {other} and {name}")

    def _mark_columns_of_dates(self) -> None:
        """A column of times that holds no dates may state a unit, which must be one of time."""
        for name, columns in self.candidates.items():
            if self.kind.fields[name].holds is not Holds.TIME:
                continue
            for n, column in enumerate(columns):
                first = next(self.table.filled_cells(column.at), "")
                columns[n] = column._replace(holds_dates=dates.is_dated(first))
            dates.require_unit_of_time(columns[0])

    def _cells(self, holds: Holds, keeps: Callable[[Column], bool] = bool) -> Iterator[object]:
        """The cells of every candidate for a field that holds this type of value."""
        for name, columns in self.candidates.items():
            if self.kind.fields[name].holds is holds:
                for column in filter(keeps, columns):
                    yield from self.table.column(column.at)

    def _number_parser(self) -> NumberParser:
        numbers = NumberParser(self.options.decimal)
        for holds in Holds.NUMBER, Holds.SECONDS, Holds.ANGLE, Holds.LENGTH:
            numbers.learn(self._cells(holds))
        numbers.learn(self._cells(Holds.TIME, dates.in_seconds))
        numbers.learn(self._cells(Holds.COORDINATE), are_small=True)
        numbers.learn(self._cells(Holds.ANGLES), are_lists=True)
        return numbers

    def _bind(self, name: str, columns: Sequence[Column]) -> None:
        field = self.kind.fields[name]
        if field.holds is Holds.TIME:
            self.times[name] = TimeColumns(columns, name)
            self.use(self.times[name].columns, name, self.times[name])
            return
        column = best_column(columns)
        self.columns[name] = column
        if field.holds is Holds.NUMBER:
            self._require_no_unit(column)
        is_measure = field.holds in QUANTITIES and field.holds is not Holds.NUMBER
        self.use([column], name, self.unit_name(column) if is_measure else "")

    def _require_no_unit(self, column: Column) -> None:
        """A measure with a unit can serve as a weight, but only if the user names it."""
        name = column.field
        title = column.title
        try:
            header_unit(column, Quantity.NUMBER)
        except InputError as error:
            if not column.is_named:
                advice = f"to take its numbers as they are, give {column_option(name, title)}"
                raise InputError(f"{error}; {advice}") from None
            self.warn(f"{name} has no unit, so the numbers in {show(title)} are taken as they are")

    def unit_name(self, column: Column) -> str:
        """The unit of a column's numbers. One that does not suit the field is refused."""
        quantity = QUANTITIES[self.kind.fields[column.field].holds]
        if all(map(states_own_unit, self.table.filled_cells(column.at))):
            return "each cell's own unit"
        return (header_unit(column, quantity) or default_unit(quantity)).name

    def unbind(self, name: str) -> None:
        self.columns.pop(name, None)
        self.times.pop(name, None)
        self.used = {at: use for at, use in self.used.items() if use[0] != name}

    def leave_unread(self, columns: Iterable[Column]) -> None:
        """Record that these columns are not used after all, and need no warning."""
        for column in columns:
            self.used.pop(column.at, None)
            self.accounted_for.add(column.at)

    def use(self, columns: Iterable[Column], name: str, how: object = "") -> None:
        self.used |= {column.at: (name, str(how)) for column in columns}

    def pass_over(self, row: Row, why: str) -> None:
        self.passed_over.setdefault(why, []).append(row)

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.path}: {self.options.reword(message)}", stacklevel=4)

    def rows(self, is_meant: Callable[[Row], bool]) -> list[Row]:
        """The rows less comments and totals, unless such a row `is_meant` as data."""
        rows = []
        for row in self.table.rows:
            if (row.commented or is_total(row)) and not is_meant(row):
                self.pass_over(row, "as a comment" if row.commented else "as a total")
            else:
                rows.append(row)
        return rows

    def values(self, row: Row, but: Container[TimeColumns] = ()) -> dict[str, Any]:
        """The value of each automatic field whose cell is filled, as keywords."""
        wanted = {name: times for name, times in self.times.items() if times not in but}
        found = {name: self.time(row, times) for name, times in wanted.items()}
        for name, column in self.columns.items():
            if name != "zone":
                found[name] = self.value(row, column)
        return {name: value for name, value in found.items() if value is not None}

    def value(self, row: Row, column: Column) -> Any:
        """A cell as the type that its field holds; None if an optional cell is empty."""
        name = column.field
        cell = row.cells[column.at]
        holds = self.kind.fields[name].holds
        if holds is Holds.NAME:
            if is_blank(cell):
                raise InputError(f"the {name} is empty")
            return self.names[name].add(cell)
        if is_missing(cell):
            return None
        if holds is Holds.TEXT:
            return str(cell).strip()
        if holds is Holds.NUMBER:
            return self.numbers.number(name, cell)
        if holds is Holds.ANGLES:
            return self.numbers.angles(name, cell, column)
        return self.numbers.measure(name.removesuffix("_s"), cell, column, QUANTITIES[holds])

    def time(self, row: Row, times: TimeColumns) -> datetime | float | None:
        zone = self.value(row, self.columns["zone"]) if "zone" in self.columns else None
        moment = times.read(row, self.numbers, self._date_order, zone and dates.zone_named(zone))
        self.has_assumed_utc |= times.has_assumed_utc
        return moment

    def read_items(self, rows: Sequence[Row], read: Callable[[Row], T]) -> list[T]:
        """Report how the columns were matched, and then read each row as one item."""
        if self.options.explain_to:
            print(self, end="\n\n", file=self.options.explain_to)
        kind = self.kind
        derived = kind.derived_titles(self.table.titles)
        ours = {at for at, title in enumerate(self.table.titles) if title in derived}
        report_unused_columns(self.path, self.table, ours | self.used.keys())
        if len(rows) > kind.limit:
            raise InputError(f"there are more {kind.plural} than the limit of {kind.limit:,}")
        return self.map_rows(rows, read)

    def require_some(self, items: Sequence[object]) -> None:
        if not items:
            raise InputError(f"there are no {self.kind.plural} in it")

    def map_rows(self, rows: Iterable[Row], read: Callable[[Row], T]) -> list[T]:
        """Apply `read` to every row. The first few errors are raised together."""
        items = []
        errors = []
        for row in rows:
            try:
                for at in self.used:
                    if isinstance(cell := row.cells[at], Unreadable):
                        raise InputError(cell.fault)
                items.append(read(row))
            except InputError as error:
                errors.append(f"{self.table.row_word} {row.number}: {error}")
            if len(errors) == _MOST_ERRORS:
                errors.append("(later rows were not read)")
                break
        if errors:
            raise InputError("\n  ".join(errors))
        return items

    def __str__(self) -> str:
        columns = []
        for at, title in enumerate(self.table.titles):
            name, how = self.used.get(at, ("(not read)", ""))
            sharing = [field for field, found in self.candidates.items() if found[0].at == at]
            if at in self.used and len(sharing) > 1:
                name = ", ".join(sharing)
            if title:
                columns.append({"column": title, "field": name, "read as": how})
        lines = [printable(f"{self.path}: {self.table.source}"), "", text_table(columns), ""]
        for why, rows in self.passed_over.items():
            lines.append(f"passed over, {why}: {self.table.row_word} {row_numbers(rows)}")
        return "\n".join(lines).rstrip()


def is_total(row: Row, columns: Sequence[Column] | None = None) -> bool:
    """Whether a row's first filled cell, or the first in these columns, is such as `Total`."""
    cells = row.cells if columns is None else [row.cells[column.at] for column in columns]
    first = next((cell for cell in cells if not is_blank(cell)), "")
    return isinstance(first, str) and first.strip().lower() in spellings.TOTALS


def _check_rows_of_units(table: RawTable) -> Iterator[str]:
    """Warn of a row of units beside the header, and refuse one that would be read as data."""
    advice = "put each unit in its header, as in Duration (min)"
    for row in *table.above[-1:], *table.rows[:1]:
        if len(row.cells) > 1 and is_row_of_units(row.cells):
            if not row.commented and row not in table.above:
                raise InputError(f"row {row.number} holds units; {advice}")
            yield f"the units in row {row.number} are not read; {advice}"
