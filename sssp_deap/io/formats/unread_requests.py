"""Warns of unread columns whose header or cells suggest stereo, an area or revisits."""

import re
from collections.abc import Sequence

from ...errors import InputError, show
from ...limits import MAX_VISITS
from ..tables import spellings
from ..tables.cells import as_name
from ..tables.dates import looks_like_time
from ..tables.features import GEOMETRY
from ..tables.header_units import header_unit
from ..tables.headers import column_option
from ..tables.intervals import iso_duration_s
from ..tables.nested import holds_only_objects
from ..tables.positions import describes_areas, is_area_edge, shape_in
from ..tables.reading import TableReader
from ..tables.reversals import reversal
from ..tables.units import Quantity
from ..tables.unread import (
    UnreadColumn,
    advice_to_read,
    fault_as,
    has_hint,
    sample_of,
    unread_columns,
    warn_of_likeness,
)
from .multi_image_columns import MultiImageColumns, lacks_unit, require_spacing_in_time, yes_or_no

#: A polygon in WKT or GeoJSON, as a bare list of rings, or as WKB in hexadecimal.
_POLYGON = re.compile(
    r"""polygon ?(z ?)?\(|["'](multi)?polygon["']|^\[\s*\[\s*\[?\s*-?\d|^010[36]0000\w{40}""", re.I
)
_STEREO_IN_A_CELL = re.compile("stereo|立體|立体", re.I)
#: A recurrence in words, as a repeating interval of ISO 8601, or as a rule of iCalendar.
_RECURRENCE = re.compile(r"hourly|daily|weekly|monthly|every \d+ ?\w+|R\d*/[\dP].+|.*FREQ=.+", re.I)
_WHOLE = re.compile(r"(\d{1,18})(?:[.,]0{1,2})?")


def warn_of_unread_requests(reader: TableReader, multi_image: MultiImageColumns) -> None:
    """Warn of such columns in a table of targets. They then get no other warning."""
    _warn_of_areas(reader)
    if "stereo" not in reader.accepted_defaults:
        _warn_of_stereo(reader, is_read=multi_image.stereo is not None)
    if not (multi_image.counts and multi_image.spacings):
        _warn_of_revisits(reader, multi_image)


def warn_of_requests_among_windows(reader: TableReader) -> None:
    """Warn of such columns in a table of windows, where no option could have them read."""
    for unread in list(unread_columns(reader)):
        if _names_stereo(unread):
            what = "a request for stereo"
        elif _names_revisits(unread):
            what = "a request for revisits"
        else:
            continue
        advice = "for given windows, that takes links in a scenario file"
        warn_of_likeness(reader, [unread], what, advice)


def _warn_of_areas(reader: TableReader) -> None:
    if "wkt" in reader.accepted_defaults:
        return
    table = reader.table
    for at, title in enumerate(table.titles):
        is_unread = at not in reader.used and title not in ("", GEOMETRY)
        if is_unread and any(map(_is_polygon, table.column(at))):
            _warn_of_polygons(reader, sample_of(table, at))
    positions = [at for at, (name, _) in reader.used.items() if name == "position"]
    cells = (cell for at in positions for cell in table.column(at))
    if any(getattr(cell, "area", None) or _is_polygon(cell) for cell in cells):
        return
    outlines = [unread for unread in unread_columns(reader) if _outlines_an_area(reader, unread)]
    if outlines:
        advice = "to image one, give its POLYGON in a column wkt"
        warn_of_likeness(reader, outlines, "an area", advice)


def _is_polygon(cell: object) -> bool:
    if isinstance(cell, dict):
        return "Polygon" in str(cell)
    if not isinstance(cell, str | list):
        return False
    text = str(cell).strip()
    return bool(_POLYGON.search(text[:200]) or _POLYGON.search(text[-200:]))


def _outlines_an_area(reader: TableReader, unread: UnreadColumn) -> bool:
    if is_area_edge(unread.title) and describes_areas(reader.table.titles):
        return True
    has_figures = any(re.search(r"\d", str(cell)) for cell in unread.cells)
    return has_figures and has_hint(unread.title, spellings.AREA_HINTS)


def _warn_of_polygons(reader: TableReader, unread: UnreadColumn) -> None:
    if holds_only_objects(reader.table, unread.at):
        return
    reader.accounted_for.add(unread.at)
    advice = advice_to_read(unread.title, ["wkt"], "to image their areas")
    try:
        for cell in unread.cells:
            shape_in(cell)
    except InputError:
        advice = "to image their areas, write each as a POLYGON in WKT"
    reader.warn(f"the polygons in {show(unread.title)} are not read; {advice}")


def _names_stereo(unread: UnreadColumn) -> bool:
    """Whether a column's header or cells mention stereo, and some row may ask for it."""
    answer_for_one_image = bool(reversal(unread.title, "stereo"))
    if all(yes_or_no(cell) is answer_for_one_image for cell in unread.cells):
        return False
    in_cells = any(_STEREO_IN_A_CELL.search(str(cell)) for cell in unread.cells)
    return in_cells or has_hint(unread.title, spellings.STEREO_HINTS)


def _says_yes_or_no(unread: UnreadColumn) -> bool:
    """Whether a column says yes or no in words. Ones and zeros could be anything."""
    if unread.is_ordinary or _names_revisits(unread):
        return False
    answers = {yes_or_no(cell) for cell in unread.cells}
    in_words = not any(as_name(cell).isdigit() for cell in unread.cells)
    return in_words and True in answers and None not in answers


def _warn_of_stereo(reader: TableReader, is_read: bool) -> None:
    columns = list(unread_columns(reader))
    named = list(filter(_names_stereo, columns))
    for unread in named:
        if all(yes_or_no(cell) is not None for cell in unread.cells):
            advice = advice_to_read(unread.title, ["stereo"])
        else:
            advice = "to ask for a pair, write yes in a column stereo"
        warn_of_likeness(reader, [unread], "a request for stereo", advice)
    if named or is_read:
        return
    for unread in filter(_says_yes_or_no, columns):
        advice = advice_to_read(unread.title, ["stereo"], "if it asks for stereo")
        warn_of_likeness(reader, [unread], "a choice of yes or no", advice)


def _names_revisits(unread: UnreadColumn) -> bool:
    return has_hint(unread.title, spellings.REVISIT_HINTS)


def _warn_of_revisits(reader: TableReader, multi_image: MultiImageColumns) -> None:
    """Warn of what suggests revisits, in a table that lacks the visits or the spacings."""
    if reader.accepted_defaults & {"visits", "spacing_s"}:
        reader.leave_unread([*multi_image.counts, *multi_image.spacings])
        return
    for column in multi_image.counts:
        multi_image.pass_over(column, "visits count only beside a column such as spacing_s")
    for column in multi_image.spacings:
        multi_image.pass_over(column, "a spacing counts only beside a column of visits")
    columns = [unread for unread in unread_columns(reader) if not unread.is_ordinary]
    counts, spacings = _counts_and_spacings(reader, multi_image, columns)
    paired = counts + spacings
    if suspects := [unread for unread in columns if unread in paired or _suggests_revisits(unread)]:
        advice = _advice(reader, counts, spacings)
        warn_of_likeness(reader, suspects, "a request for revisits", advice)


def _counts_and_spacings(
    reader: TableReader, multi_image: MultiImageColumns, columns: Sequence[UnreadColumn]
) -> tuple[list[UnreadColumn], list[UnreadColumn]]:
    """The columns that may hold counts, and those that may hold spacings, likeliest first.

    Beside a likely column of one sort, a column of the other needs no hint in its header.
    """
    counts = [sample_of(reader.table, column.at) for column in multi_image.counts]
    counts += filter(_is_count, columns)
    spacings = [sample_of(reader.table, column.at) for column in multi_image.spacings]
    others = [column for column in columns if column not in counts]
    lengths = [column for column in others if _could_be_spacing(reader, column)]
    spacings += [column for column in lengths if _is_spacing(reader, column, bool(counts))]
    unhinted = [column for column in columns if column not in spacings and _is_bare_count(column)]
    if not spacings and (counts or unhinted):
        spacings = [column for column in lengths if _is_bare_length(reader, column)]
    if spacings and not counts:
        counts = unhinted
    return counts, spacings


def _advice(
    reader: TableReader, counts: Sequence[UnreadColumn], spacings: Sequence[UnreadColumn]
) -> str:
    minimums = [column for column in spacings if not reversal(column.title, "spacing_s")]
    if spacings and not minimums:
        title = spacings[0].title
        return f"{show(title)} cannot be the spacing, since {reversal(title, 'spacing_s')}"
    if not counts or not spacings:
        return "revisits need two columns, such as visits and spacing_hours"
    count = counts[0]
    spacing = minimums[0]
    options = f"{column_option('visits', count.title)} {column_option('spacing_s', spacing.title)}"
    if lacks_unit(reader, spacing.as_column("spacing_s")):
        return f"if {show(spacing.title)} is in seconds, give {options}"
    return f"to ask for them, give {options}"


def _is_count(unread: UnreadColumn) -> bool:
    if has_hint(unread.title, spellings.SPACING_HINTS):
        return False
    is_hinted = _names_revisits(unread) or has_hint(unread.title, spellings.COUNT_HINTS)
    return is_hinted and _could_be_count(unread)


def _is_bare_count(unread: UnreadColumn) -> bool:
    """Whether a column could count visits, under a header that suggests no other field."""
    is_of_another_field = any(has_hint(unread.title, words) for words in spellings.HINTS.values())
    return not is_of_another_field and _could_be_count(unread)


def _could_be_count(unread: UnreadColumn) -> bool:
    """Whether a column could be read as visits, and would then ask for more than one."""
    found = [_WHOLE.fullmatch(as_name(cell)) for cell in unread.cells]
    counts = [int(match[1]) for match in found if match]
    if len(counts) < len(found) or not 1 < max(counts) <= MAX_VISITS:
        return False
    try:
        header_unit(unread.as_column("visits"), Quantity.NUMBER)
    except InputError:
        return False
    return not unread.has_unit_of_time


def _is_spacing(reader: TableReader, unread: UnreadColumn, beside_counts: bool) -> bool:
    if has_hint(unread.title, spellings.SPACING_HINTS):
        return True
    if _names_revisits(unread):
        return beside_counts or not lacks_unit(reader, unread.as_column("spacing_s"))
    is_iso = all(iso_duration_s(str(cell)) for cell in unread.cells)
    return is_iso and _is_bare_length(reader, unread)


def _is_bare_length(reader: TableReader, unread: UnreadColumn) -> bool:
    """Whether a column holds lengths of time, under a header that does not say of what."""
    if has_hint(unread.title, spellings.IMAGING_HINTS):
        return False
    return not lacks_unit(reader, unread.as_column("spacing_s"))


def _could_be_spacing(reader: TableReader, unread: UnreadColumn) -> bool:
    try:
        require_spacing_in_time(reader, unread.as_column("spacing_s"))
    except InputError:
        return False
    return not fault_as(reader, unread, "spacing_s")


def _suggests_revisits(unread: UnreadColumn) -> bool:
    """Whether a column is such as `Revisit: yes` or `daily`, which no option can have read."""
    texts = [as_name(cell) for cell in unread.cells]
    if any(_RECURRENCE.fullmatch(text[:200]) for text in texts):
        return True
    asks_for_one = all(text == "1" or yes_or_no(text) is False for text in texts)
    is_statistic = any(text.isdecimal() and float(text) > MAX_VISITS for text in texts)
    is_dated = looks_like_time(unread.cells[0])
    return _names_revisits(unread) and not (asks_for_one or is_statistic or is_dated)
