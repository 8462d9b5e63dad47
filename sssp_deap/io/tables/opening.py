"""`reading_of`: the one way in for every kind of table."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ...errors import located
from ..text.files import PathLike
from .ambiguities import doubts_of
from .formats import open_table
from .kinds import Kind
from .options import Options
from .reading import Reading
from .table import Table


@contextmanager
def reading_of(
    path: PathLike, kind: Kind, options: Options, table: Table | None = None
) -> Iterator[Reading]:
    """Errors raised inside name the file. At the end, what is still in doubt is warned of."""
    with located(path), options.advising():
        reading = Reading(path, table or _table_of(path, kind, options), kind, options)
        yield reading
    for doubt in doubts_of(reading):
        reading.warn(doubt)


def _table_of(path: PathLike, kind: Kind, options: Options) -> Table:
    named = options.columns or {}
    nearest: Sequence[str] = ()
    fewest_lacking = len(kind.needs)

    def is_header(titles: Sequence[str]) -> bool:
        nonlocal nearest, fewest_lacking
        if 0 < (lacking := len(kind.lacking(titles, named))) < fewest_lacking:
            nearest, fewest_lacking = titles, lacking
        return kind.is_header(titles, named)

    table = open_table(path, is_header, options.encoding, options.sheet)
    if table is None or table.titles and not is_header(table.titles):
        raise kind.no_header(nearest, named)
    return table
