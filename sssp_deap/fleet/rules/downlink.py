"""Memory, ground stations, and the contacts that bring images down."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from ...errors import InputError, choice, located, number, positive, set_frozen, show, text
from ...geometry import earth
from ...geometry.orbits import Orbit
from ...limits import MAX_HORIZON_S, MAX_STATIONS, MAX_WINDOWS
from ...model.target import check_position

T = TypeVar("T")
_COARSE_S = 30
#: No satellite's clearance over a station changes faster than this.
_MOST_KM_S = 25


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
        """Its capacity, or less if imaging for the whole horizon would not fill it."""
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
        check_position(self)
        elevation_deg = number("min_elevation_deg", self.min_elevation_deg, -5, 90)
        turn_s = number("turn_s", self.turn_s, 0, 86_400)
        set_frozen(self, min_elevation_deg=elevation_deg, turn_s=turn_s)


class Contact(NamedTuple):
    """An interval in which a satellite sends to a station or, as a contact window, could send."""

    satellite: str
    station: str
    start_s: float
    end_s: float


class WithContacts(tuple[T, ...]):
    """Observations that carry their `contacts`, so that they can be passed on as a plan."""

    contacts: tuple[Contact, ...] = ()


def with_contacts(observations: Iterable[T], contacts: Iterable[Contact]) -> WithContacts[T]:
    rows = WithContacts(observations)
    rows.contacts = tuple(contacts)
    return rows


def contacts_of(observations: object) -> tuple[Contact, ...] | None:
    """The contacts that observations carry. None means that they have yet to be chosen."""
    return getattr(observations, "contacts", None)


def contact_tuple(rows: Iterable[object], what: str = "contact") -> tuple[Contact, ...]:
    """Check a user's rows of (satellite, station, start_s, end_s)."""
    contacts = []
    for n, row in enumerate(rows, 1):
        with located(f"{what} {n}"):
            if not isinstance(row, tuple | list) or len(row) != 4:
                raise InputError(f"expected (satellite, station, start_s, end_s), not {show(row)}")
            if n > MAX_WINDOWS:
                raise InputError(f"it is past the limit of {MAX_WINDOWS:,}")
            checked_s = number("start_s", row[2]), number("end_s", row[3])
            times_s = [int(time) if time.is_integer() else time for time in checked_s]
            contacts.append(Contact(text("satellite", row[0]), text("station", row[1]), *times_s))
    return tuple(contacts)


def contact_window_tuple(rows: Iterable[object], satellites: Sequence[str]) -> tuple[Contact, ...]:
    windows = contact_tuple(rows, "contact window")
    for n, window in enumerate(windows, 1):
        with located(f"contact window {n}"):
            choice("satellite", window.satellite, satellites)
            number("end_s", window.end_s, number("start_s", window.start_s, 0), MAX_HORIZON_S)
    _check_station_count(len({window.station for window in windows}))
    return windows


def _check_station_count(count: int) -> None:
    if count > MAX_STATIONS:
        raise InputError(f"there are more stations than the limit of {MAX_STATIONS:,}")


def trim_to_seconds(window: Contact) -> Contact:
    return window._replace(start_s=math.ceil(window.start_s), end_s=math.floor(window.end_s))


def station_tuple(stations: Iterable[Station]) -> tuple[Station, ...]:
    found = tuple(stations)
    if not all(isinstance(one, Station) for one in found):
        raise InputError("stations must be Station objects; read_stations reads them from a file")
    _check_station_count(len(found))
    for name, count in Counter(one.id for one in found).items():
        if count > 1:
            raise InputError(f"duplicate station id {show(name)}")
    return found


def one_for_each(
    what: str, value: T | Mapping[str, T], names: Sequence[str], default: T
) -> list[T]:
    """Expand one value for all, or a table by name, into a value for each name."""
    if not isinstance(value, Mapping):
        return [value] * len(names)
    for name in value:
        choice(what, name, names)
    return [value.get(name, default) for name in names]


def check_memories(memories: Sequence[object], delivered_only: object) -> None:
    if not all(isinstance(one, Memory | None) for one in memories):
        raise InputError("memory must be a Memory or None")
    if not isinstance(delivered_only, bool):
        raise InputError("delivered_only must be true or false")
    if delivered_only and not any(memories):
        raise InputError("delivered_only needs a satellite with memory")


def clearance_km(orbit: Orbit, station: Station, position_km: np.ndarray) -> np.ndarray:
    """How far Earth-fixed positions are above a station's least elevation, ignoring refraction."""
    apart_km = position_km - orbit.site_km(station.lat, station.lon, station.altitude_m)
    height_km = apart_km @ earth.zenith(station.lat, station.lon)
    range_km = np.sqrt(earth.dot(apart_km, apart_km))
    return height_km - range_km * math.sin(math.radians(station.min_elevation_deg))


def station_passes(
    orbit: Orbit, stations: Sequence[Station], duration_s: int
) -> list[tuple[str, int, int]]:
    """Rows of a station's id and the first and last whole second of a pass, in order of time."""
    coarse_s = np.arange(0, duration_s + _COARSE_S, _COARSE_S)
    coarse_km = orbit.position_km(coarse_s)
    passes = []
    for station in stations:
        # Single seconds are tested only round the coarse samples that are nearly in view.
        is_near = clearance_km(orbit, station, coarse_km) > -_MOST_KM_S * _COARSE_S / 2
        t_s = (coarse_s[is_near, None] + np.arange(_COARSE_S) - _COARSE_S // 2).ravel()
        t_s = t_s[(t_s >= 0) & (t_s <= duration_s)]
        if len(t_s):
            seen_s = t_s[clearance_km(orbit, station, orbit.position_km(t_s)) >= 0]
            runs = np.split(seen_s, np.flatnonzero(np.diff(seen_s) > 1) + 1)
            passes += [(station.id, run.item(0), run.item(-1)) for run in runs if len(run) > 1]
    return sorted(passes, key=lambda row: row[1])
