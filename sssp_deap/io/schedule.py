"""Reads schedules and plans, ours or anyone's, from JSON, a table or a public set's format."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Unpack, overload

from ..errors import InputError, choice, located, warn
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.downlink import Contact, WithContacts, with_contacts
from ..fleet.rules.problem import origin
from ..fleet.rules.window import Observation
from ..limits import MAX_TABLE_ROWS
from ..model.verdict import Violation
from ..single.problem import Problem
from .formats.action_rows import END, START, ActionRow, action_rows, per_row_field
from .sets.solutions import read_solution
from .tables import spellings
from .tables.cells import NameIndex
from .tables.dates import parse_time
from .tables.json_rows import json_table
from .tables.kinds import Holds, TableKind
from .tables.opening import read_table
from .tables.options import TableKeywords, TableOptions, keyword_options
from .tables.reading import TableReader
from .tables.table import RawTable, Row
from .text.documents import FORMAT, check_format, parse_json_or_lines, require_list
from .text.encodings import decode
from .text.files import PathLike, read_bytes

_CONTACT_TYPES = "contact", "downlink"
_IDS = "taskid targetid requestid", *spellings.ID
_FIELDS = {
    "id": per_row_field(Holds.NAME, *_IDS),
    "satellite": per_row_field(Holds.NAME, *spellings.SATELLITE),
    "start": START,
    "end": END,
    "type": per_row_field(Holds.TEXT, "type"),
    "order": per_row_field(Holds.TEXT, "order"),
}
#: Our own plans and schedules as CSV, and then our plans as JSON.
_OWN_FORMS = (
    (
        "id start_s end_s setup_s",
        "start end end_s pass lat lon target weight window_start_s window_end_s setup_s "
        "roll_deg pitch_deg off_nadir_deg distance_km delivered_s delivery",
    ),
    ("type satellite_id task_id", "delivered_s delivery"),
)
_PLAN = TableKind(
    "observations", _FIELDS, [["id"], ["start"]], MAX_TABLE_ROWS, "id,start_s", own_forms=_OWN_FORMS
)
#: Where there are stations, a column of that name is no longer an id.
_PLAN_WITH_STATIONS = replace(
    _PLAN,
    own_fields=_FIELDS
    | {
        "id": per_row_field(Holds.NAME, *(group.replace(" station ", " ") for group in _IDS)),
        "station": per_row_field(Holds.NAME, spellings.STATION),
    },
)


class Schedule(NamedTuple):
    """A pass's starts as read, with the order that the file states and any fault in its ids."""

    starts: tuple[float, ...]
    order: str
    violations: tuple[Violation, ...]


#: A fleet's plan as it is read. Where there are stations, it carries its contacts.
Observations = list[Observation] | WithContacts


class _RowReader:
    """Turns rows into observations and contacts."""

    def __init__(self, problem: Problem | FleetProblem) -> None:
        self._one_pass = isinstance(problem, Problem)
        #: The UTC time of second 0, if the problem has one.
        self._zero = getattr(getattr(problem, "orbit", problem), "start", None)
        satellites = () if isinstance(problem, Problem) else problem.satellites
        stations = () if isinstance(problem, Problem) else problem.station_turns_s
        self._requests = NameIndex(problem.ids)
        self._satellites = NameIndex(satellites)
        self._stations = NameIndex(stations)
        self._every_name = NameIndex([*problem.ids, *satellites])
        self.kind = _PLAN_WITH_STATIONS if stations else _PLAN
        self.actions: list[Observation | Contact] = []
        #: The order that the first row states.
        self.order = "given"

    def read(
        self, path: PathLike, kind: TableKind, options: TableOptions, table: RawTable | None
    ) -> None:
        with read_table(path, kind, options, table) as reader:
            rows = action_rows(reader, self._every_name)
            needless = ("satellite", "end") if self._one_pass else ("order",)
            for field in needless:
                reader.leave_unread(reader.candidates.get(field, ()))
            self.actions += reader.read_items(rows, partial(self._action, reader))
            if rows:
                self.order = str(ActionRow(reader, rows[0]).value("order", "given")).strip().lower()

    def _action(self, reader: TableReader, row: Row) -> Observation | Contact:
        """A row that states no type is a contact if it has a station and no id."""
        action_row = ActionRow(reader, row)
        is_contact = action_row.value("station") is not None and action_row.value("id") is None
        stated = action_row.value("type", "contact" if is_contact else "observation")
        kind = str(stated).strip().lower()
        if kind in _CONTACT_TYPES and "station" not in reader.candidates:
            raise InputError("it is a contact, which needs a station here and in the scenario")
        make: type[Observation | Contact]
        if choice("action type", kind, ["observation", *_CONTACT_TYPES]) == "observation":
            make, name = Observation, action_row.name("id", self._requests)
        else:
            make, name = Contact, action_row.name("station", self._stations)
        start_s = action_row.seconds("start", self._zero)
        if self._one_pass:
            return make("", name, start_s, start_s)
        satellite = action_row.name("satellite", self._satellites)
        return make(satellite, name, start_s, action_row.seconds("end", self._zero))


@overload
def read_schedule(
    path: PathLike, problem: Problem, **keywords: Unpack[TableKeywords]
) -> Schedule: ...
@overload
def read_schedule(
    path: PathLike, problem: FleetProblem, **keywords: Unpack[TableKeywords]
) -> Observations: ...
def read_schedule(
    path: PathLike,
    problem: Problem | FleetProblem,
    *,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    explain: bool = False,
) -> Schedule | Observations:
    """Read a schedule for a pass, or a plan for a fleet or an instance, ready for `check`.

    A plan is a list of observations. Where there are stations, it carries its `contacts`.
    The keywords are those of `read_targets`.
    """
    options = keyword_options(encoding, columns, sheet, decimal, date_order, explain)
    return schedule_in(path, problem, options)


@overload
def schedule_in(path: PathLike, problem: Problem, options: TableOptions) -> Schedule: ...
@overload
def schedule_in(path: PathLike, problem: FleetProblem, options: TableOptions) -> Observations: ...
def schedule_in(
    path: PathLike, problem: Problem | FleetProblem, options: TableOptions
) -> Schedule | Observations:
    """As `read_schedule`, with the table's options already gathered."""
    problem = origin(problem)
    if (solution := read_solution(path, problem)) is not None:
        return solution
    rows = _RowReader(problem)
    with located(path), options.rewording_errors():
        data = read_bytes(path)
        opening = data[:4096].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
        is_json = opening.startswith((b"{", b"["))
        document = parse_json_or_lines(decode(data, options.encoding)) if is_json else None
        table, contact_table = _json_tables(document, problem) if is_json else (None, None)
    rows.read(path, rows.kind, options, table)
    if contact_table:
        rows.read(path, _PLAN_WITH_STATIONS, replace(options, columns=None), contact_table)
    observations = [action for action in rows.actions if isinstance(action, Observation)]
    if isinstance(problem, Problem):
        stated = document.get("order", "given") if isinstance(document, dict) else rows.order
        with located(path):
            order = choice("order", stated, ("given", "free"))
        return _pass_schedule(list(problem.ids), observations, order)
    if getattr(problem, "benchmark", None) and (why := "; ".join(_verifier_objections(document))):
        warn(f"{path}: the benchmark's own verifier would reject it: {why}")
    contacts = [action for action in rows.actions if isinstance(action, Contact)]
    has_downlink = contacts or problem.station_turns_s
    return with_contacts(observations, contacts) if has_downlink else observations


def _json_tables(
    document: object, problem: Problem | FleetProblem
) -> tuple[RawTable, RawTable | None]:
    """The table of a document's actions, and that of its contacts if it lists them apart."""
    members = document if isinstance(document, dict) else {"schedule": document}
    key = next((key for key in ("actions", "schedule", "starts") if key in members), None)
    if key != "actions" or not getattr(problem, "benchmark", None):
        check_format(members.get("format", FORMAT))
    if key is None:
        wanted = "schedule" if isinstance(problem, Problem) else "actions"
        raise InputError(f"the key {wanted!r} is missing")
    entries = require_list(key, members[key])
    if isinstance(problem, Problem):
        if not any(isinstance(entry, dict) for entry in entries):  # Starts in the targets' order.
            ids = dict(enumerate(problem.ids))
            entries = [
                {"id": ids.get(n, f"number {n + 1}"), "start_s": start}
                for n, start in enumerate(entries)
            ]
        return json_table(entries, f"{key}, entry"), None
    contacts = [
        {"type": "contact"} | entry if isinstance(entry, dict) else entry
        for entry in require_list("contacts", members.get("contacts", []))
    ]
    actions = json_table(entries, f"{key}, entry")
    return actions, (json_table(contacts, "contacts, entry") if contacts else None)


def _verifier_objections(document: object) -> Iterator[str]:
    """Why the public benchmark's own verifier would reject a solution that we can read."""
    if not isinstance(document, dict) or "actions" not in document:
        yield 'it is not a JSON object with the key "actions"'
        return
    actions = document["actions"]
    for key in "type", "satellite_id", "task_id", "start_time", "end_time":
        if any(key not in action for action in actions):
            yield f"an action has no {key!r}"
    times = (action.get(key) for action in actions for key in ("start_time", "end_time"))
    if any(parse_time("time", text, "dmy").tzinfo is None for text in times if text):
        yield "a time has no zone (read here as UTC)"


def _pass_schedule(ids: list[str], observations: list[Observation], order: str) -> Schedule:
    count = Counter(observation.id for observation in observations)
    faults = dict.fromkeys(count.keys() - set(ids), "is not a target of this scenario")
    faults |= {
        name: f"is scheduled {count[name]} times, not once" for name in ids if count[name] != 1
    }
    violations = tuple(
        Violation("id", (name,), f"{name} {fault}") for name, fault in sorted(faults.items())
    )
    starts = {observation.id: observation.start_s for observation in observations}
    return Schedule(tuple(starts[name] for name in ids if name in starts), order, violations)
