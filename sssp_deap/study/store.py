"""The runs of a study, in SQLite: a batch is stored whole or not at all."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError

_SCHEMA = """
CREATE TABLE IF NOT EXISTS runs (
    cell TEXT NOT NULL, seed INTEGER NOT NULL, failed INTEGER NOT NULL,
    fields TEXT NOT NULL, schedule TEXT NOT NULL, trace TEXT NOT NULL, UNIQUE (cell, seed));
CREATE TABLE IF NOT EXISTS columns (name TEXT PRIMARY KEY);
"""


class Record(NamedTuple):
    """A finished run. The last three are JSON."""

    cell: str
    seed: int
    failed: bool
    fields: str
    schedule: str
    trace: str


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def add(self, records: Sequence[Record], columns: set[str]) -> None:
        with self._db:
            self._db.executemany("INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?, ?, ?)", records)
            self._db.executemany("INSERT OR IGNORE INTO columns VALUES (?)", zip(columns))

    def seeds(self, cell: str, with_failed: bool = True) -> Iterator[int]:
        query = "SELECT seed FROM runs WHERE cell = ? AND failed <= ?"
        return (seed for (seed,) in self._db.execute(query, (cell, with_failed)))

    def forget_failed(self, cell: str) -> None:
        with self._db:
            self._db.execute("DELETE FROM runs WHERE cell = ? AND failed", (cell,))

    def cells(self) -> list[str]:
        return [cell for (cell,) in self._db.execute("SELECT DISTINCT cell FROM runs")]

    def columns(self) -> set[str]:
        return {name for (name,) in self._db.execute("SELECT name FROM columns")}

    def counts(self) -> tuple[int, int]:
        """All runs, and those that failed."""
        return self._db.execute("SELECT COUNT(*), COALESCE(SUM(failed), 0) FROM runs").fetchone()

    def runs(self, cell: str, *extras: str) -> Iterator[dict[str, Any]]:
        """A cell's runs by seed: their fields, and "schedule" or "trace" if asked for."""
        query = f"SELECT {', '.join(('fields', *extras))} FROM runs WHERE cell = ? ORDER BY seed"
        for fields, *rest in self._db.execute(query, (cell,)):
            run = json.loads(fields)
            run.update(zip(extras, map(json.loads, rest), strict=True))
            yield run


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    path = folder / "runs.sqlite"
    try:
        with closing(sqlite3.connect(path, timeout=600)) as connection:
            connection.executescript(_SCHEMA)
            yield Store(connection)
    except sqlite3.OperationalError as error:
        raise InputError(
            f"{path}: {error}. The runs stored so far are safe; if the disk is full, "
            "make room and run the same command again"
        ) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path}: the store is damaged ({error})") from None
