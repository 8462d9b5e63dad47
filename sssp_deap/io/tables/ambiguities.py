"""The warnings, given after a table has been read, about what may have been misread in it."""

import re
from collections.abc import Iterator, Sequence

from ...errors import show
from . import spellings
from .cells import is_blank
from .dates import looks_like_time
from .features import GEOMETRY
from .headers import column_option, joined_words, words_of
from .intervals import ENDS, edges_of
from .kinds import Holds
from .reading import TableReader
from .reversals import reversal
from .unread import UnreadColumn, advice_to_read, cannot_be_read, fault_as, has_hint, unread_columns

_MOST_NAMED = 6
_NUMERIC_CELL = re.compile(r"\s*[-+−]?[\d.,' ]*\d[\d.,]*(e[-+]?\d+)?\s*(°|deg|s|sec|min)?\s*", re.I)
_ZONE = re.compile(
    r"(UTC|GMT) ?[+-][\d:]+|[+-]\d\d:\d\d|(Africa|America|Asia|Australia|Europe)/\w+"
)
_NUMERIC = Holds.NUMBER, Holds.SECONDS, Holds.ANGLE


def ambiguity_warnings(reader: TableReader) -> Iterator[str]:
    unexplained = {}
    for unread in unread_columns(reader):
        title = show(unread.title)
        if _holds_zones(reader, unread.title, unread.cells[0]):
            if reader.has_assumed_utc and "zone" not in reader.named:
                yield (
                    f"times with no offset are read as UTC; the column {title} was not read. "
                    f"If they are in its zones, give {column_option('zone', unread.title)}"
                )
        elif all(map(edges_of, unread.cells)) and (edges := _absent_time_limits(reader)):
            advice = advice_to_read(unread.title, edges)
            yield f"the column {title} holds intervals, and is not read; {advice}"
        elif fields := _suggested_fields(reader, unread):
            if all(reader.named.get(name) != "" for name in fields):
                yield _likeness_warning(reader, unread, fields)
        elif not unread.is_ordinary:
            unexplained[unread.at] = unread.cells
    yield from _half_read_interval_warnings(reader)
    yield from _defaults_warning(reader, unexplained)
    yield from _used_column_warnings(reader)
    yield from _space_warnings(reader)
    if reader.table.suggests_decimal_comma and (cell := reader.numbers.assumed_decimal):
        yield (
            f"the point in {show(cell)} is read as a decimal mark; "
            "if it stands between thousands, give --decimal ,"
        )


def _holds_zones(reader: TableReader, title: str, cell: object) -> bool:
    """Whether a column holds time zones.

    A header that merely has such a word counts only if some time lacked a zone, since
    `zone_priority` is a weight.
    """
    zone_words = spellings.ZONE.split()
    if joined_words(title) in zone_words or _ZONE.fullmatch(str(cell).strip()):
        return True
    return reader.has_assumed_utc and not set(words_of(title)).isdisjoint(zone_words)


def _suggested_fields(reader: TableReader, unread: UnreadColumn) -> list[str]:
    hints = [hint for hint, words in spellings.HINTS.items() if has_hint(unread.title, words)]
    is_label = not {"name", "len", "label"}.isdisjoint(words_of(unread.title))
    if "a coordinate" in hints and is_label and GEOMETRY in reader.table.titles:
        hints.remove("a coordinate")  # beside a geometry, `NAME_LONG` is a name
    if "weight" not in _fields_read(reader) and reversal(unread.title, "weight"):
        hints.append("a weight")
    if not hints and looks_like_time(unread.cells[0]):
        hints = ["a time"]
    elif not hints and unread.has_unit_of_time and has_hint(unread.title, spellings.IMAGING_HINTS):
        hints = ["a duration"]
    return [name for name, field in reader.kind.fields.items() if field.hint in hints]


def _fields_read(reader: TableReader) -> set[str]:
    return {name for name, _ in reader.used.values()} | reader.times.keys()


def _absent_time_limits(reader: TableReader) -> list[str]:
    """Of the fields `release` and `due`, those that a column could still give."""
    taken = _fields_read(reader) | reader.accepted_defaults
    return [name for name in ("release", "due") if name in reader.kind.fields.keys() - taken]


def _half_read_interval_warnings(reader: TableReader) -> Iterator[str]:
    for name in _absent_time_limits(reader):
        other, half = ("due", "ends") if name in ENDS else ("release", "starts")
        column = reader.times[other].columns[0] if other in reader.times else None
        if column and any(map(edges_of, reader.table.column(column.at))):
            yield (
                f"only the {half} of the intervals in {show(column.title)} are read; to use both "
                f"sides, give {column_option('release', column.title)} "
                f"{column_option('due', column.title)}"
            )


def _likeness_warning(reader: TableReader, unread: UnreadColumn, fields: Sequence[str]) -> str:
    hint = " or ".join(dict.fromkeys(reader.kind.fields[name].hint for name in fields))
    likeness = f"the column {show(unread.title)} looks like {hint}, and is not read"
    axes = spellings.AXIS_HINTS  # a header must fit the very axis: `centre_lat` is no altitude
    fields = [name for name in fields if name not in axes or has_hint(unread.title, axes[name])]
    absent = [name for name in fields if name not in _fields_read(reader)]
    defaults = filter(None, (reader.kind.fields[name].default for name in absent))
    return "; ".join([*defaults, likeness, *_advice(reader, unread, absent or fields)])


def _advice(reader: TableReader, unread: UnreadColumn, fields: Sequence[str]) -> list[str]:
    """The options that would have a column read, or else why none would."""
    if reversals := [why for name in fields if (why := reversal(unread.title, name))]:
        return [cannot_be_read(reversals[0])]
    faults = {name: fault_as(reader, unread, name) for name in fields}
    if usable := [column_option(name, unread.title) for name in fields if not faults[name]]:
        return [f"to use it, give {' or '.join(usable)}"]
    return [cannot_be_read(faults[name]) for name in fields[:1]]


def _defaults_warning(reader: TableReader, unread: dict[int, list[object]]) -> Iterator[str]:
    """Warn of fields that fell back to their default, beside columns that could be theirs."""
    settled = _fields_read(reader) | reader.accepted_defaults
    claimed = {column.at for columns in reader.candidates.values() for column in columns}
    defaults = {}
    suspects = set()
    for name, field in reader.kind.fields.items():
        if not field.default or name in settled:
            continue
        fitting = {at for at, cells in unread.items() if all(_fits(field.holds, c) for c in cells)}
        if field.holds in _NUMERIC:
            fitting -= claimed
        if fitting:
            defaults[name] = field.default
            suspects |= fitting
    if not defaults:
        return
    titles = [show(reader.table.titles[at]) for at in sorted(suspects)]
    listing = ", ".join(titles[:_MOST_NAMED])
    if len(titles) > _MOST_NAMED:
        listing += " and others"
    verb = "were" if len(titles) > 1 else "was"
    choices = " or ".join(f"--column {name}=HEADER" for name in defaults)
    yield (
        f"{', and '.join(defaults.values())}; {listing} {verb} not "
        f"read. To use a column, give {choices}; with no HEADER, that says that there is none"
    )


def _fits(holds: Holds, cell: object) -> bool:
    """Whether a cell could be a value of a numeric field, or else an id."""
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        return False
    is_quantity = bool(_NUMERIC_CELL.fullmatch(str(cell)[:40]))
    if holds in _NUMERIC:
        return is_quantity
    is_whole = str(cell).strip().removesuffix(".0").isdigit()
    return is_whole or not (is_quantity or looks_like_time(cell))


def _space_warnings(reader: TableReader) -> Iterator[str]:
    for name, names in reader.names.items():
        if names.respelled:
            example = show(min(names.respelled))
            yield f"the {name} {example} is written with several kinds of space, and read as one"
        elif odd := names.with_unusual_space():
            yield f"the {name} {show(odd)} keeps an unusual space, which any other space matches"


def _used_column_warnings(reader: TableReader) -> Iterator[str]:
    table = reader.table
    for name, (column, *_) in reader.candidates.items():
        paired = reader.kind.fields[name].paired
        if paired and joined_words(column.title) == paired[0] and name not in reader.named:
            yield f"{show(column.title)} is read as the {name}; if not, give --column {name}=HEADER"
    for at, (name, _) in reader.used.items():
        if why := reversal(table.titles[at], name):
            yield f"the column {show(table.titles[at])} is read as {name}, but {why}"
    for at in reader.used:
        if table.hides_faults and any(map(is_blank, table.column(at))):
            yield (
                f"the column {show(table.titles[at])} has empty cells, and in this "
                "format an error or a merged cell can read as one; save it as xlsx to be sure"
            )
