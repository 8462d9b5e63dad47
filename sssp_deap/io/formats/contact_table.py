"""Reads a table of contact windows for an instance."""

from dataclasses import replace

from ...errors import InputError, number, show
from ...fleet.problems.instance import Instance
from ...fleet.rules.downlink import Contact, contact_window_tuple
from ...limits import MAX_WINDOWS
from ..tables import spellings
from ..tables.cells import NameIndex
from ..tables.kinds import Holds, TableKind
from ..tables.opening import read_table
from ..tables.options import TableOptions
from ..tables.reading import TableReader, row_numbers
from ..tables.table import Row
from ..text.files import PathLike
from .action_rows import END, START, ActionRow, action_rows, per_row_field
from .window_table import SATELLITE

_CONTACT_WINDOWS = TableKind(
    "contact windows",
    {
        "satellite": replace(SATELLITE, is_automatic=False),
        "station": per_row_field(
            Holds.NAME, spellings.STATION, "facility observer site place location", "target"
        ),
        "start": START,
        "end": END,
    },
    needs=[["station"], ["start"], ["end"]],
    limit=MAX_WINDOWS,
    example="satellite,station,start_s,end_s",
    harmless=spellings.COUNTERS,
)


def read_contact_windows(
    path: PathLike, instance: Instance, options: TableOptions
) -> tuple[Contact, ...]:
    """The contact windows of the instance's satellites, from its second 0 on."""
    known = NameIndex(instance.satellites)

    def read_contact(row: Row) -> Contact:
        action_row = ActionRow(reader, row)
        is_implied = "satellite" not in reader.candidates and len(instance.satellites) == 1
        satellite = instance.satellites[0] if is_implied else action_row.name("satellite", known)
        station = reader.names["station"].add(action_row.name("station", NameIndex()))
        start_s = action_row.seconds("start", instance.start, trusts_utc=True)
        end_s = action_row.seconds("end", instance.start, trusts_utc=True)
        number("end_s", end_s, start_s)
        return Contact(satellite, station, start_s, end_s)

    with read_table(path, _CONTACT_WINDOWS, options) as reader:
        rows = action_rows(reader, known)
        contacts = reader.read_items(rows, read_contact)
        usable = _usable(reader, list(zip(rows, contacts, strict=True)), set(instance.satellites))
        if not usable:
            reader.warn("it has no contact window for this scenario")
        return contact_window_tuple(usable, instance.satellites)


def _usable(
    reader: TableReader, contacts: list[tuple[Row, Contact]], satellites: set[str]
) -> list[Contact]:
    """The contacts of these satellites, cut at second 0. What is left out gets a warning."""
    own = [(row, contact) for row, contact in contacts if contact.satellite in satellites]
    if not own and any(contact.station in satellites for _, contact in contacts):
        raise InputError(
            "its stations are the scenario's satellites; name the two columns with "
            "--column satellite=HEADER --column station=HEADER"
        )
    if unknown := sorted({contact.satellite for _, contact in contacts} - satellites):
        names = show(", ".join(unknown))
        reader.warn(f"the contacts of {names} are passed over: no window has such a satellite")
    if early := [row for row, contact in own if contact.start_s < 0]:
        rows = row_numbers(early)
        reader.warn(f"what lies before the scenario's start is cut off, in row {rows}")
    not_over = (contact for _, contact in own if contact.end_s >= 0)
    return [contact._replace(start_s=max(contact.start_s, 0)) for contact in not_over]
