"""Memory, ground stations, and the contacts that bring images down."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...errors import InputError, choice, located, number, positive, set_frozen, show, text
from ...limits import MAX_HORIZON_S, MAX_STATIONS, MAX_WINDOWS
from ...model.target import settle_position


@dataclass(frozen=True)
class Memory:
    """On-board storage, which fills while imaging and empties during a contact.

    `downlink_w` is drawn from the battery, if there is one, for as long as a contact lasts.
    """

    capacity_gb: float
    initial_gb: float = 0.0
    imaging_gb_s: float = 0.0
    downlink_gb_s: float = 0.0
    downlink_w: float = 0.0

    def __post_init__(self) -> None:
        set_frozen(self, **{name: number(name, value, 0) for name, value in vars(self).items()})
        number("initial_gb", self.initial_gb, 0, positive("capacity_gb", self.capacity_gb))
        positive("imaging_gb_s", self.imaging_gb_s)

    def most_held_gb(self, horizon_s: float) -> float:
        """Its capacity, or less if it could not be filled."""
        return min(self.capacity_gb, self.initial_gb + self.imaging_gb_s * horizon_s)


@dataclass(frozen=True)
class Station:
    """A ground station. It serves one satellite at a time, and needs `turn_s` between two."""

    id: str
    lat: float
    lon: float
    min_elevation_deg: float = 5.0
    altitude_m: float = 0.0
    turn_s: float = 0.0

    def __post_init__(self) -> None:
        text("id", self.id)
        settle_position(self)
        set_frozen(
            self,
            min_elevation_deg=number("min_elevation_deg", self.min_elevation_deg, -5, 90),
            turn_s=number("turn_s", self.turn_s, 0, 86_400),
        )


class Contact(NamedTuple):
    """A time in which a satellite sends to a station; as a window, one in which it could."""

    satellite: str
    station: str
    start_s: float
    end_s: float


class WithContacts(tuple):
    """Observations that carry their `contacts`, so that they can be passed on as a plan."""

    contacts: tuple[Contact, ...] = ()


def with_contacts(observations: Iterable[Any], contacts: Iterable[Contact]) -> Any:
    rows = WithContacts(observations)
    rows.contacts = tuple(contacts)
    return rows


def contacts_of(observations: Any) -> tuple[Contact, ...] | None:
    """None if they do not say."""
    return getattr(observations, "contacts", None)


def contact_tuple(contacts: Iterable[Any], what: str = "contact") -> tuple[Contact, ...]:
    found = []
    for n, one in enumerate(contacts, 1):
        with located(f"{what} {n}"):
            if not isinstance(one, tuple | list) or len(one) != 4:
                raise InputError(f"expected (satellite, station, start_s, end_s), not {show(one)}")
            if n > MAX_WINDOWS:
                raise InputError(f"it is past the limit of {MAX_WINDOWS:,}")
            times_s = number("start_s", one[2]), number("end_s", one[3])
            start_s, end_s = (int(time) if time.is_integer() else time for time in times_s)
            found.append(
                Contact(text("satellite", one[0]), text("station", one[1]), start_s, end_s)
            )
    return tuple(found)


def contact_window_tuple(windows: Iterable[Any], satellites: Sequence[str]) -> tuple[Contact, ...]:
    found = contact_tuple(windows, "contact window")
    for n, one in enumerate(found, 1):
        with located(f"contact window {n}"):
            choice("satellite", one.satellite, satellites)
            number("end_s", one.end_s, number("start_s", one.start_s, 0), MAX_HORIZON_S)
    _require_few_stations(len({one.station for one in found}))
    return found


def _require_few_stations(count: int) -> None:
    if count > MAX_STATIONS:
        raise InputError(f"there are more stations than the limit of {MAX_STATIONS:,}")


def whole_seconds(window: Contact) -> Contact:
    return window._replace(start_s=math.ceil(window.start_s), end_s=math.floor(window.end_s))


def station_tuple(stations: Iterable[Station]) -> tuple[Station, ...]:
    found = tuple(stations)
    if not all(isinstance(one, Station) for one in found):
        raise InputError("stations must be Station objects; read_stations reads them from a file")
    _require_few_stations(len(found))
    for name, count in Counter(one.id for one in found).items():
        if count > 1:
            raise InputError(f"duplicate station id {show(name)}")
    return found


def by_name(what: str, value: Any, names: Sequence[str], default: Any) -> list[Any]:
    """One value for all, or a table by name, as a value for each."""
    if not isinstance(value, Mapping):
        return [value] * len(names)
    for name in value:
        choice(what, name, names)
    return [value.get(name, default) for name in names]


def check_memories(memories: Sequence[Any], delivered_only: Any) -> None:
    if not all(isinstance(one, Memory | None) for one in memories):
        raise InputError("memory must be a Memory or None")
    if not isinstance(delivered_only, bool):
        raise InputError("delivered_only must be true or false")
    if delivered_only and not any(memories):
        raise InputError("delivered_only needs a satellite with memory")
