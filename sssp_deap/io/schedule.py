"""Reading schedules and plans, ours or anyone's, from JSON or a table."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from ..errors import InputError, choice, located, number, show
from ..fleet.downlink import Contact, contact_window_tuple, with_contacts
from ..fleet.orbital import origin
from ..fleet.window import Observation
from ..model.verdict import Violation
from ..single.problem import Problem
from .documents import FORMAT, check_format, keyed, listed, parse_json
from .encodings import decode
from .files import PathLike, read_bytes
from .tables import spellings
from .tables.cells import Numbers, Unreadable, as_name, blank, same_spaces
from .tables.dates import TimeColumns, date_order_of, in_seconds, parse_time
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
_VOCABULARY = Vocabulary(_FIELDS, spellings.ID_ENDINGS)
#: Where there are stations, a column of that name is no longer an id.
_WITH_STATIONS = Vocabulary(
    _FIELDS
    | {
        "id": tuple(group.replace(" station ", " ") for group in _FIELDS["id"]),
        "station": ("station stationid stationname groundstation groundstationid 地面站",),
        "start": (spellings.START, "open opens"),
        "end": (spellings.END, "close closes"),
    },
    spellings.ID_ENDINGS,
)
_CONTACT_TYPES = "contact", "downlink"
_NUMBERS = Numbers((), ".")


class Schedule(NamedTuple):
    """A pass's starts as read, with the order that the file states and any fault in its ids."""

    starts: tuple[float, ...]
    order: str
    violations: tuple[Violation, ...]


class _Names:
    """A scenario's ids, found whatever kinds of space they are written with."""

    def __init__(self, ids: Iterable[str]) -> None:
        ids = list(ids)
        self._known = {same_spaces(name): name for name in ids} | {name: name for name in ids}

    def get(self, cell: Any) -> str | None:
        name = as_name(cell)
        return self._known.get(name) or self._known.get(same_spaces(name))


class _Record(NamedTuple):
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

    def name(self, field: str, names: _Names) -> str:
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


def _table_records(
    path: PathLike, names: _Names, vocabulary: Vocabulary, key: str = "id"
) -> list[_Record]:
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
    return [_Record(f"row {row.number}", columns, row.cells) for row in rows]


def _json_records(document: Any, problem: Any, vocabulary: Vocabulary) -> list[_Record]:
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
    records = _entry_records(key, entries, vocabulary)
    if not isinstance(problem, Problem):
        contacts = listed("contacts", document.get("contacts", []))
        typed = ({"type": "contact"} | one if isinstance(one, dict) else one for one in contacts)
        records += _entry_records("contacts", typed, _WITH_STATIONS)
    return records


def _entry_records(key: str, entries: Iterable[Any], vocabulary: Vocabulary) -> list[_Record]:
    records = []
    for n, entry in enumerate(entries, 1):
        with located(place := f"{key}, entry {n}"):
            entry = keyed(entry, (), None)
            records.append(_Record(place, vocabulary.candidates(list(entry)), [*entry.values()]))
    return records


def _verifier_objections(document: Any) -> Iterator[str]:
    """Why the public benchmark's own verifier would reject a solution that we can read."""
    if not isinstance(document, dict) or "actions" not in document:
        yield 'it is not a JSON object with the key "actions"'
        return
    for key in "type", "satellite_id", "task_id", "start_time", "end_time":
        if any(key not in action for action in document["actions"]):
            yield f"an action has no {key!r}"
    times = (one.get(key) for one in document["actions"] for key in ("start_time", "end_time"))
    if any(parse_time("time", text, "dmy").tzinfo is None for text in times if text):
        yield "a time has no zone (read here as UTC)"


def _json_document(path: PathLike) -> Any:
    """None if the file is not JSON."""
    data = read_bytes(path)
    opening = data[:4096].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    return parse_json(decode(data)) if opening.startswith((b"{", b"[")) else None


class _RowReader:
    """Turns records into observations and contacts."""

    def __init__(self, problem: Any) -> None:
        self._one_pass = isinstance(problem, Problem)
        self._zero = getattr(getattr(problem, "orbit", problem), "start", None)
        crafts, stations = (getattr(problem, key, ()) for key in ("satellites", "station_turns_s"))
        self._requests, self._satellites = _Names(problem.ids), _Names(crafts)
        self._stations = _Names(stations)
        self.every_name = _Names([*problem.ids, *crafts])
        self.vocabulary = _WITH_STATIONS if stations else _VOCABULARY

    def read(self, records: list[_Record], kind: str | None = None) -> list[Any]:
        """A row that states no type is a contact if it has a station and no id."""
        date_order, rows = date_order_of((one.value("start") for one in records), None), []
        for record in records:
            with located(record.place):
                links = record.value("station") is not None and record.value("id") is None
                stated = kind or record.value("type", "contact" if links else "observation")
                rows.append(self._row(record, stated, date_order))
        return rows

    def _row(self, record: _Record, kind: str, date_order: str | None) -> Observation | Contact:
        if kind in _CONTACT_TYPES and "station" not in record.columns:
            raise InputError("it is a contact, which needs a station here and in the scenario")
        choice("action type", kind, ["observation", *_CONTACT_TYPES])
        make: Any
        if kind == "observation":
            make, name = Observation, record.name("id", self._requests)
        else:
            make, name = Contact, record.name("station", self._stations)
        start_s = record.seconds("start", self._zero, date_order)
        if self._one_pass:
            return make("", name, start_s, start_s)
        satellite = record.name("satellite", self._satellites)
        return make(satellite, name, start_s, record.seconds("end", self._zero, date_order))


def read_schedule(path: PathLike, problem: Any) -> Any:
    """Read a schedule for a pass, or a plan for a fleet or an instance, ready for `check`.

    A plan is a list of observations. Where there are stations, it carries its `contacts`.
    """
    problem = origin(problem)
    reader = _RowReader(problem)
    with located(path):
        if (document := _json_document(path)) is None:
            records = _table_records(path, reader.every_name, reader.vocabulary)
            order = str(records[0].value("order", "given") if records else "given").strip().lower()
        else:
            records = _json_records(document, problem, reader.vocabulary)
            order = document.get("order", "given") if isinstance(document, dict) else "given"
        rows = reader.read(records)
        if isinstance(problem, Problem):
            return _pass_schedule(
                list(problem.ids), rows, choice("order", order, ("given", "free"))
            )
    if getattr(problem, "benchmark", None) and (why := "; ".join(_verifier_objections(document))):
        warnings.warn(f"{path}: the benchmark's own verifier would reject it: {why}", stacklevel=2)
    observations = [row for row in rows if isinstance(row, Observation)]
    contacts = [row for row in rows if isinstance(row, Contact)]
    has_downlink = contacts or problem.station_turns_s
    return with_contacts(observations, contacts) if has_downlink else observations


def read_contact_windows(path: PathLike, instance: Any) -> tuple[Contact, ...]:
    """A table or a JSON list with satellite, station, and a start and an end."""
    reader = _RowReader(instance)
    with located(path):
        if (document := _json_document(path)) is None:
            records = _table_records(path, reader.every_name, _WITH_STATIONS, "station")
        else:
            records = _entry_records("contact windows", listed("it", document), _WITH_STATIONS)
        return contact_window_tuple(reader.read(records, "contact"), instance.satellites)


def _pass_schedule(ids: list[str], observations: list[Observation], order: str) -> Schedule:
    count = Counter(one.id for one in observations)
    faults = dict.fromkeys(count.keys() - set(ids), "is not a target of this scenario")
    faults |= {
        name: f"is scheduled {count[name]} times, not once" for name in ids if count[name] != 1
    }
    violations = tuple(
        Violation("id", (name,), f"{name} {fault}") for name, fault in sorted(faults.items())
    )
    starts = {one.id: one.start_s for one in observations}
    return Schedule(tuple(starts[name] for name in ids if name in starts), order, violations)
