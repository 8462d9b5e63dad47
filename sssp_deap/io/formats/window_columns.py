"""Two columns of a table of windows whose headers can mislead, held against their cells."""

from collections.abc import Sequence

from ...errors import show
from ..tables import spellings
from ..tables.cells import as_name, blank
from ..tables.header_units import header_unit, states_unit
from ..tables.headers import column_option, joined
from ..tables.reading import Reading
from ..tables.table import Row
from ..tables.units import Quantity


def settle_request(reading: Reading, rows: Sequence[Row]) -> None:
    """An id that differs in every row may be the window's, and another column the request's."""
    chosen, titles = reading.columns["id"], reading.table.titles
    if "id" in reading.named:
        return
    others = [at for at, title in enumerate(titles) if title and at not in reading.used]
    texts = [at for at in others if all(_is_word(row.cells[at]) for row in rows)]
    if chosen.rank >= len(spellings.ID) and texts:
        _ask(reading, f"{show(chosen.title)} is read as the request", texts[0])
        return
    ids = [as_name(row.cells[chosen.at]) for row in rows]
    if len(set(ids)) < len(ids):
        return
    rivals = [one for one in reading.candidates["id"][1:] if _repeats(rows, one.at)]
    numbers_rows = any(ids == list(map(str, range(n, n + len(ids)))) for n in (0, 1))
    suspects = [one.at for one in rivals] + [at for at in texts if _repeats(rows, at)]
    if rivals or numbers_rows and suspects:
        _ask(reading, f"by {show(chosen.title)}, every row is a request of its own", suspects[0])


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and cell.strip()[:1].isalpha()


def _repeats(rows: Sequence[Row], at: int) -> bool:
    cells = [row.cells[at] for row in rows]
    return not any(map(blank, cells)) and len(set(map(as_name, cells))) < len(cells)


def _ask(reading: Reading, how_it_is_read: str, suspect: int) -> None:
    title = reading.table.titles[suspect]
    reading.warn(
        f"{how_it_is_read}; {show(title)} was not read. "
        f"If that is the request, give {column_option('id', title)}"
    )


def settle_duration(reading: Reading, rows: Sequence[Row], lengths_s: Sequence[float]) -> None:
    """A duration that equals close minus open is the window's length, and not the image's."""
    column = reading.columns.get("duration_s")
    if column is None or column.rank < 0 or joined(column.title).startswith(("imag", "observ")):
        return
    durations_s = reading.each(rows, lambda row: reading.value(row, "duration_s"))
    pairs = [pair for pair in zip(durations_s, lengths_s, strict=True) if pair[0] is not None]
    unit = header_unit(column, Quantity.TIME) if states_unit(column, Quantity.TIME) else None
    rounding_s = max(1, unit.size / 20) if unit else 1
    equal = [abs(duration_s - length_s) <= rounding_s for duration_s, length_s in pairs]
    title = show(column.title)
    if pairs and not unit and all(abs(60 * read - s) <= 3 for read, s in pairs):
        reading.warn(
            f"the duration {title} is read as the imaging time in seconds; if it is the window's "
            "length in minutes, give --column duration_s= and --duration"
        )
    if 2 * sum(equal) <= len(equal):
        return
    is_our_header = {"open_s", "close_s", "duration_s"} <= set(reading.table.titles)
    if all(equal) and not is_our_header:
        reading.unbind("duration_s")
        reading.accounted_for.add(column.at)
        reading.warn(
            f"the duration {title} is each window's length, and is not read; "
            f"if images fill their windows, give {column_option('duration_s', column.title)}"
        )
    else:
        reading.warn(
            f"the duration {title} is read as the imaging time, so most images fill their "
            "windows; if it is the window's length, give --column duration_s= and --duration"
        )
