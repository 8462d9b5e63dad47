"""What may have been misread in a table: the warnings that end a reading."""

import re
from collections.abc import Iterator, Sequence

from ...errors import show
from . import spellings
from .cells import blank
from .dates import looks_like_time
from .features import GEOMETRY
from .headers import column_option, joined, words_of
from .intervals import ENDS, edges_of
from .kinds import Holds
from .reading import Reading
from .reversals import reversal
from .unread import Unread, advice_to_read, cannot_be_read, fault_as, has_hint, unread_columns

_MOST_NAMED = 6
_QUANTITY = re.compile(r"\s*[-+−]?[\d.,' ]*\d[\d.,]*(e[-+]?\d+)?\s*(°|deg|s|sec|min)?\s*", re.I)
_ZONE = re.compile(
    r"(UTC|GMT) ?[+-][\d:]+|[+-]\d\d:\d\d|(Africa|America|Asia|Australia|Europe)/\w+"
)
_QUANTITIES = Holds.NUMBER, Holds.SECONDS, Holds.ANGLE


def doubts_of(reading: Reading) -> Iterator[str]:
    unexplained = {}
    for unread in unread_columns(reading):
        if _holds_zones(reading, unread.title, unread.cells[0]):
            yield from _of_a_zone(reading, unread.title)
        elif all(map(edges_of, unread.cells)) and (edges := _absent_edges(reading)):
            yield _of_intervals(unread.title, edges)
        elif fields := _like_fields(reading, unread):
            yield from _of_a_likeness(reading, unread, fields)
        elif not unread.is_ordinary:
            unexplained[unread.at] = unread.cells
    yield from _of_half_read_intervals(reading)
    yield from _of_defaults(reading, unexplained)
    yield from _of_used_columns(reading)
    yield from _of_spaces(reading)
    if reading.table.suggests_decimal_comma and (cell := reading.numbers.assumed_decimal):
        yield (
            f"the point in {show(cell)} is read as a decimal mark; "
            "if it stands between thousands, give --decimal ,"
        )


def _holds_zones(reading: Reading, title: str, cell: object) -> bool:
    """A mere likeness counts only where a zone is lacking: `zone_priority` is a weight."""
    zone_words = spellings.ZONE.split()
    if joined(title) in zone_words or _ZONE.fullmatch(str(cell).strip()):
        return True
    return reading.has_assumed_utc and not set(words_of(title)).isdisjoint(zone_words)


def _like_fields(reading: Reading, unread: Unread) -> list[str]:
    hints = [hint for hint, words in spellings.HINTS.items() if has_hint(unread.title, words)]
    if "a coordinate" in hints and _is_label_of_a_feature(reading, unread):
        hints.remove("a coordinate")
    if "weight" not in _read_fields(reading) and reversal(unread.title, "weight"):
        hints.append("a weight")
    if not hints and looks_like_time(unread.cells[0]):
        hints = ["a time"]
    elif not hints and unread.has_unit_of_time and has_hint(unread.title, spellings.IMAGING_HINTS):
        hints = ["a duration"]
    return [name for name, field in reading.kind.fields.items() if field.hint in hints]


def _is_label_of_a_feature(reading: Reading, unread: Unread) -> bool:
    """Beside a geometry, `NAME_LONG` and `NAME_ALT` are no coordinates."""
    words = set(words_of(unread.title))
    return GEOMETRY in reading.table.titles and not words.isdisjoint({"name", "len", "label"})


def _read_fields(reading: Reading) -> set[str]:
    return {name for name, _ in reading.used.values()} | reading.times.keys()


def _absent_edges(reading: Reading) -> list[str]:
    """Of the release and the deadline, those that a column could still give."""
    taken = _read_fields(reading) | reading.settled
    return [name for name in ("release", "due") if name in reading.kind.fields.keys() - taken]


def _of_intervals(title: str, fields: Sequence[str]) -> str:
    advice = advice_to_read(title, fields)
    return f"the column {show(title)} holds intervals, and is not read; {advice}"


def _of_half_read_intervals(reading: Reading) -> Iterator[str]:
    for name in _absent_edges(reading):
        other, half = ("due", "ends") if name in ENDS else ("release", "starts")
        column = reading.times[other].columns[0] if other in reading.times else None
        if column and any(map(edges_of, reading.table.column(column.at))):
            yield (
                f"only the {half} of the intervals in {show(column.title)} are read; to use both "
                f"sides, give {column_option('release', column.title)} "
                f"{column_option('due', column.title)}"
            )


def _of_a_zone(reading: Reading, title: str) -> Iterator[str]:
    if reading.has_assumed_utc and "zone" not in reading.named:
        yield (
            f"times with no offset are read as UTC; the column {show(title)} was not read. "
            f"If they are in its zones, give {column_option('zone', title)}"
        )


def _of_a_likeness(reading: Reading, unread: Unread, fields: Sequence[str]) -> Iterator[str]:
    if any(reading.named.get(name) == "" for name in fields):
        return
    hint = " or ".join(dict.fromkeys(reading.kind.fields[name].hint for name in fields))
    likeness = f"the column {show(unread.title)} looks like {hint}, and is not read"
    fields = [name for name in fields if _may_be_meant(unread.title, name)]
    absent = [name for name in fields if name not in _read_fields(reading)]
    defaults = filter(None, (reading.kind.fields[name].default for name in absent))
    yield "; ".join([*defaults, likeness, *_advice(reading, unread, absent or fields)])


def _may_be_meant(title: str, name: str) -> bool:
    """`centre_lat` is no altitude."""
    return name not in spellings.AXIS_HINTS or has_hint(title, spellings.AXIS_HINTS[name])


def _advice(reading: Reading, unread: Unread, fields: Sequence[str]) -> Iterator[str]:
    """The options that would have it read, or else why none would."""
    for name in fields:
        if why := reversal(unread.title, name):
            yield cannot_be_read(why)
            return
    faults = {name: fault_as(reading, unread, name) for name in fields}
    if usable := [name for name in fields if not faults[name]]:
        choices = " or ".join(column_option(name, unread.title) for name in usable)
        yield f"to use it, give {choices}"
    elif fields:
        yield cannot_be_read(faults[fields[0]])


def _of_defaults(reading: Reading, unread: dict[int, list[object]]) -> Iterator[str]:
    """Of fields that fell back to their default, beside columns whose cells could be theirs."""
    is_read = _read_fields(reading)
    claimed = {one.at for columns in reading.candidates.values() for one in columns}
    defaults, suspects = {}, set()
    for name, field in reading.kind.fields.items():
        if not field.default or name in is_read or name in reading.settled:
            continue
        fitting = {at for at, cells in unread.items() if all(_fits(field.holds, c) for c in cells)}
        if fitting := fitting - claimed if field.holds in _QUANTITIES else fitting:
            defaults[name] = field.default
            suspects |= fitting
    if not defaults:
        return
    titles = [show(reading.table.titles[at]) for at in sorted(suspects)]
    listing = ", ".join(titles[:_MOST_NAMED]) + " and others" * (len(titles) > _MOST_NAMED)
    choices = " or ".join(f"--column {name}=HEADER" for name in defaults)
    yield (
        f"{', and '.join(defaults.values())}; {listing} {'were' if titles[1:] else 'was'} not "
        f"read. To use a column, give {choices}; with no HEADER, that says that there is none"
    )


def _fits(holds: Holds, cell: object) -> bool:
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        return False
    is_quantity = bool(_QUANTITY.fullmatch(str(cell)[:40]))
    if holds in _QUANTITIES:
        return is_quantity
    is_whole = str(cell).strip().removesuffix(".0").isdigit()
    return is_whole or not is_quantity and not looks_like_time(cell)


def _of_spaces(reading: Reading) -> Iterator[str]:
    for name, names in reading.names.items():
        if names.respelled:
            example = show(min(names.respelled))
            yield f"the {name} {example} is written with several kinds of space, and read as one"
        elif odd := names.with_unusual_space():
            yield f"the {name} {show(odd)} keeps an unusual space, which any other space matches"


def _of_used_columns(reading: Reading) -> Iterator[str]:
    table = reading.table
    for name, (column, *_) in reading.candidates.items():
        paired = reading.kind.fields[name].paired
        if paired and joined(column.title) == paired[0] and name not in reading.named:
            yield f"{show(column.title)} is read as the {name}; if not, give --column {name}=HEADER"
    for at, (name, _) in reading.used.items():
        if why := reversal(table.titles[at], name):
            yield f"the column {show(table.titles[at])} is read as {name}, but {why}"
    for at in reading.used if table.hides_faults else ():
        if any(map(blank, table.column(at))):
            yield (
                f"the column {show(table.titles[at])} has empty cells, and in this "
                "format an error or a merged cell can read as one; save it as xlsx to be sure"
            )
