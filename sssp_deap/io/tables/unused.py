"""The note that names the columns of a table that were not used. Only commands print it."""

from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ...errors import show
from .cells import is_blank
from .nested import holds_only_objects
from .table import RawTable

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@contextmanager
def reporting_unused_columns(tell: Callable[[str], None]) -> Iterator[None]:
    """Call `tell` with the note on each table that is read inside the block."""
    token = _listener.set(tell)
    try:
        yield
    finally:
        _listener.reset(token)


def report_unused_columns(path: object, table: RawTable, used: Container[int]) -> None:
    if (tell := _listener.get()) and (names := list(_unused_titles(table, used))):
        noun = "columns" if len(names) > 1 else "column"
        tell(f"{path}: {noun} not used: {', '.join(names)}")


def _unused_titles(table: RawTable, used: Container[int]) -> Iterator[str]:
    rows = [row for row in table.rows if not row.commented] if "" in table.titles else []
    filled = {at for row in rows for at, cell in enumerate(row.cells) if not is_blank(cell)}
    for at, title in enumerate(table.titles):
        if at in used:
            continue
        if title and not holds_only_objects(table, at):
            yield show(str(title))
        elif not title and at in filled:
            yield f"number {at + 1} (no header)"
