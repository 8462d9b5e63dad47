"""A table of windows, as an Instance."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from ..errors import InputError, located, show, whole
from ..fleet.instance import Instance
from ..fleet.window import Window, checked_window
from ..limits import MAX_WINDOWS
from ..model.setups import ConstantSetup
from .files import PathLike, as_path
from .tables import spellings
from .tables.cells import Numbers, as_name, blank, missing
from .tables.dates import TimeColumns, date_order_of, in_seconds
from .tables.formats import open_table
from .tables.headers import Vocabulary, require_named, sole, unit_of
from .tables.reading import Reading, row_numbers
from .tables.table import Row

_VOCABULARY = Vocabulary(
    {
        "satellite": spellings.SATELLITE,
        "id": spellings.ID,
        "open": ("open opens", f"{spellings.RELEASE[1]} winbegin aos", spellings.START, "release"),
        "close": ("close closes", f"{spellings.DUE[1]} winend los", spellings.END, "due deadline"),
        "duration_s": spellings.DURATION,
        "weight": spellings.WEIGHT,
        "roll_deg": ("roll rollangle rollanglelist",),
        "pitch_deg": ("pitch pitchangle pitchanglelist",),
        "pass_number": ("pass passnumber orbit orbitnum orbitnumber",),
    },
    spellings.ID_ENDINGS,
)
_NEEDED = {"id", "open", "close"}
_DEFAULT_DURATION_S = 10


def read_window_table(
    path: PathLike,
    setup: Any = None,
    *,
    duration_s: int | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> Instance:
    """The keywords are those of `read_targets`."""
    named = {
        {"open_s": "open", "close_s": "close"}.get(k, k): v for k, v in (columns or {}).items()
    }
    with located(path):
        table = open_table(
            path,
            lambda titles: _VOCABULARY.candidates(titles, named).keys() >= _NEEDED,
            encoding,
            sheet,
        )
        if table is None:
            raise InputError(
                "this is neither a scenario file, which begins with format = 1, nor a table of "
                "windows, which has the columns satellite,id,open_s,close_s,duration_s,weight"
            )
        reading = Reading(path, table)
        reader = _WindowReader(reading, named, duration_s, decimal, date_order)
        whole("the number of windows", len(reader.rows), 1, MAX_WINDOWS)
        windows = reading.each(reader.rows, reader.window)
        if setup is None:
            reading.warn("no setup time is given, so the paper's 22 s is used; give --setup")
        if short := [
            row for row, one in zip(reader.rows, windows, strict=True) if not one.starts_s
        ]:
            reading.warn(f"the window is shorter than its duration in row {row_numbers(short)}")
        reading.warn_of_columns((), reader.accounted_for)
        return Instance(
            windows, setup or ConstantSetup(), name=as_path(path).stem, start=reader.zero
        )


class _WindowReader:
    def __init__(
        self,
        reading: Reading,
        named: Mapping[str, str],
        duration_s: int | None,
        decimal: str | None,
        date_order: str | None,
    ) -> None:
        table = reading.table
        found = _VOCABULARY.candidates(table.titles, named)
        require_named(found, named)
        self._edges = [TimeColumns(found[name], name) for name in ("open", "close")]
        self._plain = {name: sole(found[name]) for name in found.keys() - {"open", "close"}}
        self.accounted_for = [one.at for name in ("open", "close") for one in found[name]]
        for edge in self._edges:
            reading.use(edge.columns, edge.name, edge)
        for name, column in self._plain.items():
            reading.use([column], name)
        if "duration_s" not in found and duration_s is None:
            reading.warn(
                f"it has no durations, so each is {_DEFAULT_DURATION_S} s; give --duration"
            )
        self._duration_s = duration_s or _DEFAULT_DURATION_S
        self.rows = [row for row in table.rows if not row.commented]
        if commented := [row for row in table.rows if row.commented and not blank(row.cells[-1])]:
            reading.warn(f"row {row_numbers(commented)} begins with #, and is read as a comment")
        times = [row.cells[edge.columns[0].at] for edge in self._edges for row in self.rows]
        self._numbers = Numbers(times if self._edges[0].relative else (), decimal)
        self._date_order = date_order_of(times, date_order)
        self.zero = self._zero(reading, found["open"])

    def _zero(self, reading: Reading, openings: list[Any]) -> datetime | None:
        """When second 0 is: the first day's midnight, unless seconds stand beside the UTC times."""
        opening, closing = self._edges
        if opening.relative != closing.relative:
            raise InputError("give the opening and the closing both in seconds, or both in UTC")
        dated = [one for one in openings if not in_seconds(one)]
        if not dated or not self.rows:
            return None
        clock = TimeColumns(dated, "open")

        def zero_of(row: Row) -> Any:
            moment: Any = self._time(clock, row)
            return (
                moment - timedelta(seconds=self._time(opening, row)) if opening.relative else moment
            )

        zeros = reading.each(self.rows, zero_of)
        if opening.relative:
            return zeros[0] if len(set(zeros)) == 1 else None
        return min(zeros).replace(hour=0, minute=0, second=0, microsecond=0)

    def _time(self, edge: TimeColumns, row: Row) -> Any:
        if (moment := edge.read(row.cells, self._numbers, self._date_order)) is None:
            raise InputError(f"the column {show(edge.columns[0].title)} is empty")
        return moment

    def window(self, row: Row) -> Window:
        cells = {name: row.cells[column.at] for name, column in self._plain.items()}
        for name in "satellite", "id":
            if blank(cells.setdefault(name, "satellite")):
                raise InputError(f"the {name} is empty")
        edges = [self._time(edge, row) for edge in self._edges]
        if not self._edges[0].relative:
            edges = [(moment - self.zero).total_seconds() for moment in edges]
        given: dict[str, Any] = {"duration_s": self._duration_s}
        for name, cell in cells.items():
            if name not in ("satellite", "id") and not missing(cell):
                given[name] = self._value(name, cell)
        return checked_window(
            Window(as_name(cells["satellite"]), as_name(cells["id"]), *edges, **given)
        )

    def _value(self, name: str, cell: Any) -> Any:
        if name == "duration_s":
            return self._numbers.seconds("duration", cell, unit_of(self._plain[name]))
        if not name.endswith("_deg"):
            return self._numbers.number(name, cell)
        if unit_of(self._plain[name]) not in ("", "deg", "degree", "degrees"):
            raise InputError(f"{show(self._plain[name].title)} must be in degrees")
        parts = cell.replace(";", " ").split() if isinstance(cell, str) else [cell]
        return [self._numbers.number(name, part) for part in parts]
