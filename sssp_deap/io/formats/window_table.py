"""A table of windows, as an Instance."""

import dataclasses
from datetime import datetime, timedelta
from typing import Any

from ...errors import InputError, show
from ...fleet.problems.instance import Instance
from ...fleet.rules.grid import Grid, grid_of
from ...fleet.rules.window import Window, checked_window, start_ticks
from ...limits import MAX_WINDOWS
from ...model.setups import ConstantSetup
from ..tables import spellings
from ..tables.cells import blank
from ..tables.dates import TimeColumns, in_seconds
from ..tables.kinds import Field, Holds, Kind
from ..tables.opening import reading_of
from ..tables.options import Options
from ..tables.reading import Reading, is_total, row_numbers
from ..tables.table import Row
from ..text.files import PathLike, as_path
from .targets import DEFAULT_DURATION_S, REQUEST_FIELDS, usual_duration_s
from .unread_requests import warn_of_wishes_among_windows
from .window_columns import settle_duration, settle_request

SATELLITE = Field(
    Holds.NAME, spellings.SATELLITE, "all rows are on one satellite", paired=("source", "target")
)
_IDS = *spellings.ID[:2], f"{spellings.ID[2]} aoi poi facility", *spellings.ID[3:]
_RELEASES = "release", "earliest notbefore", "validfrom availablefrom"
_DUES = "deadline", "due", "latest notafter", "validto validuntil availableuntil expiry expires"
_WINDOWS = Kind(
    "windows",
    {
        "satellite": SATELLITE,
        "id": Field(Holds.NAME, _IDS),
        "open": Field(Holds.TIME, ("open opens", spellings.OPEN, spellings.START)),
        "close": Field(Holds.TIME, ("close closes", spellings.CLOSE, spellings.END)),
        "release": Field(Holds.TIME, _RELEASES, hint="a time"),
        "due": Field(Holds.TIME, _DUES, hint="a time"),
        **REQUEST_FIELDS,
        "roll_deg": Field(Holds.ANGLES, ("roll rollangle rollanglelist",)),
        "pitch_deg": Field(Holds.ANGLES, ("pitch pitchangle pitchanglelist",)),
        "pass_number": Field(Holds.NUMBER, ("pass passnumber orbit orbitnum orbitnumber",)),
    },
    needs=[["id"], ["open", "release"], ["close", "due"]],
    limit=MAX_WINDOWS,
    example="satellite,id,open_s,close_s,duration_s,weight (a scenario begins with format = 1)",
    harmless=spellings.COUNTERS,
    own_forms=[("satellite id start_s end_s open_s close_s", "start end start_s end_s")],
)
_ANGLES = {"roll_deg", "pitch_deg"}


def read_window_table(
    path: PathLike, setup: Any, options: Options, duration_s: int | None = None, step_s: float = 1
) -> Instance:
    grid = grid_of(step_s)
    named = {
        {"open_s": "open", "close_s": "close"}.get(name, name): title
        for name, title in (options.columns or {}).items()
    }
    with reading_of(path, _WINDOWS, dataclasses.replace(options, columns=named)) as reading:
        reader = _WindowReader(reading, duration_s, grid)
        warn_of_wishes_among_windows(reading)
        windows = reading.items(reader.rows, reader.window)
        reading.require_some(windows)
        if setup is None:
            reading.warn("no setup time is given, so the paper's 22 s is used; give --setup")
        pairs = zip(reader.rows, windows, strict=True)
        if short := [row for row, window in pairs if not start_ticks(window, grid)]:
            reading.warn(f"the window is shorter than its duration in row {row_numbers(short)}")
        if reader.narrowed:
            rows = row_numbers(reader.narrowed)
            reading.warn(f"the release or the deadline narrows the window in row {rows}")
        name = as_path(path).stem
        return Instance(
            windows, setup or ConstantSetup(), name=name, start=reader.zero, step_s=step_s
        )


class _WindowReader:
    def __init__(self, reading: Reading, duration_s: int | None, grid: Grid) -> None:
        self._reading, self._grid = reading, grid
        self._usual = {"satellite": "satellite", "duration_s": usual_duration_s(duration_s)}
        self.narrowed: list[Row] = []
        times = reading.times
        #: A release and a deadline stand in for the edges, or else narrow the window.
        self._opening = times.get("open") or times["release"]
        self._closing = times.get("close") or times["due"]
        if self._opening.relative != self._closing.relative:
            raise InputError("give the opening and the closing both in seconds, or both in UTC")
        for name in "open", "close":
            if name in times and times[name].columns[0].rank == 0:  # as `sssp windows` writes them
                reading.accounted_for |= {one.at for one in reading.candidates[name]}
        self.rows = self._rows_that_count()
        self._edges = dict(
            zip(map(id, self.rows), reading.each(self.rows, self._read_edges), strict=True)
        )
        self.zero = self._zero()
        settle_request(reading, self.rows)
        settle_duration(reading, self.rows, [_length_s(*one) for one in self._edges.values()])
        self._tell_of_defaults(duration_s)

    def _rows_that_count(self) -> list[Row]:
        reading = self._reading
        rows = reading.rows(lambda row: not row.commented and self._is_window(row))
        if hidden := [row for row in reading.table.rows if row.commented and self._is_window(row)]:
            reading.warn(f"row {row_numbers(hidden)} begins with #, and is read as a comment")
        if totals := list(filter(is_total, rows)):
            reading.warn(f"row {row_numbers(totals)} may be a total, but is read as a window")
        return rows

    def _tell_of_defaults(self, duration_s: int | None) -> None:
        reading = self._reading
        reading.settled.add("duration_s")
        if "duration_s" not in reading.columns and duration_s is None:
            reading.warn(
                f"it has no imaging times, so each is {DEFAULT_DURATION_S} s; "
                "give --duration, or name their column with --column duration_s=HEADER"
            )
        if len(absent := _ANGLES - reading.columns.keys()) == 1:
            (name,) = absent
            reading.warn(f"it has no {name}, so that is 0; or name it with --column {name}=HEADER")

    def _is_window(self, row: Row) -> bool:
        if _is_statistic(row) or blank(row.cells[self._reading.columns["id"].at]):
            return False
        try:
            return _length_s(*self._read_edges(row)) >= 0
        except InputError:
            return False

    def _time(self, edge: TimeColumns, row: Row) -> Any:
        if (moment := self._reading.time(row, edge)) is None:
            raise InputError(f"the column {show(edge.columns[0].title)} is empty")
        return moment

    def _read_edges(self, row: Row) -> tuple[Any, Any]:
        return self._time(self._opening, row), self._time(self._closing, row)

    def _zero(self) -> datetime | None:
        """When second 0 is: the first day's midnight, unless seconds stand beside the UTC times."""
        openings = [opening for opening, _ in self._edges.values()]
        if openings and not self._opening.relative:
            return min(openings).replace(hour=0, minute=0, second=0, microsecond=0)
        columns = self._reading.candidates[self._opening.name]
        if not (dated := [one for one in columns if not in_seconds(one)]):
            return None
        clock = TimeColumns(dated, "open")
        moments = self._reading.each(self.rows, lambda row: self._time(clock, row))
        zeros = {at - timedelta(seconds=s) for at, s in zip(moments, openings, strict=True)}
        if len(zeros) != 1:
            return None
        self._reading.use(clock.columns, "the scenario's start", clock)
        return zeros.pop()

    def _seconds(self, moment: datetime | float) -> float:
        if not isinstance(moment, datetime):
            return moment
        if self.zero is None:
            raise InputError("the window is in seconds, so its release and deadline must be too")
        return (moment - self.zero).total_seconds()

    def window(self, row: Row) -> Window:
        given: dict[str, Any] = self._usual | self._reading.values(
            row, but=(self._opening, self._closing)
        )
        open_s, close_s = edges = tuple(map(self._seconds, self._edges[id(row)]))
        if open_s <= close_s:
            open_s = min(close_s, max(open_s, self._seconds(given.get("release", open_s))))
            close_s = max(open_s, min(close_s, self._seconds(given.get("due", close_s))))
        if (open_s, close_s) != edges:
            self.narrowed.append(row)
        if len(_ANGLES & self._reading.columns.keys()) == 1 and _ANGLES & given.keys():
            given = dict.fromkeys(_ANGLES, 0) | given
        fields: dict[str, Any] = {name: given[name] for name in given.keys() & Window._fields}
        return checked_window(Window(open_s=open_s, close_s=close_s, **fields), self._grid)


def _length_s(opening: Any, closing: Any) -> float:
    length = closing - opening
    return length.total_seconds() if isinstance(length, timedelta) else length


def _is_statistic(row: Row) -> bool:
    """STK repeats its shortest and longest access under such a name."""
    return str(row.cells[0]).strip().lower() in spellings.STATISTICS
