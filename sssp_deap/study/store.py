"""The runs of a study, in SQLite: a batch is stored whole or not at all."""

import json
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple, TypeVar

from ..errors import InputError
from .parameters import Cell, Json
from .revisions import FIRST

Answer = TypeVar("Answer")

_PAGE_ROWS = 200
#: Each attempt waits this long for another program's lock, and all of them together this long.
_ATTEMPT_S, _PATIENCE_S = 0.25, 600
_SCHEMA = """
CREATE TABLE IF NOT EXISTS runs (
    cell TEXT NOT NULL, seed INTEGER NOT NULL, failed INTEGER NOT NULL,
    fields TEXT NOT NULL, schedule TEXT NOT NULL, trace TEXT NOT NULL, UNIQUE (cell, seed));
CREATE TABLE IF NOT EXISTS columns (name TEXT PRIMARY KEY);
"""


class StoredRun(NamedTuple):
    """A finished run. Its last three fields are JSON."""

    cell: str
    seed: int
    failed: bool
    fields: str
    schedule: str
    trace: str


class Store:
    """No query stays open between calls, since an open one would keep every writer out."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection
        _retry_while_locked(lambda: connection.executescript(_SCHEMA))

    def _read(self, query: str, *values: object) -> list[sqlite3.Row]:
        return _retry_while_locked(lambda: self._db.execute(query, values).fetchall())

    def _write(self, *statements: tuple[str, Sequence[Sequence[object]]]) -> None:
        def transaction() -> None:
            with self._db:
                for statement, rows in statements:
                    self._db.executemany(statement, rows)

        _retry_while_locked(transaction)

    def add(self, records: Sequence[StoredRun], columns: set[str]) -> None:
        self._write(
            ("INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?, ?, ?)", records),
            ("INSERT OR IGNORE INTO columns VALUES (?)", [(name,) for name in columns]),
        )

    def seeds(self, cell: str, with_failed: bool = True) -> set[int]:
        query = "SELECT seed FROM runs WHERE cell = ? AND (? OR NOT failed)"
        return {seed for (seed,) in self._read(query, cell, with_failed)}

    def revisions(self, cell: str) -> list[int]:
        """The revisions of the cell's successful runs, the earliest first."""
        query = (
            "SELECT DISTINCT COALESCE(json_extract(fields, '$.revision'), ?) FROM runs "
            "WHERE cell = ? AND NOT failed ORDER BY 1"
        )
        return [revision for (revision,) in self._read(query, FIRST, cell)]

    def forget_failed(self, cell: str) -> None:
        self._write(("DELETE FROM runs WHERE cell = ? AND failed", [(cell,)]))

    def cells(self) -> list[Cell]:
        keys = self._read("SELECT DISTINCT cell FROM runs")
        return [Cell(key, *json.loads(key)) for (key,) in keys]

    def columns(self) -> set[str]:
        return {name for (name,) in self._read("SELECT name FROM columns")}

    def counts(self) -> tuple[int, int]:
        """The number of all runs, and of those that failed."""
        ((runs, failed),) = self._read("SELECT COUNT(*), COALESCE(SUM(failed), 0) FROM runs")
        return runs, failed

    def runs(self, cell: str, *extras: str) -> Iterator[Json]:
        """A cell's runs by seed: their fields, and "schedule" or "trace" if asked for."""
        query = (
            f"SELECT {', '.join(('seed', 'fields', *extras))} FROM runs "
            f"WHERE cell = ? AND seed > ? ORDER BY seed LIMIT {_PAGE_ROWS}"
        )
        last_seed = -1
        while page := self._read(query, cell, last_seed):
            last_seed = page[-1][0]
            for _, fields, *rest in page:
                yield json.loads(fields) | dict(zip(extras, map(json.loads, rest), strict=True))

    def fronts(self, cell: str) -> Iterator[tuple[int, Json]]:
        """Each seed, with its front's points and scale but not their schedules."""
        query = "SELECT seed, json_remove(schedule, '$.schedules') FROM runs WHERE cell = ?"
        return ((seed, json.loads(front)) for seed, front in self._read(query, cell))


def _retry_while_locked(action: Callable[[], Answer]) -> Answer:
    """Wait for another program's lock here and not inside SQLite, where Ctrl-C is not heard."""
    for _ in range(int(_PATIENCE_S / _ATTEMPT_S)):
        try:
            return action()
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
    return action()


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    path = folder / "runs.sqlite"
    try:
        with closing(sqlite3.connect(path, timeout=_ATTEMPT_S)) as connection:
            yield Store(connection)
    except sqlite3.OperationalError as error:
        raise InputError(
            f"{path}: {error}. The runs stored so far are safe; if the disk is full, "
            "make room and run the same command again"
        ) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path}: the store is damaged ({error})") from None
