"""Reading schedules and plans, ours or anyone's, from JSON, a table or a set's own format."""

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ..errors import InputError, choice, located
from ..fleet.rules.downlink import Contact, with_contacts
from ..fleet.rules.problem import origin
from ..fleet.rules.window import Observation
from ..limits import MAX_TABLE_ROWS
from ..model.verdict import Violation
from ..single.problem import Problem
from .formats.records import END, START, Record, rows_of, varying
from .formats.schedule_json import json_document, json_tables
from .formats.spare_columns import leave_spare_columns_unread
from .sets.solutions import read_solution
from .tables import spellings
from .tables.dates import parse_time
from .tables.kinds import Holds, Kind
from .tables.names import Names
from .tables.opening import reading_of
from .tables.options import Options, keyword_options
from .tables.reading import Reading
from .tables.table import Row, Table
from .text.files import PathLike

_CONTACT_TYPES = "contact", "downlink"
_IDS = "taskid targetid requestid", *spellings.ID
_FIELDS = {
    "id": varying(Holds.NAME, *_IDS),
    "satellite": varying(Holds.NAME, *spellings.SATELLITE),
    "start": START,
    "end": END,
    "type": varying(Holds.TEXT, "type"),
    "order": varying(Holds.TEXT, "order"),
}
_OWN_FORMS = (
    (
        "id start_s end_s setup_s",
        "start end end_s pass lat lon target weight window_start_s window_end_s setup_s "
        "roll_deg pitch_deg off_nadir_deg distance_km delivered_s delivery",
    ),
    ("type satellite_id task_id", "delivered_s delivery"),
)
_PLAN = Kind(
    "observations", _FIELDS, [["id"], ["start"]], MAX_TABLE_ROWS, "id,start_s", own_forms=_OWN_FORMS
)
#: Where there are stations, a column of that name is no longer an id.
_PLAN_WITH_STATIONS = replace(
    _PLAN,
    own_fields=_FIELDS
    | {
        "id": varying(Holds.NAME, *(group.replace(" station ", " ") for group in _IDS)),
        "station": varying(Holds.NAME, spellings.STATION),
    },
)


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
    """Turns rows into observations and contacts."""

    def __init__(self, problem: Any) -> None:
        self._one_pass = isinstance(problem, Problem)
        self._zero = getattr(getattr(problem, "orbit", problem), "start", None)
        crafts, stations = (getattr(problem, key, ()) for key in ("satellites", "station_turns_s"))
        self._requests, self._satellites = Names(problem.ids), Names(crafts)
        self._stations = Names(stations)
        self._every_name = Names([*problem.ids, *crafts])
        self.kind = _PLAN_WITH_STATIONS if stations else _PLAN
        self.actions: list[Observation | Contact] = []
        #: What the first row states.
        self.order = "given"

    def read(self, path: PathLike, kind: Kind, options: Options, table: Table | None) -> None:
        with reading_of(path, kind, options, table) as reading:
            rows = rows_of(reading, self._every_name)
            leave_spare_columns_unread(reading, rows)
            for field in ("satellite", "end") if self._one_pass else ("order",):
                reading.leave_unread(reading.candidates.get(field, ()))
            self.actions += reading.items(rows, partial(self._action, reading))
            if rows:
                self.order = str(Record(reading, rows[0]).value("order", "given")).strip().lower()

    def _action(self, reading: Reading, row: Row) -> Observation | Contact:
        """A row that states no type is a contact if it has a station and no id."""
        record = Record(reading, row)
        links = record.value("station") is not None and record.value("id") is None
        kind = str(record.value("type", "contact" if links else "observation")).strip().lower()
        if kind in _CONTACT_TYPES and "station" not in reading.candidates:
            raise InputError("it is a contact, which needs a station here and in the scenario")
        make: type[Observation | Contact]
        if choice("action type", kind, ["observation", *_CONTACT_TYPES]) == "observation":
            make, name = Observation, record.name("id", self._requests)
        else:
            make, name = Contact, record.name("station", self._stations)
        start_s = record.seconds("start", self._zero)
        if self._one_pass:
            return make("", name, start_s, start_s)
        satellite = record.name("satellite", self._satellites)
        return make(satellite, name, start_s, record.seconds("end", self._zero))


def read_schedule(
    path: PathLike,
    problem: Any,
    *,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    explain: bool = False,
) -> Any:
    """Read a schedule for a pass, or a plan for a fleet or an instance, ready for `check`.

    A plan is a list of observations. Where there are stations, it carries its `contacts`.
    The keywords are those of `read_targets`.
    """
    options = keyword_options(encoding, columns, sheet, decimal, date_order, explain)
    return schedule_in(path, problem, options)


def schedule_in(path: PathLike, problem: Any, options: Options) -> Any:
    problem = origin(problem)
    if (solution := read_solution(path, problem)) is not None:
        return solution
    reader = _RowReader(problem)
    with located(path), options.advising():
        document = json_document(path, options.encoding)
        table, contact_table = (None, None) if document is None else json_tables(document, problem)
    reader.read(path, reader.kind, options, table)
    if contact_table:
        reader.read(path, _PLAN_WITH_STATIONS, replace(options, columns=None), contact_table)
    observations = [one for one in reader.actions if isinstance(one, Observation)]
    if isinstance(problem, Problem):
        order = document.get("order", "given") if isinstance(document, dict) else reader.order
        with located(path):
            choice("order", order, ("given", "free"))
        return _pass_schedule(list(problem.ids), observations, order)
    if getattr(problem, "benchmark", None) and (why := "; ".join(_verifier_objections(document))):
        warnings.warn(f"{path}: the benchmark's own verifier would reject it: {why}", stacklevel=3)
    contacts = [one for one in reader.actions if isinstance(one, Contact)]
    has_downlink = contacts or problem.station_turns_s
    return with_contacts(observations, contacts) if has_downlink else observations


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
