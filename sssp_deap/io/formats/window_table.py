"""Reads a table of windows as an Instance."""

import dataclasses
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from ...errors import InputError, show
from ...fleet.problems.instance import Instance
from ...fleet.rules.grid import Grid, grid_of
from ...fleet.rules.window import Window, checked_window, start_ticks
from ...limits import MAX_WINDOWS
from ...model.setups import ConstantSetup, Setup
from ..tables import spellings
from ..tables.cells import as_name, is_blank
from ..tables.dates import TimeColumns, in_seconds
from ..tables.header_units import header_unit, states_unit
from ..tables.headers import column_option, joined_words
from ..tables.kinds import Field, Holds, TableKind
from ..tables.opening import read_table
from ..tables.options import TableOptions
from ..tables.reading import TableReader, is_total, row_numbers
from ..tables.table import Row
from ..tables.units import Quantity
from ..text.files import PathLike, as_path
from .targets import DEFAULT_DURATION_S, REQUEST_FIELDS, usual_duration_s
from .unread_requests import warn_of_requests_among_windows

SATELLITE = Field(
    Holds.NAME, spellings.SATELLITE, "all rows are on one satellite", paired=("source", "target")
)
_IDS = *spellings.ID[:2], f"{spellings.ID[2]} aoi poi facility", *spellings.ID[3:]
_RELEASES = "release", "earliest notbefore", "validfrom availablefrom"
_DUES = "deadline", "due", "latest notafter", "validto validuntil availableuntil expiry expires"
_WINDOWS = TableKind(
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
#: A UTC time, or seconds from the start.
_Moment = datetime | float
#: One setup model, or one for each satellite.
Setups = Setup | Mapping[str, Setup]
#: A duration whose header begins with one of these is surely the imaging time.
_IMAGING = "imag", "observ"


def read_window_table(
    path: PathLike,
    setup: Setups | None,
    options: TableOptions,
    duration_s: int | None = None,
    step_s: float = 1,
) -> Instance:
    grid = grid_of(step_s)
    named = {
        {"open_s": "open", "close_s": "close"}.get(name, name): title
        for name, title in (options.columns or {}).items()
    }
    with read_table(path, _WINDOWS, dataclasses.replace(options, columns=named)) as reader:
        window_reader = _WindowReader(reader, duration_s, grid)
        warn_of_requests_among_windows(reader)
        windows = reader.read_items(window_reader.rows, window_reader.window)
        reader.require_some(windows)
        if setup is None:
            reader.warn("no setup time is given, so the paper's 22 s is used; give --setup")
        pairs = zip(window_reader.rows, windows, strict=True)
        if short := [row for row, window in pairs if not start_ticks(window, grid)]:
            reader.warn(f"the window is shorter than its duration in row {row_numbers(short)}")
        if window_reader.narrowed:
            rows = row_numbers(window_reader.narrowed)
            reader.warn(f"the release or the deadline narrows the window in row {rows}")
        setup = setup or ConstantSetup()
        name = as_path(path).stem
        return Instance(windows, setup, name=name, start=window_reader.zero, step_s=step_s)


class _WindowReader:
    """Turns rows into windows. It reads all their edges first, since they fix second 0."""

    def __init__(self, reader: TableReader, duration_s: int | None, grid: Grid) -> None:
        self._reader = reader
        self._grid = grid
        self._usual_s = usual_duration_s(duration_s)
        #: The rows whose release or deadline narrows their window.
        self.narrowed: list[Row] = []
        times = reader.times
        #: A release and a deadline stand in for the edges, or else narrow the window.
        self._opening = times.get("open") or times["release"]
        self._closing = times.get("close") or times["due"]
        if self._opening.relative != self._closing.relative:
            raise InputError("give the opening and the closing both in seconds, or both in UTC")
        for name in "open", "close":
            if name in times and times[name].columns[0].rank == 0:  # as `sssp windows` writes them
                reader.accounted_for |= {column.at for column in reader.candidates[name]}
        self.rows = self._data_rows()
        edges = reader.map_rows(self.rows, self._read_edges)
        #: Each row's opening and closing, by the row's identity.
        self._edges = dict(zip(map(id, self.rows), edges, strict=True))
        self.zero = self._find_zero()
        _check_request_column(reader, self.rows)
        _check_duration_column(reader, self.rows, [_length_s(*pair) for pair in edges])
        self._warn_of_defaults(duration_s)

    def _data_rows(self) -> list[Row]:
        reader = self._reader
        rows = reader.rows(lambda row: not row.commented and self._is_window(row))
        if hidden := [row for row in reader.table.rows if row.commented and self._is_window(row)]:
            reader.warn(f"row {row_numbers(hidden)} begins with #, and is read as a comment")
        if totals := list(filter(is_total, rows)):
            reader.warn(f"row {row_numbers(totals)} may be a total, but is read as a window")
        return rows

    def _warn_of_defaults(self, duration_s: int | None) -> None:
        reader = self._reader
        reader.accepted_defaults.add("duration_s")
        if "duration_s" not in reader.columns and duration_s is None:
            reader.warn(
                f"it has no imaging times, so each is {DEFAULT_DURATION_S} s; "
                "give --duration, or name their column with --column duration_s=HEADER"
            )
        absent = _ANGLES - reader.columns.keys()
        if len(absent) == 1:
            (name,) = absent
            reader.warn(f"it has no {name}, so that is 0; or name it with --column {name}=HEADER")

    def _is_window(self, row: Row) -> bool:
        # STK repeats one of its accesses in each row of statistics, such as `Min Duration`.
        is_statistic = str(row.cells[0]).strip().lower() in spellings.STATISTICS
        if is_statistic or is_blank(row.cells[self._reader.columns["id"].at]):
            return False
        try:
            return _length_s(*self._read_edges(row)) >= 0
        except InputError:
            return False

    def _time(self, edge: TimeColumns, row: Row) -> _Moment:
        if (moment := self._reader.time(row, edge)) is None:
            raise InputError(f"the column {show(edge.columns[0].title)} is empty")
        return moment

    def _read_edges(self, row: Row) -> tuple[_Moment, _Moment]:
        return self._time(self._opening, row), self._time(self._closing, row)

    def _find_zero(self) -> datetime | None:
        """When second 0 is: the first day's midnight, unless seconds stand beside the UTC times."""
        openings = [opening for opening, _ in self._edges.values()]
        if dates := [opening for opening in openings if isinstance(opening, datetime)]:
            return min(dates).replace(hour=0, minute=0, second=0, microsecond=0)
        columns = self._reader.candidates[self._opening.name]
        dated = [column for column in columns if not in_seconds(column)]
        if not dated:
            return None
        clock = TimeColumns(dated, "open")
        moments = self._reader.map_rows(self.rows, lambda row: self._time(clock, row))
        zeros = {
            moment - timedelta(seconds=opening_s)
            for moment, opening_s in zip(moments, openings, strict=True)
            if isinstance(moment, datetime) and not isinstance(opening_s, datetime)
        }
        if len(zeros) != 1:
            return None
        self._reader.use(clock.columns, "the scenario's start", clock)
        return zeros.pop()

    def _seconds(self, moment: _Moment) -> float:
        if not isinstance(moment, datetime):
            return moment
        if self.zero is None:
            raise InputError("the window is in seconds, so its release and deadline must be too")
        return (moment - self.zero).total_seconds()

    def window(self, row: Row) -> Window:
        given = self._reader.values(row, but=(self._opening, self._closing))
        given.setdefault("satellite", "satellite")
        given.setdefault("duration_s", self._usual_s)
        edges = tuple(map(self._seconds, self._edges[id(row)]))
        open_s, close_s = edges
        if open_s <= close_s:
            open_s = min(close_s, max(open_s, self._seconds(given.get("release", open_s))))
            close_s = max(open_s, min(close_s, self._seconds(given.get("due", close_s))))
        if (open_s, close_s) != edges:
            self.narrowed.append(row)
        if len(_ANGLES & self._reader.columns.keys()) == 1 and _ANGLES & given.keys():
            given = dict.fromkeys(_ANGLES, 0) | given
        fields = {name: given[name] for name in given.keys() & Window._fields}
        return checked_window(Window(open_s=open_s, close_s=close_s, **fields), self._grid)


def _length_s(opening: _Moment, closing: _Moment) -> float:
    if isinstance(opening, datetime) and isinstance(closing, datetime):
        return (closing - opening).total_seconds()
    assert not isinstance(opening, datetime) and not isinstance(closing, datetime)
    return closing - opening


def _check_request_column(reader: TableReader, rows: Sequence[Row]) -> None:
    """An id that differs in every row may be the window's, and another column the request's."""
    if "id" in reader.named:
        return
    chosen = reader.columns["id"]
    unused = [at for at, title in enumerate(reader.table.titles) if title and at not in reader.used]
    texts = [at for at in unused if all(_is_word(row.cells[at]) for row in rows)]
    ids = [as_name(row.cells[chosen.at]) for row in rows]
    is_guessed = chosen.rank >= len(spellings.ID)  # only the header's last word is `name` or `id`
    rivals = []
    if is_guessed and texts:
        how_it_is_read = f"{show(chosen.title)} is read as the request"
        rivals = texts
    elif len(set(ids)) == len(ids):
        how_it_is_read = f"by {show(chosen.title)}, every row is a request of its own"
        others = [column.at for column in reader.candidates["id"][1:]]
        are_row_numbers = any(ids == list(map(str, range(n, n + len(ids)))) for n in (0, 1))
        suspects = others + texts if are_row_numbers else others
        rivals = [at for at in suspects if _repeats(rows, at)]
    if rivals:
        title = reader.table.titles[rivals[0]]
        reader.warn(
            f"{how_it_is_read}; {show(title)} was not read. "
            f"If that is the request, give {column_option('id', title)}"
        )


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and cell.strip()[:1].isalpha()


def _repeats(rows: Sequence[Row], at: int) -> bool:
    cells = [row.cells[at] for row in rows]
    return not any(map(is_blank, cells)) and len(set(map(as_name, cells))) < len(cells)


def _check_duration_column(
    reader: TableReader, rows: Sequence[Row], lengths_s: Sequence[float]
) -> None:
    """Stop reading a duration that equals close minus open: it is the window's length."""
    column = reader.columns.get("duration_s")
    if column is None or column.is_named or joined_words(column.title).startswith(_IMAGING):
        return
    durations_s = reader.map_rows(rows, lambda row: reader.value(row, column))
    pairs = [pair for pair in zip(durations_s, lengths_s, strict=True) if pair[0] is not None]
    unit = header_unit(column, Quantity.TIME) if states_unit(column, Quantity.TIME) else None
    rounding_s = max(1, unit.size / 20) if unit else 1
    equal = [abs(duration_s - length_s) <= rounding_s for duration_s, length_s in pairs]
    title = show(column.title)
    if pairs and not unit and all(abs(60 * minutes - length_s) <= 3 for minutes, length_s in pairs):
        reader.warn(
            f"the duration {title} is read as the imaging time in seconds; if it is the window's "
            "length in minutes, give --column duration_s= and --duration"
        )
    if 2 * sum(equal) <= len(equal):
        return
    is_our_header = {"open_s", "close_s", "duration_s"} <= set(reader.table.titles)
    if all(equal) and not is_our_header:
        reader.unbind("duration_s")
        reader.accounted_for.add(column.at)
        reader.warn(
            f"the duration {title} is each window's length, and is not read; "
            f"if images fill their windows, give {column_option('duration_s', column.title)}"
        )
    else:
        reader.warn(
            f"the duration {title} is read as the imaging time, so most images fill their "
            "windows; if it is the window's length, give --column duration_s= and --duration"
        )
