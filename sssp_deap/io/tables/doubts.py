"""What may have been misread in a table: the warnings that end a reading."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from ...errors import show
from . import spellings
from .cells import blank, missing
from .dates import looks_like_time
from .headers import joined, words_of
from .kinds import Holds
from .reading import Reading

_SAMPLE, _MOST_NAMED = 200, 6
_QUANTITY = re.compile(r"\s*[-+−]?[\d.,' ]*\d[\d.,]*(e[-+]?\d+)?\s*(°|deg|s|sec|min)?\s*", re.I)
_ZONE = re.compile(
    r"(UTC|GMT) ?[+-][\d:]+|[+-]\d\d:\d\d|(Africa|America|Asia|Australia|Europe)/\w+"
)
_QUANTITIES = Holds.NUMBER, Holds.SECONDS, Holds.ANGLE


def doubts_of(reading: Reading) -> Iterator[str]:
    unexplained = {}
    for at, cells in _unread(reading):
        title = reading.table.titles[at]
        hints = _looks_like(title, cells[0])
        if _holds_zones(reading, title, cells[0]):
            yield from _of_a_zone(reading, title)
        elif fields := [name for name, one in reading.kind.fields.items() if one.hint in hints]:
            yield from _of_a_likeness(reading, title, fields)
        else:
            unexplained[at] = cells
    yield from _of_defaults(reading, unexplained)
    yield from _of_used_columns(reading)
    yield from _of_spaces(reading)
    if reading.table.suggests_decimal_comma and (cell := reading.numbers.assumed_decimal):
        yield (
            f"the point in {show(cell)} is read as a decimal mark; "
            "if it stands between thousands, give --decimal ,"
        )


def _unread(reading: Reading) -> Iterator[tuple[int, list[object]]]:
    """Each such column, with its first filled cells."""
    table, harmless = reading.table, reading.kind.harmless.split()
    for at, title in enumerate(table.titles):
        is_known = at in reading.used or at in reading.accounted_for
        if title and not is_known and joined(title) not in harmless:
            filled = (cell for cell in table.column(at) if not missing(cell))
            if cells := list(islice(filled, _SAMPLE)):
                yield at, cells


def _holds_zones(reading: Reading, title: str, cell: object) -> bool:
    """A mere likeness counts only where a zone is lacking: `zone_priority` is a weight."""
    zone_words = spellings.ZONE.split()
    if joined(title) in zone_words or _ZONE.fullmatch(str(cell).strip()):
        return True
    return reading.has_assumed_utc and not set(words_of(title)).isdisjoint(zone_words)


def _looks_like(title: str, cell: object) -> list[str]:
    """Keys of `spellings.HINTS`."""
    words = words_of(title)
    found = [
        kind
        for kind, hints in spellings.HINTS.items()
        if any(hint in (words if hint.isascii() else title) for hint in hints.split())
    ]
    return found or ["a time"] * looks_like_time(cell)


def _read_fields(reading: Reading) -> set[str]:
    return {name for name, _ in reading.used.values()}


def _of_a_zone(reading: Reading, title: str) -> Iterator[str]:
    if reading.has_assumed_utc and "zone" not in reading.named:
        yield (
            f"times with no offset are read as UTC; the column {show(title)} was not read. "
            f"If they are in its zones, give --column zone={show(title)}"
        )


def _of_a_likeness(reading: Reading, title: str, fields: Sequence[str]) -> Iterator[str]:
    if any(reading.named.get(name) == "" for name in fields):
        return
    absent = [name for name in fields if name not in _read_fields(reading)]
    hint = " or ".join(dict.fromkeys(reading.kind.fields[name].hint for name in fields))
    defaults = filter(None, (reading.kind.fields[name].default for name in absent))
    choices = " or ".join(f"--column {name}={show(title)}" for name in absent or fields)
    likeness = f"the column {show(title)} looks like {hint}, and is not read"
    yield "; ".join([*defaults, likeness, f"to use it, give {choices}"])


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
    for at in reading.used if table.hides_faults else ():
        if any(map(blank, table.column(at))):
            yield (
                f"the column {show(table.titles[at])} has empty cells, and in this "
                "format an error or a merged cell can read as one; save it as xlsx to be sure"
            )
