"""Unread columns of a table of targets that may hold counts of visits, or their spacings."""

import re
from collections.abc import Sequence

from ...errors import InputError, show
from ...limits import MAX_VISITS
from ..tables import spellings
from ..tables.cells import as_name
from ..tables.dates import looks_like_time
from ..tables.header_units import header_unit
from ..tables.headers import column_option
from ..tables.intervals import iso_duration_s
from ..tables.reading import Reading
from ..tables.reversals import reversal
from ..tables.units import Quantity
from ..tables.unread import Unread, fault_as, has_hint, sample_of, unread_columns, warn_of_likeness
from .multi_image_columns import Wishes, answer, lacks_unit, require_spacing_in_time

#: In words, as a repeating interval of ISO 8601, or as a rule of iCalendar.
_RECURRENCE = re.compile(r"hourly|daily|weekly|monthly|every \d+ ?\w+|R\d*/[\dP].+|.*FREQ=.+", re.I)
_WHOLE = re.compile(r"(\d{1,18})(?:[.,]0{1,2})?")


def names_revisits(unread: Unread) -> bool:
    return has_hint(unread.title, spellings.REVISIT_HINTS)


def warn_of_revisits(reading: Reading, wishes: Wishes) -> None:
    """Where the visits or the spacings have no column."""
    if reading.settled & {"visits", "spacing_s"}:
        reading.leave_unread([*wishes.counts, *wishes.spacings])
        return
    for column in wishes.counts:
        wishes.pass_over(column, "visits count only beside a column such as spacing_s")
    for column in wishes.spacings:
        wishes.pass_over(column, "a spacing counts only beside a column of visits")
    columns = [one for one in unread_columns(reading) if not one.is_ordinary]
    counts, spacings = _counts_and_spacings(reading, wishes, columns)
    paired = counts + spacings
    if suspects := [one for one in columns if one in paired or _suggests_revisits(one)]:
        advice = _advice(reading, counts, spacings)
        warn_of_likeness(reading, suspects, "a request for revisits", advice)


def _counts_and_spacings(
    reading: Reading, wishes: Wishes, columns: Sequence[Unread]
) -> tuple[list[Unread], list[Unread]]:
    """The columns that may hold each, likeliest first. Beside one, less is asked of the other."""
    counts = [sample_of(reading.table, one.at) for one in wishes.counts]
    counts += filter(_is_a_count, columns)
    spacings = [sample_of(reading.table, one.at) for one in wishes.spacings]
    lengths = [one for one in columns if one not in counts and _could_space(reading, one)]
    spacings += [one for one in lengths if _is_a_spacing(reading, one, bool(counts))]
    bare_counts = [one for one in columns if one not in spacings and _is_a_bare_count(one)]
    if not spacings and (counts or bare_counts):
        spacings = [one for one in lengths if _is_a_bare_length(reading, one)]
    return counts or (bare_counts if spacings else []), spacings


def _advice(reading: Reading, counts: Sequence[Unread], spacings: Sequence[Unread]) -> str:
    minimums = [column for column in spacings if not reversal(column.title, "spacing_s")]
    if spacings and not minimums:
        title = spacings[0].title
        return f"{show(title)} cannot be the spacing, since {reversal(title, 'spacing_s')}"
    if not counts or not spacings:
        return "revisits need two columns, such as visits and spacing_hours"
    count, spacing = counts[0], minimums[0]
    options = f"{column_option('visits', count.title)} {column_option('spacing_s', spacing.title)}"
    if lacks_unit(reading, spacing.as_column("spacing_s")):
        return f"if {show(spacing.title)} is in seconds, give {options}"
    return f"to ask for them, give {options}"


def _is_a_count(unread: Unread) -> bool:
    if has_hint(unread.title, spellings.SPACING_HINTS):
        return False
    is_hinted = names_revisits(unread) or has_hint(unread.title, spellings.COUNT_HINTS)
    return is_hinted and _could_count(unread)


def _is_a_bare_count(unread: Unread) -> bool:
    is_of_another_field = any(has_hint(unread.title, words) for words in spellings.HINTS.values())
    return not is_of_another_field and _could_count(unread)


def _could_count(unread: Unread) -> bool:
    """Whether it could be read as visits, and would then ask for more than one."""
    found = [_WHOLE.fullmatch(as_name(cell)) for cell in unread.cells]
    counts = [int(one[1]) for one in found if one]
    if len(counts) < len(found) or not 1 < max(counts) <= MAX_VISITS:
        return False
    try:
        header_unit(unread.as_column("visits"), Quantity.NUMBER)
    except InputError:
        return False
    return not unread.has_unit_of_time


def _is_a_spacing(reading: Reading, unread: Unread, beside_counts: bool) -> bool:
    if has_hint(unread.title, spellings.SPACING_HINTS):
        return True
    if names_revisits(unread):
        return beside_counts or not lacks_unit(reading, unread.as_column("spacing_s"))
    is_iso = all(iso_duration_s(str(cell)) for cell in unread.cells)
    return is_iso and _is_a_bare_length(reading, unread)


def _is_a_bare_length(reading: Reading, unread: Unread) -> bool:
    """A length of time, under a header that does not say of what."""
    if has_hint(unread.title, spellings.IMAGING_HINTS):
        return False
    return not lacks_unit(reading, unread.as_column("spacing_s"))


def _could_space(reading: Reading, unread: Unread) -> bool:
    try:
        require_spacing_in_time(reading, unread.as_column("spacing_s"))
    except InputError:
        return False
    return not fault_as(reading, unread, "spacing_s")


def _suggests_revisits(unread: Unread) -> bool:
    """Such as `Revisit: yes`, `visits per day` or `daily`, which no option can have read."""
    texts = [as_name(cell) for cell in unread.cells]
    if any(_RECURRENCE.fullmatch(text[:200]) for text in texts):
        return True
    asks_for_one = all(text == "1" or answer(text) is False for text in texts)
    is_statistic = any(text.isdecimal() and float(text) > MAX_VISITS for text in texts)
    is_dated = looks_like_time(unread.cells[0])
    return names_revisits(unread) and not (asks_for_one or is_statistic or is_dated)
