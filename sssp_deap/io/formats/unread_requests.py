"""Warns of unread columns whose header or cells suggest stereo, an area or revisits."""

import re

from ...errors import InputError, show
from ..tables import spellings
from ..tables.cells import as_name
from ..tables.features import GEOMETRY
from ..tables.nested import holds_only_objects
from ..tables.positions import describes_areas, is_area_edge, shape_in
from ..tables.reading import TableReader
from ..tables.reversals import reversal
from ..tables.unread import (
    UnreadColumn,
    advice_to_read,
    has_hint,
    sample_of,
    unread_columns,
    warn_of_likeness,
)
from .multi_image_columns import MultiImageColumns, yes_or_no
from .unread_revisits import names_revisits, warn_of_revisits

#: A polygon in WKT or GeoJSON, as a bare list of rings, or as WKB in hexadecimal.
_POLYGON = re.compile(
    r"""polygon ?(z ?)?\(|["'](multi)?polygon["']|^\[\s*\[\s*\[?\s*-?\d|^010[36]0000\w{40}""", re.I
)
_STEREO_IN_A_CELL = re.compile("stereo|立體|立体", re.I)


def warn_of_unread_requests(reader: TableReader, multi_image: MultiImageColumns) -> None:
    """Warn of such columns in a table of targets. They then get no other warning."""
    _warn_of_areas(reader)
    if "stereo" not in reader.accepted_defaults:
        _warn_of_stereo(reader, is_read=multi_image.stereo is not None)
    if not (multi_image.counts and multi_image.spacings):
        warn_of_revisits(reader, multi_image)


def warn_of_requests_among_windows(reader: TableReader) -> None:
    """Warn of such columns in a table of windows, where no option could have them read."""
    for unread in list(unread_columns(reader)):
        if _names_stereo(unread):
            what = "a request for stereo"
        elif names_revisits(unread):
            what = "a request for revisits"
        else:
            continue
        advice = "for given windows, that takes links in a scenario file"
        warn_of_likeness(reader, [unread], what, advice)


def _warn_of_areas(reader: TableReader) -> None:
    if "wkt" in reader.accepted_defaults:
        return
    table = reader.table
    unused = [at for at, title in enumerate(table.titles) if at not in reader.used]
    for at in unused:
        if table.titles[at] not in ("", GEOMETRY) and any(map(_is_polygon, table.column(at))):
            _warn_of_polygons(reader, sample_of(table, at))
    if _has_areas(reader):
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


def _has_areas(reader: TableReader) -> bool:
    columns = [at for at, (name, _) in reader.used.items() if name == "position"]
    cells = (cell for at in columns for cell in reader.table.column(at))
    return any(getattr(cell, "area", None) or _is_polygon(cell) for cell in cells)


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
    if unread.is_ordinary or names_revisits(unread):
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
