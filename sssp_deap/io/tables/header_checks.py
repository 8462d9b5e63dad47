"""What is settled or refused about a table's columns, before any row is read."""

from collections.abc import Iterator

from ...errors import InputError, show
from .cells import missing
from .dates import is_dated, require_unit_of_time
from .header_units import is_row_of_units
from .kinds import Candidates, Holds, Kind
from .table import Table


def require_one_field_a_column(candidates: Candidates, kind: Kind) -> None:
    """Only an interval can be two fields: its start and its end."""
    fields: dict[int, str] = {}
    for name, (column, *_) in candidates.items():
        other = fields.setdefault(column.at, name)
        are_times = kind.fields[name].holds is kind.fields[other].holds is Holds.TIME
        if other != name and column.rank < 0 and not are_times:
            raise InputError(f"{show(column.title)} cannot be both {other} and {name}")


def settle_time_columns(candidates: Candidates, kind: Kind, table: Table) -> None:
    """Mark those that hold dates. The others may have a unit, which must be one of time."""
    for name, columns in candidates.items():
        if kind.fields[name].holds is not Holds.TIME:
            continue
        for n, column in enumerate(columns):
            first = next((cell for cell in table.column(column.at) if not missing(cell)), "")
            columns[n] = column._replace(holds_dates=is_dated(first))
        require_unit_of_time(columns[0])


def doubts_of_a_row_of_units(table: Table) -> Iterator[str]:
    """One that would be read as data is refused."""
    advice = "put each unit in its header, as in Duration (min)"
    for row in *table.above[-1:], *table.rows[:1]:
        if len(row.cells) > 1 and is_row_of_units(row.cells):
            if not row.commented and row not in table.above:
                raise InputError(f"row {row.number} holds units; {advice}")
            yield f"the units in row {row.number} are not read; {advice}"
