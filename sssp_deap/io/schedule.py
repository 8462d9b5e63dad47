"""Reading schedules and plans, ours or anyone's, from JSON or a table."""

import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError, choice, located
from ..fleet.downlink import Contact, contact_window_tuple, with_contacts
from ..fleet.orbital import origin
from ..fleet.window import Observation
from ..model.verdict import Violation
from ..single.problem import Problem
from .documents import listed
from .files import PathLike
from .schedule_records import (
    VOCABULARY,
    WITH_STATIONS,
    Names,
    Record,
    entry_records,
    json_document,
    json_records,
    table_records,
)
from .tables.dates import date_order_of, parse_time

_CONTACT_TYPES = "contact", "downlink"


class Schedule(NamedTuple):
    """A pass's starts as read, with the order that the file states and any fault in its ids."""

    starts: tuple[float, ...]
    order: str
    violations: tuple[Violation, ...]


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


class _RowReader:
    """Turns records into observations and contacts."""

    def __init__(self, problem: Any) -> None:
        self._one_pass = isinstance(problem, Problem)
        self._zero = getattr(getattr(problem, "orbit", problem), "start", None)
        crafts, stations = (getattr(problem, key, ()) for key in ("satellites", "station_turns_s"))
        self._requests, self._satellites = Names(problem.ids), Names(crafts)
        self._stations = Names(stations)
        self.every_name = Names([*problem.ids, *crafts])
        self.vocabulary = WITH_STATIONS if stations else VOCABULARY

    def read(self, records: list[Record], kind: str | None = None) -> list[Any]:
        """A row that states no type is a contact if it has a station and no id."""
        date_order, rows = date_order_of((one.value("start") for one in records), None), []
        for record in records:
            with located(record.place):
                links = record.value("station") is not None and record.value("id") is None
                stated = kind or record.value("type", "contact" if links else "observation")
                rows.append(self._row(record, stated, date_order))
        return rows

    def _row(self, record: Record, kind: str, date_order: str | None) -> Observation | Contact:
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
        if (document := json_document(path)) is None:
            records = table_records(path, reader.every_name, reader.vocabulary)
            order = str(records[0].value("order", "given") if records else "given").strip().lower()
        else:
            records = json_records(document, problem, reader.vocabulary)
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
        if (document := json_document(path)) is None:
            records = table_records(path, reader.every_name, WITH_STATIONS, "station")
        else:
            records = entry_records("contact windows", listed("it", document), WITH_STATIONS)
        if not records:
            raise InputError("there are no contact windows in it")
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
