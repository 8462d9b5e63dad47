"""Times as people type them, and the columns that hold them."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from ...errors import InputError, choice, show
from ...times import utc
from .cells import PLAIN_NUMBER, Numbers, missing, seconds_in, tidy
from .headers import Column, sole, unit_of

_NUMERIC_DATE = re.compile(r"(\d{1,4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,4})日?(?!\d)")
_OFFSET = r"([+-]) ?(\d{1,2})(?::?(\d\d))?"
_OFFSET_AFTER_CLOCK = re.compile(rf"(.*:\d\d(?:\.\d+)?(?: ?[ap]m)?) ?(?:utc|gmt)? ?{_OFFSET}", re.I)
_UTC_WORDS = frozenset("utc utcg gmt z zulu timeutc dateutc".split())
_NEUTRAL_WORDS = frozenset(
    "time date datetime timestamp at in iso iso8601 8601 yyyy mm dd hh ss ddthh ssz".split()
)


def _offset(sign: str, hours: str, minutes: str | None) -> tzinfo:
    if int(hours) > 14 or int(minutes or 0) > 59:
        raise InputError(f"{sign}{hours}:{minutes or '00'} is not an offset from UTC")
    return timezone(int(sign + "1") * timedelta(hours=int(hours), minutes=int(minutes or 0)))


def zone_of(column: Column) -> tzinfo | None:
    """The zone in a header, or UTC. None if it says something that is not understood."""
    if offset := re.search(rf"(?:^|utc|gmt) ?{_OFFSET}$", column.remark, re.I):
        return _offset(*offset.groups())
    if re.fullmatch(r"[A-Z][A-Za-z]+(/[A-Za-z_-]+)+", column.remark):
        try:
            return ZoneInfo(column.remark)
        except (KeyError, ValueError, OSError):
            pass
    return UTC if (_UTC_WORDS | _NEUTRAL_WORDS).issuperset(column.qualifiers) else None


def date_order_of(cells: Iterable[Any], stated: str | None) -> str | None:
    """The user's word, or else the order of day and month that the file's own dates prove."""
    if stated is not None:
        return choice("date order", stated, ("dmy", "mdy"))
    dates = (_NUMERIC_DATE.match(cell.strip()) for cell in cells if isinstance(cell, str))
    orders = {
        "dmy" if int(found[1]) > 12 else "mdy"
        for found in dates
        if found and len(found[3]) == 4 and max(int(found[1]), int(found[2])) > 12
    }
    return orders.pop() if len(orders) == 1 else None


def _year_first(name: str, text: str, date_order: str | None) -> str:
    """Settle the order of a date in digits here, since dateutil would guess it."""
    if not (found := _NUMERIC_DATE.match(text)):
        return text
    first, second, third = map(int, found.groups())
    if len(found[1]) == 4:
        year, month, day = first, second, third
    elif len(found[3]) < 4 or date_order is None and first != second:
        raise InputError(
            f"the {name} {show(text)} is ambiguous: write it as 2026-04-14 04:00, "
            "or give a four-digit year and --date-order dmy or mdy"
        )
    else:
        year, month, day = (third, first, second) if date_order == "mdy" else (third, second, first)
    return f"{date(year, month, day)}{text[found.end() :]}"


def _named_zone(name: str | None, offset_s: int | None) -> tzinfo | None:
    if name is None and offset_s is None:
        return None
    if name is None or name.lower() not in _UTC_WORDS or offset_s:
        raise ValueError(name)  # CST alone is three different zones
    return UTC


def _free_form(text: str) -> datetime:
    """dateutil's reading, if the text states the year in full, the month and the day."""
    from dateutil import parser

    zone = None
    if found := _OFFSET_AFTER_CLOCK.fullmatch(text):  # dateutil takes UTC+8 as eight hours west
        text, zone = found[1], _offset(*found.groups()[1:])
    one, other = (
        parser.parse(text, default=default, tzinfos=_named_zone)
        for default in (datetime(2000, 1, 1), datetime(2004, 3, 2))
    )
    if one != other or str(one.year) not in text:
        raise ValueError(text)
    return one.replace(tzinfo=zone) if zone else one


def parse_time(name: str, cell: Any, date_order: str | None = None) -> datetime:
    """A cell as a datetime, with a zone only if it states one."""
    if isinstance(cell, datetime):
        return cell
    text = tidy(cell)
    if PLAIN_NUMBER.fullmatch(text):
        raise InputError(
            f"the {name} {show(cell)} is a bare number: write a UTC time, "
            f"or call the column {name}_s for seconds from the start"
        )
    for read in datetime.fromisoformat, _free_form:
        try:
            return read(_year_first(name, text, date_order))
        except InputError:
            raise
        except (ValueError, OverflowError):
            continue
    raise InputError(
        f"the {name} must be a time such as 2026-04-14T04:00:00Z or 14 Apr 2026 12:00 +08:00, "
        f"not {show(cell)}"
    )


def looks_like_time(cell: Any) -> bool:
    dated = r"\d{4}[-/]\d\d?[-/]\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?[ -][A-Za-z]{3,9}[ -]\d{4}"
    return isinstance(cell, date) or isinstance(cell, str) and bool(re.match(dated, cell.strip()))


def in_seconds(column: Column) -> bool:
    """Whether a header such as `release_s` counts from the scenario's start."""
    return bool(unit_of(column)) and seconds_in(unit_of(column)) is not None


class TimeColumns:
    """One time of each row: from one column, or from a date and a clock time side by side."""

    def __init__(self, candidates: Sequence[Column], name: str) -> None:
        equals = [one for one in candidates if one.rank == candidates[0].rank]
        dates = [one for one in equals if "date" in one.qualifiers]
        clocks = [one for one in equals if "time" in one.qualifiers and one not in dates]
        if len(equals) == 2 and len(dates) == len(clocks) == 1:
            self.columns = [*dates, *clocks]
        elif len(equals) == 2 and in_seconds(equals[0]) != in_seconds(equals[1]):
            self.columns = [min(equals, key=in_seconds)]
        else:
            self.columns = [sole(candidates)]
        self.name = name
        self.relative = in_seconds(self.columns[0])
        zones = [zone for zone in map(zone_of, self.columns) if zone is not UTC]
        self.zone = zones[0] if zones else UTC

    def __str__(self) -> str:
        if self.relative:
            return f"in {unit_of(self.columns[0])} from the start"
        return f"in {self.zone or 'no known zone'}, unless a cell has an offset"

    def read(
        self, cells: Sequence[Any], numbers: Numbers, date_order: str | None
    ) -> datetime | float | None:
        """A UTC time, or seconds from the start; None if the row has none."""
        parts = [cells[one.at] for one in self.columns if not missing(cells[one.at])]
        if not parts:
            return None
        if self.relative:
            return numbers.seconds(self.name, parts[0], unit_of(self.columns[0]))
        if len(parts) == 2:
            parts = [f"{str(parts[0]).removesuffix(' 00:00:00')} {parts[1]}"]
        moment = parse_time(self.name, parts[0], date_order)
        if moment.tzinfo is None and self.zone is None:
            raise InputError(
                f"the zone or unit in {show(self.columns[-1].title)} is not known; "
                "write it as (UTC+8), or put the offset in the cells"
            )
        return utc(self.name, moment if moment.tzinfo else moment.replace(tzinfo=self.zone))
