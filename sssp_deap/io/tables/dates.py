"""Parses times as people type them, from one column or from a date beside a clock time."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

from ...errors import InputError, choice, show
from ...times import utc
from .cells import PLAIN_NUMBER, is_missing, plain_text
from .header_units import header_unit, states_unit, unit_words
from .headers import Column, best_column, words_of
from .intervals import edges_of, moment_at
from .numbers import NumberParser
from .table import Row
from .units import UNIT_WORDS, Quantity

_NUMERIC_DATE = re.compile(r"(\d{1,4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,4})日?(?!\d)")
_OFFSET = r"([+-]) ?(\d{1,2})(?::?(\d\d))?"
_OFFSET_AFTER_CLOCK = re.compile(rf"(.*:\d\d(?:\.\d+)?(?: ?[ap]m)?) ?(?:utc|gmt)? ?{_OFFSET}", re.I)
_DAY_OF_YEAR = re.compile(r"(\d{4})[-/](\d{3})(?![\d-])")
_DATE_IN_A_ZONE = re.compile(r"(\d{4}-\d\d-\d\d) ?(Z|[+-]\d\d:?\d\d|[+-]\d\d)")
_DOTTED_CLOCK = re.compile(r"(?<=[ T])(\d\d?)[.h](\d\d)(?:\.(\d\d))?(?![\d.:])")
_FRACTION_OF_HOUR_OR_MINUTE = re.compile(r"[ T]\d\d?(:?\d\d)?[.,]\d")
_UTC_WORDS = frozenset("utc utcg gmt z zulu timeutc dateutc utcgregorian".split())
_NEUTRAL_WORDS = frozenset(
    """time date datetime timestamp at in iso iso8601 8601 yyyy mm dd hh ss ddthh ssz
    gregorian ymd yd""".split()
)
#: `unix_seconds` and `hour_of_day` do not count from the scenario's start.
_OTHER_ORIGINS = frozenset("unix posix epoch timestamp utc gps julian jd mjd local of".split())


def _offset(sign: str, hours: str, minutes: str | None) -> tzinfo:
    if int(hours) > 14 or int(minutes or 0) > 59:
        raise InputError(f"{sign}{hours}:{minutes or '00'} is not an offset from UTC")
    size = timedelta(hours=int(hours), minutes=int(minutes or 0))
    return timezone(-size if sign == "-" else size)


def _zone(text: str) -> tzinfo | None:
    """The zone with an IANA name, in which Etc/GMT+8 is west, or at an offset such as UTC+8."""
    if re.fullmatch(r"[A-Z][A-Za-z]+(/[\w+-]+)+", text, re.ASCII):
        try:
            return ZoneInfo(text)
        except (KeyError, ValueError, OSError):
            return None
    offset = re.search(rf"(?:^|utc|gmt) ?{_OFFSET}$", text, re.I)
    return _offset(*offset.groups()) if offset else None


@lru_cache(256)
def zone_named(cell: str) -> tzinfo:
    if cell.lower() in _UTC_WORDS:
        return UTC
    if zone := _zone(plain_text(cell)):
        return zone
    raise InputError(f"the zone {show(cell)} is not known; write it as UTC+8 or Asia/Taipei")


def _header_zone(column: Column) -> tzinfo | None:
    """The zone in a header, or UTC. None if it says something that is not understood."""
    is_plain = (_UTC_WORDS | _NEUTRAL_WORDS).issuperset(column.qualifiers)
    return _zone(column.remark) or (UTC if is_plain else None)


def date_order_of(cells: Iterable[object], stated: str | None) -> str | None:
    """The order of day and month that the user stated, or else the one that the dates prove."""
    if stated is not None:
        return choice("date order", stated, ("dmy", "mdy"))
    dates = (_NUMERIC_DATE.match(cell.strip()) for cell in cells if isinstance(cell, str))
    orders = {
        "dmy" if int(found[1]) > 12 else "mdy"
        for found in dates
        if found and len(found[3]) == 4 and max(int(found[1]), int(found[2])) > 12
    }
    return orders.pop() if len(orders) == 1 else None


def _put_year_first(name: str, text: str, date_order: str | None) -> str:
    """Rewrite a date in digits as year-month-day, since dateutil would guess its order."""
    if found := _DAY_OF_YEAR.match(text):
        counted = date(int(found[1]), 1, 1) + timedelta(days=int(found[2]) - 1)
        if counted.year != int(found[1]):
            raise ValueError(text)
        return f"{counted}{text[found.end() :]}"
    if not (found := _NUMERIC_DATE.match(text)):
        return text
    first, second, third = map(int, found.groups())
    if len(found[1]) == 4:
        year, month, day = first, second, third
    elif len(found[3]) < 4 or (date_order is None and first != second):
        raise InputError(
            f"the {name} {show(text)} is ambiguous: write it as 2026-04-14 04:00, "
            "or give a four-digit year and --date-order dmy (or mdy)"
        )
    else:
        year, month, day = (third, first, second) if date_order == "mdy" else (third, second, first)
    return f"{date(year, month, day)}{text[found.end() :]}"


def _normalise_clock(text: str) -> str:
    """Rewrite what `fromisoformat` would take for another instant: 12.30, or a date with a zone."""
    if found := _DATE_IN_A_ZONE.fullmatch(text):
        return f"{found[1]}T00:00{found[2]}"
    text = _DOTTED_CLOCK.sub(lambda at: f"{at[1]:0>2}:{at[2]}:{at[3] or '00'}", text)
    if _FRACTION_OF_HOUR_OR_MINUTE.search(text):
        raise ValueError(text)
    return text


def _require_utc(name: str | None, offset_s: int | None) -> tzinfo | None:
    """dateutil's hook for the name of a zone. It accepts only UTC."""
    if name is None and offset_s is None:
        return None
    if name is None or name.lower() not in _UTC_WORDS or offset_s:
        raise ValueError(name)  # CST alone is three different zones
    return UTC


def _parse_free_form(text: str) -> datetime:
    """Parse with dateutil, if the text states the year in full, the month and the day."""
    from dateutil import parser

    zone = None
    if found := _OFFSET_AFTER_CLOCK.fullmatch(text):  # dateutil takes UTC+8 as eight hours west
        text, zone = found[1], _offset(*found.groups()[1:])
    # What the text leaves out comes from the default, and then these two differ.
    moment, other = (
        parser.parse(text, default=default, tzinfos=_require_utc)
        for default in (datetime(2000, 1, 1), datetime(2004, 3, 2))
    )
    if moment != other or str(moment.year) not in text:
        raise ValueError(text)
    return moment.replace(tzinfo=zone) if zone else moment


def parse_time(name: str, cell: object, date_order: str | None = None) -> datetime:
    """A cell as a datetime, with a zone only if it states one."""
    if isinstance(cell, datetime):
        return cell
    text = plain_text(cell)
    if PLAIN_NUMBER.fullmatch(text):
        raise InputError(
            f"the {name} {show(cell)} is a bare number: write a UTC time, "
            f"or call the column {name}_s for seconds from the start"
        )
    for read in datetime.fromisoformat, _parse_free_form:
        try:
            return read(_normalise_clock(_put_year_first(name, text, date_order)))
        except InputError:
            raise
        except (ValueError, OverflowError):
            continue
    raise InputError(
        f"the {name} must be a time such as 2026-04-14T04:00:00Z or 14 Apr 2026 12:00 +08:00, "
        f"not {show(cell)}"
    )


def looks_like_time(cell: object) -> bool:
    dated = r"\d{4}[-/]\d\d?[-/]\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?[ -][A-Za-z]{3,9}[ -]\d{4}"
    if isinstance(cell, date) or edges_of(cell):
        return True
    return isinstance(cell, str) and bool(re.match(dated, cell.strip()))


def is_dated(cell: object) -> bool:
    """Whether a cell has a date, in any form that is read."""
    if looks_like_time(cell):
        return True
    try:
        parse_time("time", cell)
    except InputError:
        return False
    return True


@lru_cache(256)
def in_seconds(column: Column) -> bool:
    """Whether a header such as `release_s` counts from the scenario's start."""
    has_no_origin = _OTHER_ORIGINS.isdisjoint(words_of(column.title))
    return not column.holds_dates and has_no_origin and states_unit(column, Quantity.TIME)


def require_unit_of_time(column: Column) -> None:
    """Refuse `Due (km)`. Brackets that hold no unit may hold a zone or a format."""
    if not column.holds_dates and UNIT_WORDS.issuperset(unit_words(column, Quantity.TIME)):
        header_unit(column, Quantity.TIME)


def _time_columns(candidates: Sequence[Column]) -> list[Column]:
    """The best column, or a date's and a clock time's. UTC is preferred to seconds."""
    best = [column for column in candidates if column.rank == candidates[0].rank]
    dates = [column for column in best if "date" in column.qualifiers]
    clocks = [column for column in best if "time" in column.qualifiers and column not in dates]
    if len(best) == 2 and len(dates) == len(clocks) == 1:
        return [*dates, *clocks]
    if len(best) == 2 and in_seconds(best[0]) != in_seconds(best[1]):
        return [column for column in best if not in_seconds(column)]
    return [best_column(candidates)]


class TimeColumns:
    """Reads one time from each row: from one column, or from a date beside a clock time."""

    def __init__(self, candidates: Sequence[Column], name: str) -> None:
        self.name = name
        self.columns = _time_columns(candidates)
        #: Whether the cells count from the scenario's start.
        self.relative = in_seconds(self.columns[0])
        zones = [zone for zone in map(_header_zone, self.columns) if zone is not UTC]
        #: The zone in the headers; None if they say something that is not understood.
        self.zone = zones[0] if zones else UTC
        words = {word for column in self.columns for word in column.qualifiers}
        self._names_zone = bool(zones or words & _UTC_WORDS)
        #: Whether a time was read for which nothing named a zone.
        self.has_assumed_utc = False

    def __str__(self) -> str:
        if self.relative and (unit := header_unit(self.columns[0], Quantity.TIME)):
            return f"in {unit.name} from the start"
        return f"in {self.zone or 'no known zone'}, unless a cell has an offset"

    def read(
        self, row: Row, numbers: NumberParser, date_order: str | None, zone: tzinfo | None
    ) -> datetime | float | None:
        """A UTC time, or seconds from the start; None if the row has none. `zone` is the row's."""
        parts = [row.cells[col.at] for col in self.columns if not is_missing(row.cells[col.at])]
        if not parts:
            return None
        if self.relative:
            return numbers.measure(self.name, parts[0], self.columns[0], Quantity.TIME)
        if len(parts) == 2:
            parts = [f"{str(parts[0]).removesuffix(' 00:00:00')} {parts[1]}"]
        if edges := edges_of(parts[0]):
            return moment_at(edges, self.name, lambda edge: self._utc(edge, date_order, zone))
        return self._utc(parts[0], date_order, zone)

    def _utc(self, cell: object, date_order: str | None, zone: tzinfo | None) -> datetime:
        moment = parse_time(self.name, cell, date_order)
        if moment.tzinfo:
            return utc(self.name, moment)
        if zone is None or (self._names_zone and self.zone):  # the header goes before the row
            self.has_assumed_utc |= not self._names_zone
            zone = self.zone
        if zone is None:
            raise InputError(
                f"the zone or unit in {show(self.columns[-1].title)} is not known; "
                "write it as (UTC+8), or put the offset in the cells"
            )
        return utc(self.name, moment.replace(tzinfo=zone))
