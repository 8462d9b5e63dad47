"""A table of contact windows, for an instance."""

from dataclasses import replace

from ...errors import InputError, number, show
from ...fleet.problems.instance import Instance
from ...fleet.rules.downlink import Contact, contact_window_tuple
from ...limits import MAX_WINDOWS
from ..tables import spellings
from ..tables.kinds import Holds, Kind
from ..tables.names import Names
from ..tables.opening import reading_of
from ..tables.options import Options
from ..tables.reading import Reading, row_numbers
from ..tables.table import Row
from ..text.files import PathLike
from .records import END, START, Record, rows_of, varying
from .spare_columns import leave_spare_columns_unread
from .window_table import SATELLITE

_CONTACT_WINDOWS = Kind(
    "contact windows",
    {
        "satellite": replace(SATELLITE, is_plain=False),
        "station": varying(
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
    path: PathLike, instance: Instance, options: Options
) -> tuple[Contact, ...]:
    """Those of the instance's satellites, from its second 0 on."""
    satellites = Names(instance.satellites)

    def contact(row: Row) -> Contact:
        record = Record(reading, row)
        is_implied = "satellite" not in reading.candidates and len(instance.satellites) == 1
        satellite = instance.satellites[0] if is_implied else record.name("satellite", satellites)
        station = reading.names["station"].add(record.name("station", Names()))
        start_s, end_s = (record.seconds(name, instance.start, True) for name in ("start", "end"))
        number("end_s", end_s, start_s)
        return Contact(satellite, station, start_s, end_s)

    with reading_of(path, _CONTACT_WINDOWS, options) as reading:
        rows = rows_of(reading, satellites)
        leave_spare_columns_unread(reading, rows)
        contacts = reading.items(rows, contact)
        usable = _usable(reading, list(zip(rows, contacts, strict=True)), set(instance.satellites))
        if not usable:
            reading.warn("it has no contact window for this scenario")
        return contact_window_tuple(usable, instance.satellites)


def _usable(
    reading: Reading, listed: list[tuple[Row, Contact]], satellites: set[str]
) -> list[Contact]:
    own = [(row, one) for row, one in listed if one.satellite in satellites]
    if not own and any(one.station in satellites for _, one in listed):
        raise InputError(
            "its stations are the scenario's satellites; name the two columns with "
            "--column satellite=HEADER --column station=HEADER"
        )
    if strangers := sorted({one.satellite for _, one in listed} - satellites):
        names = show(", ".join(strangers))
        reading.warn(f"the contacts of {names} are passed over: no window has such a satellite")
    if early := [row for row, one in own if one.start_s < 0]:
        reading.warn(
            f"what lies before the scenario's start is cut off, in row {row_numbers(early)}"
        )
    return [one._replace(start_s=max(one.start_s, 0)) for _, one in own if one.end_s >= 0]
