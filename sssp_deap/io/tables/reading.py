"""One table, read by its kind's fields, with an account of how."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, TypeVar

from ...errors import InputError, show
from ...model.summary import printable, text_table
from . import spellings
from .cells import Unreadable, blank, missing
from .dates import TimeColumns, date_order_of, in_seconds, zone_named
from .features import GEOMETRY
from .header_checks import doubts_of_a_row_of_units, require_one_field_a_column, settle_time_columns
from .header_units import header_unit
from .headers import Column, column_option, require_named, sole
from .kinds import QUANTITIES, Holds, Kind
from .names import Names
from .nested import add_nested_columns
from .numbers import Numbers, states_own_unit
from .options import Options
from .table import Row, Table
from .units import Quantity, own_unit
from .unused import tell_of_unused_columns

T = TypeVar("T")
_MOST_ERRORS = 10
_MOST_LISTED = 12


def row_numbers(rows: Sequence[Row]) -> str:
    listing = ", ".join(str(row.number) for row in rows[:_MOST_LISTED])
    more = len(rows) - _MOST_LISTED
    return listing + (f" and {more:,} more" if more > 0 else "")


class Reading:
    """Which column became which field, what its cells hold, and which rows were passed over."""

    def __init__(self, path: object, table: Table, kind: Kind, options: Options) -> None:
        self.path, self.table, self.kind, self.options = path, table, kind, options
        self.named = dict(options.columns or {})
        #: For each column that is read: its field, and how.
        self.used: dict[int, tuple[str, str]] = {}
        self.passed_over: dict[str, list[Row]] = {}
        #: The plain fields that have a column.
        self.columns: dict[str, Column] = {}
        self.times: dict[str, TimeColumns] = {}
        self.names: dict[str, Names] = defaultdict(Names)
        #: Whether some time had no zone.
        self.has_assumed_utc = False
        #: The fields whose default the user has chosen.
        self.settled = {name for name, title in self.named.items() if not title}
        add_nested_columns(table)
        titles = self._titles()
        self.candidates = kind.candidates(titles, self.named)
        require_named(self.candidates, self.named)
        require_one_field_a_column(self.candidates, kind)
        settle_time_columns(self.candidates, kind, table)
        #: Each field's columns, but for the user's choice.
        self.usual = kind.candidates(titles, {})
        #: Unread columns that leave no doubt, such as those that the user overruled.
        self.accounted_for = {one.at for name in self.named for one in self.usual.get(name, ())}
        self.numbers = self._numbers()
        self._date_order = date_order_of(self._cells(Holds.TIME), options.date_order)
        for note in *table.notes, *doubts_of_a_row_of_units(table):
            self.warn(note)
        for name, columns in self.candidates.items():
            if kind.fields[name].is_plain:
                self.bind(name, columns)

    def _titles(self) -> list[str]:
        """With those made whole that the format has cut short."""
        titles = ["" if title == GEOMETRY else title for title in self.table.titles]
        chosen = {title.strip().casefold() for title in self.named.values()}
        for at, title in enumerate(titles):
            may_be_cut = len(title) == self.table.longest_title and title.casefold() not in chosen
            if may_be_cut and (whole := self.kind.vocabulary.completed(title)):
                name = self.kind.vocabulary.field_of(whole)
                self.warn(f"{show(title)} seems cut short; it is read as {name}, in its usual unit")
                titles[at] = whole
        return titles

    def _cells(self, holds: Holds, keeps: Callable[[Column], bool] = bool) -> Iterator[Any]:
        for name, columns in self.candidates.items():
            if self.kind.fields[name].holds is holds:
                for column in filter(keeps, columns):
                    yield from self.table.column(column.at)

    def _numbers(self) -> Numbers:
        numbers = Numbers(self.options.decimal)
        for holds in Holds.NUMBER, Holds.SECONDS, Holds.ANGLE, Holds.LENGTH:
            numbers.learn(self._cells(holds))
        numbers.learn(self._cells(Holds.TIME, in_seconds))
        numbers.learn(self._cells(Holds.COORDINATE), are_small=True)
        numbers.learn(self._cells(Holds.ANGLES), are_lists=True)
        return numbers

    def bind(self, name: str, columns: Sequence[Column]) -> None:
        """Have `values` read this field from the best of these."""
        field = self.kind.fields[name]
        self.unbind(name)
        if field.holds is Holds.TIME:
            self.times[name] = times = TimeColumns(columns, name)
            self.use(times.columns, name, times)
            return
        self.columns[name] = column = sole(columns)
        if field.holds is Holds.NUMBER:
            self._require_no_unit(column)
        is_measure = field.holds in QUANTITIES and field.holds is not Holds.NUMBER
        self.use([column], name, self.unit_name(column) if is_measure else "")

    def _require_no_unit(self, column: Column) -> None:
        """Any measure can serve as a weight, but only by the user's word."""
        title, name = column.title, column.field
        try:
            header_unit(column, Quantity.NUMBER)
        except InputError as error:
            if column.rank >= 0:
                advice = f"to take its numbers as they are, give {column_option(name, title)}"
                raise InputError(f"{error}; {advice}") from None
            self.warn(f"{name} has no unit, so the numbers in {show(title)} are taken as they are")

    def unit_name(self, column: Column) -> str:
        """What its numbers are in. A header's unit that does not suit the field is refused."""
        quantity = QUANTITIES[self.kind.fields[column.field].holds]
        cells = (cell for cell in self.table.column(column.at) if not missing(cell))
        if all(map(states_own_unit, cells)):
            return "each cell's own unit"
        return (header_unit(column, quantity) or own_unit(quantity)).name

    def unbind(self, name: str) -> None:
        self.columns.pop(name, None)
        self.times.pop(name, None)
        self.used = {at: use for at, use in self.used.items() if use[0] != name}

    def leave_unread(self, columns: Iterable[Column]) -> None:
        """These are not used after all, and that leaves no doubt."""
        for column in columns:
            self.used.pop(column.at, None)
            self.accounted_for.add(column.at)

    def use(self, columns: Iterable[Column], name: str, how: object = "") -> None:
        self.used |= {column.at: (name, str(how)) for column in columns}

    def pass_over(self, row: Row, why: str) -> None:
        self.passed_over.setdefault(why, []).append(row)

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.path}: {self.options.reworded(message)}", stacklevel=4)

    def rows(self, is_meant: Callable[[Row], bool]) -> list[Row]:
        """Without comments and totals, unless such a row `is_meant` as data."""
        rows = []
        for row in self.table.rows:
            if (row.commented or is_total(row)) and not is_meant(row):
                self.pass_over(row, "as a comment" if row.commented else "as a total")
            else:
                rows.append(row)
        return rows

    def values(self, row: Row, but: Container[TimeColumns] = ()) -> dict[str, Any]:
        """Of the plain fields whose cells are filled."""
        found = {name: self.time(row, one) for name, one in self.times.items() if one not in but}
        found |= {name: self.value(row, name) for name in self.columns if name != "zone"}
        return {name: value for name, value in found.items() if value is not None}

    def value(self, row: Row, name: str) -> Any:
        return self.value_in(row, self.columns[name])

    def value_in(self, row: Row, column: Column) -> Any:
        name, cell = column.field, row.cells[column.at]
        holds = self.kind.fields[name].holds
        if holds is Holds.NAME:
            if blank(cell):
                raise InputError(f"the {name} is empty")
            return self.names[name].add(cell)
        if missing(cell):
            return None
        if holds is Holds.TEXT:
            return str(cell).strip()
        if holds is Holds.NUMBER:
            return self.numbers.number(name, cell)
        if holds is Holds.ANGLES:
            return self.numbers.angles(name, cell, column)
        return self.numbers.measure(name.removesuffix("_s"), cell, column, QUANTITIES[holds])

    def time(self, row: Row, times: TimeColumns) -> datetime | float | None:
        """A UTC time, or seconds from the start; None if the row has none."""
        zone = self.value(row, "zone") if "zone" in self.columns else None
        moment = times.read(row.cells, self.numbers, self._date_order, zone and zone_named(zone))
        self.has_assumed_utc |= times.has_assumed_utc
        return moment

    def items(self, rows: Sequence[Row], read: Callable[[Row], T]) -> list[T]:
        """What the table lists, within its kind's limit."""
        if self.options.explain_to:
            print(self, end="\n\n", file=self.options.explain_to)
        derived = self.kind.derived_titles(self.table.titles)
        ours = {at for at, title in enumerate(self.table.titles) if title in derived}
        tell_of_unused_columns(self.path, self.table, ours | self.used.keys())
        if len(rows) > self.kind.limit:
            limit = f"{self.kind.limit:,}"
            raise InputError(f"there are more {self.kind.plural} than the limit of {limit}")
        return self.each(rows, read)

    def require_some(self, items: Sequence[object]) -> None:
        if not items:
            raise InputError(f"there are no {self.kind.plural} in it")

    def each(self, rows: Iterable[Row], read: Callable[[Row], T]) -> list[T]:
        """`read` of every row. The first few faults are raised together, each with its row."""
        items, errors = [], []
        for row in rows:
            try:
                for at in self.used:
                    if isinstance(row.cells[at], Unreadable):
                        raise InputError(row.cells[at].fault)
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
            name = ", ".join(sharing) if at in self.used and sharing[1:] else name
            columns += [{"column": title, "field": name, "read as": how}] if title else []
        lines = [printable(f"{self.path}: {self.table.source}"), "", text_table(columns), ""]
        for why, rows in self.passed_over.items():
            lines.append(f"passed over, {why}: {self.table.row_word} {row_numbers(rows)}")
        return "\n".join(lines).rstrip()


def is_total(row: Row, columns: Sequence[Column] | None = None) -> bool:
    """Whether its first filled cell, or that of these columns, says so."""
    cells = row.cells if columns is None else [row.cells[one.at] for one in columns]
    first = next((cell for cell in cells if not blank(cell)), "")
    return isinstance(first, str) and first.strip().lower() in spellings.TOTALS
