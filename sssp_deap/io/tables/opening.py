"""`read_table`, the one way in for every kind of table."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ...errors import located
from ..text.files import PathLike
from .ambiguities import ambiguity_warnings
from .detection import open_table
from .kinds import TableKind
from .options import TableOptions
from .reading import TableReader
from .table import RawTable


@contextmanager
def read_table(
    path: PathLike, kind: TableKind, options: TableOptions, table: RawTable | None = None
) -> Iterator[TableReader]:
    """A reader for the table in a file, or for `table` if the caller has found it already.

    Errors raised inside the block name the file. When the block ends, the reader warns of the
    ambiguities that remain.
    """
    with located(path), options.rewording_errors():
        reader = TableReader(path, table or _table_of(path, kind, options), kind, options)
        yield reader
    for warning in ambiguity_warnings(reader):
        reader.warn(warning)


def _table_of(path: PathLike, kind: TableKind, options: TableOptions) -> RawTable:
    """The table under the file's header. With none, the error names the nearest miss."""
    named = options.columns or {}
    nearest: Sequence[str] = ()
    fewest_lacking = len(kind.needs)

    def is_header(titles: Sequence[str]) -> bool:
        nonlocal nearest, fewest_lacking
        lacking = len(kind.lacking(titles, named))
        if 0 < lacking < fewest_lacking:
            nearest = titles
            fewest_lacking = lacking
        return kind.is_header(titles, named)

    table = open_table(path, is_header, options.encoding, options.sheet)
    if table and not table.titles and not table.rows:  # `[]` is read as a header with no rows
        table.titles = [group[0] for group in kind.needs]
    if table is None or not is_header(table.titles):
        raise kind.no_header(nearest, named)
    return table
