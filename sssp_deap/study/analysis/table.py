"""A table, apart from its markup."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class TableCell(NamedTuple):
    """What is in a cell. `mark` is "+", "=" or "-", and is set after it."""

    text: str
    bold: bool = False
    mark: str = ""


Row = list[TableCell]


@dataclass
class Table:
    """Each record is one or more rows. The first `keys` columns say what a row is."""

    name: str
    caption: str
    head: Row
    records: list[list[Row]]
    keys: int = 1
    foot: list[Row] = field(default_factory=list)

    @property
    def body(self) -> list[Row]:
        return [*(row for record in self.records for row in record), *self.foot]


def plain_table(name: str, caption: str, rows: Sequence[Mapping[str, str]], keys: int) -> Table:
    records = [[[TableCell(text) for text in row.values()]] for row in rows]
    return Table(name, caption, [TableCell(title) for title in rows[0]], records, keys)


def decimals_for(values: Iterable[float], figures: int, most: int = 4) -> int:
    """One number of decimals for all, which gives the smallest these many figures."""
    least = min((abs(value) for value in values if value and math.isfinite(value)), default=1)
    return min(max(figures - 1 - math.floor(math.log10(least)), 1), most)
