"""Columns of plans and contact windows that could stand in for a better one, and never do."""

from collections.abc import Sequence

from ..tables.cells import as_name, missing
from ..tables.dates import in_seconds
from ..tables.headers import Column
from ..tables.kinds import Holds
from ..tables.reading import Reading
from ..tables.table import Row


def leave_spare_columns_unread(reading: Reading, rows: Sequence[Row]) -> None:
    for name, columns in reading.candidates.items():
        holds = reading.kind.fields[name].holds
        for column in columns:
            better = [one for one in columns if one.rank < column.rank]
            if holds is Holds.TIME:  # a time in seconds and one in UTC are both read
                better = [one for one in better if in_seconds(one) == in_seconds(column)]
            if better and not any(_stands_in(row, column, better, holds) for row in rows):
                reading.leave_unread([column])


def _stands_in(row: Row, column: Column, better: Sequence[Column], holds: Holds) -> bool:
    """Where the better cells are empty, or may only number the rows."""
    if missing(row.cells[column.at]):
        return False
    cells = [row.cells[one.at] for one in better if not missing(row.cells[one.at])]
    return not cells or holds is Holds.NAME and as_name(cells[0]).isdigit()
