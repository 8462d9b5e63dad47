"""Checks the id and the duration of a table of windows against their cells: both can mislead."""

from collections.abc import Sequence

from ...errors import show
from ..tables import spellings
from ..tables.cells import as_name, is_blank
from ..tables.header_units import header_unit, states_unit
from ..tables.headers import column_option, joined_words
from ..tables.reading import TableReader
from ..tables.table import Row
from ..tables.units import Quantity


def check_request_column(reader: TableReader, rows: Sequence[Row]) -> None:
    """An id that differs in every row may be the window's, and another column the request's."""
    if "id" in reader.named:
        return
    chosen = reader.columns["id"]
    unused = [at for at, title in enumerate(reader.table.titles) if title and at not in reader.used]
    texts = [at for at in unused if all(_is_word(row.cells[at]) for row in rows)]
    is_guessed = chosen.rank >= len(spellings.ID)  # only the header's last word is `name` or `id`
    if is_guessed and texts:
        _warn_of_rival(reader, f"{show(chosen.title)} is read as the request", texts[0])
        return
    ids = [as_name(row.cells[chosen.at]) for row in rows]
    if len(set(ids)) < len(ids):
        return
    rivals = [column.at for column in reader.candidates["id"][1:] if _repeats(rows, column.at)]
    are_row_numbers = any(ids == list(map(str, range(n, n + len(ids)))) for n in (0, 1))
    if are_row_numbers:
        rivals += [at for at in texts if _repeats(rows, at)]
    if rivals:
        how_it_is_read = f"by {show(chosen.title)}, every row is a request of its own"
        _warn_of_rival(reader, how_it_is_read, rivals[0])


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and cell.strip()[:1].isalpha()


def _repeats(rows: Sequence[Row], at: int) -> bool:
    cells = [row.cells[at] for row in rows]
    return not any(map(is_blank, cells)) and len(set(map(as_name, cells))) < len(cells)


def _warn_of_rival(reader: TableReader, how_it_is_read: str, rival_at: int) -> None:
    title = reader.table.titles[rival_at]
    reader.warn(
        f"{how_it_is_read}; {show(title)} was not read. "
        f"If that is the request, give {column_option('id', title)}"
    )


def check_duration_column(
    reader: TableReader, rows: Sequence[Row], lengths_s: Sequence[float]
) -> None:
    """Stop reading a duration that equals close minus open: it is the window's length."""
    column = reader.columns.get("duration_s")
    if (
        column is None
        or column.is_named
        or joined_words(column.title).startswith(("imag", "observ"))
    ):
        return
    durations_s = reader.map_rows(rows, lambda row: reader.value(row, column))
    pairs = [pair for pair in zip(durations_s, lengths_s, strict=True) if pair[0] is not None]
    unit = header_unit(column, Quantity.TIME) if states_unit(column, Quantity.TIME) else None
    rounding_s = max(1, unit.size / 20) if unit else 1
    equal = [abs(duration_s - length_s) <= rounding_s for duration_s, length_s in pairs]
    title = show(column.title)
    if pairs and not unit and all(abs(60 * minutes - length_s) <= 3 for minutes, length_s in pairs):
        reader.warn(
            f"the duration {title} is read as the imaging time in seconds; if it is the window's "
            "length in minutes, give --column duration_s= and --duration"
        )
    if 2 * sum(equal) <= len(equal):
        return
    is_our_header = {"open_s", "close_s", "duration_s"} <= set(reader.table.titles)
    if all(equal) and not is_our_header:
        reader.unbind("duration_s")
        reader.accounted_for.add(column.at)
        reader.warn(
            f"the duration {title} is each window's length, and is not read; "
            f"if images fill their windows, give {column_option('duration_s', column.title)}"
        )
    else:
        reader.warn(
            f"the duration {title} is read as the imaging time, so most images fill their "
            "windows; if it is the window's length, give --column duration_s= and --duration"
        )
