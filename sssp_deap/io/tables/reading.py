"""What every reader of a table does with its rows, and its account of how it read them."""

import warnings
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ...errors import InputError, show
from ...model.summary import printable, text_table
from . import spellings
from .cells import Unreadable, blank
from .dates import looks_like_time
from .headers import Column, words_of
from .table import Row, Table

T = TypeVar("T")
_MOST_ERRORS = 10
_MOST_LISTED = 12


def row_numbers(rows: Sequence[Row]) -> str:
    listing = ", ".join(str(row.number) for row in rows[:_MOST_LISTED])
    more = len(rows) - _MOST_LISTED
    return listing + (f" and {more:,} more" if more > 0 else "")


@dataclass
class Reading:
    """Which column became which field, and which rows were passed over."""

    path: Any
    table: Table
    #: For each column that is read: its field, and how.
    used: dict[int, tuple[str, str]] = field(default_factory=dict)
    passed_over: dict[str, list[Row]] = field(default_factory=dict)

    def use(self, columns: Iterable[Column], name: str, how: object = "") -> None:
        self.used |= {column.at: (name, str(how)) for column in columns}

    def pass_over(self, row: Row, why: str) -> None:
        self.passed_over.setdefault(why, []).append(row)

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.path}: {message}", stacklevel=4)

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

    def warn_of_columns(self, settled: Collection[str], known: Collection[int] = ()) -> None:
        """Of unused ones that look as if they matter, unless that kind is `settled`."""
        for at, title in enumerate(self.table.titles):
            if at in self.used or at in known or not title:
                continue
            cell = next((one for one in self.table.column(at) if not blank(one)), None)
            kind = None if cell is None else _looks_like(title, cell)
            if kind and kind not in settled:
                self.warn(
                    f"the column {show(title)} looks like {kind}, and is not read; "
                    f"to use it, give --column FIELD={show(title)}"
                )
        if self.table.hides_faults:
            for at in (at for at in self.used if any(map(blank, self.table.column(at)))):
                self.warn(
                    f"the column {show(self.table.titles[at])} has empty cells, and in this "
                    "format an error or a merged cell can read as one; save it as xlsx to be sure"
                )

    def __str__(self) -> str:
        columns = []
        for at, title in enumerate(self.table.titles):
            name, how = self.used.get(at, ("(not read)", ""))
            columns += [{"column": title, "field": name, "read as": how}] if title else []
        lines = [printable(f"{self.path}: {self.table.source}"), "", text_table(columns), ""]
        for why, rows in self.passed_over.items():
            lines.append(f"passed over, {why}: {self.table.row_word} {row_numbers(rows)}")
        return "\n".join(lines).rstrip()


def _looks_like(title: str, cell: Any) -> str | None:
    words = words_of(title)
    for kind, hints in spellings.HINTS.items():
        if any(hint in (words if hint.isascii() else title) for hint in hints.split()):
            return kind
    return "a time" if looks_like_time(cell) else None
