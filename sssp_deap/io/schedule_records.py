"""The rows of a schedule file, whether it is JSON or a table."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from ..errors import InputError, located, number, show
from ..single.problem import Problem
from .documents import FORMAT, check_format, keyed, listed, parse_json
from .encodings import decode
from .files import PathLike, read_bytes
from .tables import spellings
from .tables.cells import Numbers, Unreadable, as_name, blank, same_spaces
from .tables.dates import TimeColumns, in_seconds
from .tables.formats import open_table
from .tables.headers import Column, Vocabulary

_FIELDS = {
    "id": ("taskid targetid requestid", *spellings.ID),
    "satellite": spellings.SATELLITE,
    "start": (spellings.START,),
    "end": (spellings.END,),
    "type": ("type",),
    "order": ("order",),
}
VOCABULARY = Vocabulary(_FIELDS, spellings.ID_ENDINGS)
#: Where there are stations, a column of that name is no longer an id.
WITH_STATIONS = Vocabulary(
    _FIELDS
    | {
        "id": tuple(group.replace(" station ", " ") for group in _FIELDS["id"]),
        "station": ("station stationid stationname groundstation groundstationid 地面站",),
        "start": (spellings.START, "open opens"),
        "end": (spellings.END, "close closes"),
    },
    spellings.ID_ENDINGS,
)
_NUMBERS = Numbers((), ".")


class Names:
    """A scenario's ids, found whatever kinds of space they are written with."""

    def __init__(self, ids: Iterable[str]) -> None:
        ids = list(ids)
        self._known = {same_spaces(name): name for name in ids} | {name: name for name in ids}

    def get(self, cell: Any) -> str | None:
        name = as_name(cell)
        return self._known.get(name) or self._known.get(same_spaces(name))


class Record(NamedTuple):
    """A row of a table, or an object in JSON."""

    place: str
    columns: dict[str, list[Column]]
    cells: Sequence[Any]

    def filled(self, field: str) -> Iterator[Column]:
        for column in self.columns.get(field, ()):
            if isinstance(self.cells[column.at], Unreadable):
                raise InputError(self.cells[column.at].fault)
            if not blank(self.cells[column.at]):
                yield column

    def value(self, field: str, default: Any = None) -> Any:
        return next((self.cells[column.at] for column in self.filled(field)), default)

    def name(self, field: str, names: Names) -> str:
        """From its best column; or from a later one, if the best only numbers the rows."""
        cells = [self.cells[column.at] for column in self.filled(field)]
        if not cells:
            raise InputError(f"the key {field!r} is missing")
        numbered = as_name(cells[0]).isdigit()
        known = filter(None, map(names.get, cells if numbered else cells[:1]))
        return next(known, as_name(cells[0]))

    def seconds(self, field: str, zero: datetime | None, date_order: str | None) -> float:
        """A time given in seconds, in UTC, or in both if they agree."""
        columns = list(self.filled(field))
        found: list[Any] = []
        if relative := [one for one in columns if in_seconds(one)]:
            given = TimeColumns(relative, f"{field}_s").read(self.cells, _NUMBERS, None)
            found.append(number(f"{field}_s", given))
        if zero and (dated := [one for one in columns if not in_seconds(one)]):
            moment = TimeColumns(dated, field).read(self.cells, _NUMBERS, date_order)
            found += [(moment - zero).total_seconds()] if isinstance(moment, datetime) else []
        if not found:
            raise InputError(f"there is no {field}_s" + (f" or {field}_time" if zero else ""))
        if found[0] != found[-1]:
            raise InputError(
                f"{field}_s is {found[0]:g}, but {show(self.cells[dated[0].at])} "
                f"is second {found[1]:g} of this scenario"
            )
        return int(found[0]) if found[0] % 1 == 0 else found[0]


def table_records(
    path: PathLike, names: Names, vocabulary: Vocabulary, key: str = "id"
) -> list[Record]:
    """A row that begins with # is a comment, unless that is a part of a known id."""
    table = open_table(path, lambda titles: {key, "start"} <= vocabulary.candidates(titles).keys())
    if table is None:
        raise InputError(f"expected JSON, or CSV with the columns {key} and start_s")
    columns = vocabulary.candidates(table.titles)
    rows = [row for row in table.rows if not row.commented or names.get(row.cells[0])]
    if (
        rows
        and str(rows[-1].cells[0]).strip().lower() == "total"
        and not names.get(rows[-1].cells[0])
    ):
        rows.pop()
    return [Record(f"row {row.number}", columns, row.cells) for row in rows]


def json_records(document: Any, problem: Any, vocabulary: Vocabulary) -> list[Record]:
    document = {"schedule": document} if isinstance(document, list) else document
    key = next((key for key in ("actions", "schedule", "starts") if key in document), None)
    if key != "actions" or not getattr(problem, "benchmark", None):
        check_format(document.get("format", FORMAT))
    if key is None:
        wanted = "schedule" if isinstance(problem, Problem) else "actions"
        raise InputError(f"the key {wanted!r} is missing")
    entries = listed(key, document[key])
    if isinstance(problem, Problem) and not any(isinstance(entry, dict) for entry in entries):
        ids = [target.id for target in problem.targets]
        ids += [f"number {n + 1}" for n in range(len(ids), len(entries))]
        entries = [
            {"id": name, "start_s": start} for name, start in zip(ids, entries, strict=False)
        ]
    records = entry_records(key, entries, vocabulary)
    if not isinstance(problem, Problem):
        contacts = listed("contacts", document.get("contacts", []))
        typed = ({"type": "contact"} | one if isinstance(one, dict) else one for one in contacts)
        records += entry_records("contacts", typed, WITH_STATIONS)
    return records


def entry_records(key: str, entries: Iterable[Any], vocabulary: Vocabulary) -> list[Record]:
    records = []
    for n, entry in enumerate(entries, 1):
        with located(place := f"{key}, entry {n}"):
            entry = keyed(entry, (), None)
            records.append(Record(place, vocabulary.candidates(list(entry)), [*entry.values()]))
    return records


def json_document(path: PathLike) -> Any:
    """None if the file is not JSON."""
    data = read_bytes(path)
    opening = data[:4096].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    return parse_json(decode(data)) if opening.startswith((b"{", b"[")) else None
