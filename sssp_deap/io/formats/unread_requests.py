"""Unread columns whose header or cells suggest stereo, an area or revisits."""

import re

from ...errors import InputError, show
from ..tables import spellings
from ..tables.cells import as_name
from ..tables.features import GEOMETRY
from ..tables.nested import holds_only_objects
from ..tables.positions import describes_areas, is_area_edge, shape_in
from ..tables.reading import Reading
from ..tables.reversals import reversal
from ..tables.unread import (
    Unread,
    advice_to_read,
    has_hint,
    sample_of,
    unread_columns,
    warn_of_likeness,
)
from .multi_image_columns import Wishes, answer
from .unread_revisits import names_revisits, warn_of_revisits

#: In WKT or GeoJSON, as a bare list of rings, or as WKB in hexadecimal.
_POLYGON = re.compile(
    r"""polygon ?(z ?)?\(|["'](multi)?polygon["']|^\[\s*\[\s*\[?\s*-?\d|^010[36]0000\w{40}""", re.I
)
_STEREO_IN_A_CELL = re.compile("stereo|立體|立体", re.I)


def warn_of_unread_wishes(reading: Reading, wishes: Wishes) -> None:
    """Of a table of targets. A column that is named here gets no other warning."""
    _warn_of_areas(reading)
    if "stereo" not in reading.settled:
        _warn_of_stereo(reading, is_read=wishes.stereo is not None)
    if not (wishes.counts and wishes.spacings):
        warn_of_revisits(reading, wishes)


def warn_of_wishes_among_windows(reading: Reading) -> None:
    for unread in list(unread_columns(reading)):
        if _names_stereo(unread):
            what = "a request for stereo"
        elif names_revisits(unread):
            what = "a request for revisits"
        else:
            continue
        advice = "for given windows, that takes links in a scenario file"
        warn_of_likeness(reading, [unread], what, advice)


def _warn_of_areas(reading: Reading) -> None:
    if "wkt" in reading.settled:
        return
    table = reading.table
    unused = [at for at, title in enumerate(table.titles) if at not in reading.used]
    for at in unused:
        if table.titles[at] not in ("", GEOMETRY) and any(map(_is_polygon, table.column(at))):
            _warn_of_polygons(reading, sample_of(table, at))
    if _has_areas(reading):
        return
    outlines = [one for one in unread_columns(reading) if _outlines_an_area(reading, one)]
    if outlines:
        advice = "to image one, give its POLYGON in a column wkt"
        warn_of_likeness(reading, outlines, "an area", advice)


def _is_polygon(cell: object) -> bool:
    if isinstance(cell, dict):
        return "Polygon" in str(cell)
    if not isinstance(cell, str | list):
        return False
    text = str(cell).strip()
    return bool(_POLYGON.search(text[:200]) or _POLYGON.search(text[-200:]))


def _has_areas(reading: Reading) -> bool:
    columns = [at for at, (name, _) in reading.used.items() if name == "position"]
    cells = (cell for at in columns for cell in reading.table.column(at))
    return any(getattr(cell, "area", None) or _is_polygon(cell) for cell in cells)


def _outlines_an_area(reading: Reading, unread: Unread) -> bool:
    if is_area_edge(unread.title) and describes_areas(reading.table.titles):
        return True
    has_figures = any(re.search(r"\d", str(cell)) for cell in unread.cells)
    return has_figures and has_hint(unread.title, spellings.AREA_HINTS)


def _warn_of_polygons(reading: Reading, unread: Unread) -> None:
    if holds_only_objects(reading.table, unread.at):
        return
    reading.accounted_for.add(unread.at)
    advice = advice_to_read(unread.title, ["wkt"], "to image their areas")
    try:
        for cell in unread.cells:
            shape_in(cell)
    except InputError:
        advice = "to image their areas, write each as a POLYGON in WKT"
    reading.warn(f"the polygons in {show(unread.title)} are not read; {advice}")


def _names_stereo(unread: Unread) -> bool:
    """Whether its header or a cell does, and some row may ask for it."""
    answer_for_one_image = bool(reversal(unread.title, "stereo"))
    if all(answer(cell) is answer_for_one_image for cell in unread.cells):
        return False
    in_cells = any(_STEREO_IN_A_CELL.search(str(cell)) for cell in unread.cells)
    return in_cells or has_hint(unread.title, spellings.STEREO_HINTS)


def _says_yes_or_no(unread: Unread) -> bool:
    """In words, since ones and zeros can be anything."""
    if unread.is_ordinary or names_revisits(unread):
        return False
    answers = {answer(cell) for cell in unread.cells}
    in_words = not any(as_name(cell).isdigit() for cell in unread.cells)
    return in_words and True in answers and None not in answers


def _warn_of_stereo(reading: Reading, is_read: bool) -> None:
    columns = list(unread_columns(reading))
    named = list(filter(_names_stereo, columns))
    for unread in named:
        if all(answer(cell) is not None for cell in unread.cells):
            advice = advice_to_read(unread.title, ["stereo"])
        else:
            advice = "to ask for a pair, write yes in a column stereo"
        warn_of_likeness(reading, [unread], "a request for stereo", advice)
    for unread in () if named or is_read else filter(_says_yes_or_no, columns):
        advice = advice_to_read(unread.title, ["stereo"], "if it asks for stereo")
        warn_of_likeness(reading, [unread], "a choice of yes or no", advice)
