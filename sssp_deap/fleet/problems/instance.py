"""`Instance`: requests with windows on satellites, which is the form that every search reads."""

import inspect
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError, choice, number, positive, text, whole
from ...geometry.pointing import Pointing, from_angles
from ...limits import MAX_SATELLITES, MAX_TARGETS
from ...model.setups import TOLERANCE_S, ConstantSetup, MatrixSetup, Setup, setup_seconds
from ...times import utc
from ..rules.budget import Budget, budget_tuple
from ..rules.contact_allocation import ContactAllocator
from ..rules.downlink import Contact, Memory, check_memories, contact_window_tuple, one_for_each
from ..rules.grid import Grid, grid_of
from ..rules.links import Link, link_tuple
from ..rules.narrowing import Blackout, blackout_tuple, narrow_spans
from ..rules.past import Past, check_past
from ..rules.spans import Spans, remove_overlaps
from ..rules.stores import Store, memory_store
from ..rules.window import AngleSeries, Window, WindowArrays, passes_of, start_ticks, window_tuple
from ..rules.worth import WorthRule, worth_at
from .base import BaseProblem

_PAPER_SETUP = ConstantSetup()


class Instance(BaseProblem):
    """Windows on satellites, what each start is worth, the setup rule, and budgets.

    Every search for a plan reads one. Build it from Windows, `load` it, or take a Fleet's
    `instance`. Treat it as immutable: `replace` makes a changed copy.

    Parameters
    ----------
    setup
        A setup model, or a table from satellites to theirs. A satellite's first observation
        needs no setup, unless a MatrixSetup gives one.
    worth
        ``f(window, at)``, where `at` is a Pointing for the starts; by default a window's weight.
    start
        The UTC time of second 0, if there is one.
    ids
        The requests in order, which may include some with no window. By default, as they come.
    pass_gap_s
        A satellite's next pass begins after this long with no window open.
    memory
        A Memory for every satellite, or a table from satellites to theirs.
    contact_windows
        Rows of (satellite, station, start_s, end_s), in which memory can be emptied.
    station_turn_s
        What a station needs between two satellites: a number, or a table by station.
    delivered_only
        Count only the images that are down within the horizon, which ends with the last window.
    links
        `Together`, `Apart` and `Coverage`. A request may be in one of each kind.
    step_s
        The grid of starts and durations: a second, or a whole part of one, down to 0.00001.
    blackouts
        Rows of (satellite, id, first_s, last_s), in which that request may not start there.
    past
        What `after` has fixed.
    """

    #: Plans allow for slews that are longer by this angle.
    margin_deg = 0.0
    # These defaults serve pickles of earlier releases, which lack the attributes.
    links: tuple[Link, ...] = ()
    step_s: float = 1
    blackouts: tuple[Blackout, ...] = ()
    past: Past | None = None

    def __init__(
        self,
        windows: Iterable[Window],
        setup: Setup | Mapping[str, Setup] | None = _PAPER_SETUP,
        *,
        worth: WorthRule | None = None,
        budgets: Sequence[Budget] = (),
        name: str = "instance",
        start: datetime | str | None = None,
        ids: Sequence[str] | None = None,
        pass_gap_s: float = 600,
        memory: Memory | Mapping[str, Memory] | None = None,
        contact_windows: Iterable[Contact] = (),
        station_turn_s: float | Mapping[str, float] = 0,
        delivered_only: bool = False,
        links: Sequence[Link] = (),
        step_s: float = 1,
        blackouts: Iterable[Blackout] = (),
        past: Past | None = None,
    ) -> None:
        self.step_s = grid_of(step_s).step_s
        self.windows = window_tuple(windows, self.grid)
        self.satellites = tuple(dict.fromkeys(one.satellite for one in self.windows))
        whole("the number of satellites", len(self.satellites), 1, MAX_SATELLITES)
        listed = [text("each id", one) for one in ids or ()]
        self.ids = tuple(dict.fromkeys([*listed, *(one.id for one in self.windows)]))
        whole("the number of requests", len(self.ids), 1, MAX_TARGETS)
        if worth is not None and not callable(worth):
            raise InputError("worth must be a function of a window and its pointing")
        self.setup, self.worth = setup, worth
        self.budgets = budget_tuple(budgets, self.satellites, self.ids)
        self.links = link_tuple(links, self.index)
        self.blackouts = blackout_tuple(blackouts, self.satellites, self.index)
        check_past(past, self.satellites, self.index)
        self.past = past
        self.name, self.pass_gap_s = text("name", name), positive("pass_gap_s", pass_gap_s)
        self.start = None if start is None else utc("start", start)
        self.memory, self.delivered_only = memory, delivered_only
        self.contact_windows = contact_window_tuple(contact_windows, self.satellites)
        self.station_turn_s = station_turn_s
        end_s = max([one.close_s for one in self.windows] + [c.end_s for c in self.contact_windows])
        self.duration_s = max(1, math.ceil(end_s) if self.grid.is_fine else int(end_s))
        self._check_tables()

    def _check_tables(self) -> None:
        """Check the arguments that go by name. Computing a cached property checks its source."""
        check_memories(self.memories, self.delivered_only)
        _ = self.station_turns_s
        for name in {name for window in self.windows for name in window.uses or ()}:
            choice("budget in a window's uses:", name, [one.name for one in self.budgets])
        if self.setup is not None:
            _ = self.setups

    def _bulky_fields(self) -> tuple[str, ...]:
        matrix = ("setup",) if type(self.setup) is MatrixSetup else ()
        return "windows", "ids", "contact_windows", *matrix

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.arguments() == other.arguments()

    def __repr__(self) -> str:
        sizes = f"{len(self.ids):,} requests, {len(self.arrays.request):,} windows"
        return f"<Instance {self.name}: {len(self.satellites)} satellites, {sizes}>"

    def arguments(self) -> dict[str, Any]:
        """The arguments that would build this instance again."""
        return {name: getattr(self, name) for name in _FIELDS}

    def replace(self, **changes: Any) -> "Instance":
        """A copy with other arguments. `setup_s` stands for a constant setup."""
        if "setup_s" in changes:
            changes["setup"] = ConstantSetup(changes.pop("setup_s"))
        if unknown := sorted(changes.keys() - set(_FIELDS)):
            raise InputError(f"{unknown[0]} needs an orbit, and {self.name} has given windows")
        return Instance(**self.arguments() | changes)

    @property
    def instance(self) -> "Instance":
        """Itself, so that it can stand wherever a Fleet does."""
        return self

    @cached_property
    def setups(self) -> tuple[Setup, ...]:
        """The setup model of each satellite."""
        if self.setup is None:
            raise InputError(
                f"{self.name} does not say how long a turn takes: give --setup SECONDS, "
                "or in Python load(path, setup=ConstantSetup(seconds))"
            )
        given = self.setup
        models = given if isinstance(given, Mapping) else dict.fromkeys(self.satellites, given)
        for name in self.satellites:
            if not callable(getattr(models.get(name), "seconds", None)):
                raise InputError(f"{name} needs a setup model, such as ConstantSetup(22)")
        return tuple(models[name] for name in self.satellites)

    @cached_property
    def memories(self) -> tuple[Memory | None, ...]:
        return tuple(one_for_each("satellite with memory", self.memory, self.satellites, None))

    @cached_property
    def station_turns_s(self) -> dict[str, float]:
        """Every station, with its time to turn."""
        names = list(dict.fromkeys(one.station for one in self.contact_windows))
        turns_s = one_for_each("station", self.station_turn_s, names, 0)
        checked = (number("station_turn_s", turn_s, 0) for turn_s in turns_s)
        return dict(zip(names, checked, strict=True))

    @cached_property
    def arrays(self) -> WindowArrays:
        """The windows as columns, in the order of `windows`."""
        numbers = {name: s for s, name in enumerate(self.satellites)}
        satellite = np.array([numbers[one.satellite] for one in self.windows])
        request = np.array([self.index[one.id] for one in self.windows])
        open_s, close_s = np.array([(one.open_s, one.close_s) for one in self.windows]).T
        duration_s = np.array([one.duration_s for one in self.windows])
        grid = self.grid
        first_s = grid.seconds(grid.next_ticks(open_s))
        last_s = grid.seconds(grid.ticks(close_s) - grid.ticks(duration_s))
        weight = np.array([one.weight for one in self.windows])
        passes = passes_of(self.windows, self.pass_gap_s)
        return WindowArrays(satellite, request, first_s, last_s, duration_s, weight, passes)

    def pointing(self, window: ArrayLike, time_s: ArrayLike) -> Pointing:
        """The attitude at these times in these windows, by their places in `windows`.

        The two broadcast together. Angles are NaN for a window that has none.
        """
        window, time_s = np.broadcast_arrays(window, time_s)
        roll_deg, pitch_deg = (one.at(window, time_s) for one in self._angles)
        return from_angles(roll_deg, pitch_deg, time_s, self._id_of[window])

    def worth_of(self, window: int, start_s: ArrayLike | None = None) -> np.ndarray:
        """What these starts are worth in ``windows[window]``; by default, all of its starts."""
        starts_s = self._starts_s(window) if start_s is None else np.array(start_s)
        at = self.pointing(window, starts_s)
        return worth_at(self.worth, self.windows[window], at, self.grid)

    def setup_s(
        self, before: int, before_start_s: ArrayLike, after: int, after_start_s: ArrayLike
    ) -> np.ndarray:
        """The setup between observations in two windows of one satellite. Starts broadcast."""
        satellite = self.arrays.satellite
        if satellite[before] != satellite[after]:
            raise InputError(f"the windows {before} and {after} are of different satellites")
        leaving = self.pointing(before, np.add(before_start_s, self.arrays.duration_s[before]))
        arriving = self.pointing(after, after_start_s)
        return setup_seconds(self.setups[satellite[after]], leaving, arriving)[()]

    def earliest_start(self, before: int, before_start_s: float, after: int) -> float | None:
        """How soon ``windows[after]`` can follow an observation in ``windows[before]``."""
        starts = self._starts_s(after)
        gap_s = starts - before_start_s - self.windows[before].duration_s
        fits = gap_s >= self.setup_s(before, before_start_s, after, starts) - TOLERANCE_S
        return starts.item(fits.argmax()) if fits.any() else None

    # What follows is internal: it is what the searches and the checker ask of any instance.

    @cached_property
    def memo(self) -> dict[object, Any]:
        """A cache for whatever the searches derive from this instance."""
        return {}

    @cached_property
    def grid(self) -> Grid:
        return grid_of(self.step_s)

    @cached_property
    def spans(self) -> Spans:
        window, pieces = remove_overlaps(self.arrays, self.grid)
        spans = Spans(window, pieces, pieces, self.satellites, self.ids, self.grid)
        return narrow_spans(spans, self.blackouts, self.past)

    @cached_property
    def window_index(self) -> dict[tuple[str, str], list[int]]:
        """The places in `windows` of each pair of a satellite and a request."""
        places: dict[tuple[str, str], list[int]] = {}
        for n, window in enumerate(self.windows):
            places.setdefault((window.satellite, window.id), []).append(n)
        return places

    @cached_property
    def weights(self) -> np.ndarray:
        """The weight of each request, which is that of its heaviest window."""
        weights = np.zeros(len(self.ids))
        np.maximum.at(weights, self.arrays.request, self.arrays.weight)
        return weights

    @cached_property
    def release_s(self) -> np.ndarray:
        """When each request's first window opens. Its turnaround counts from then."""
        release_s = np.full(len(self.ids), float(self.duration_s))
        np.minimum.at(release_s, self.arrays.request, [one.open_s for one in self.windows])
        return release_s

    @cached_property
    def has_worth(self) -> bool:
        """Whether a start can be worth something other than its window's weight."""
        return self.worth is not None or any(one.worth is not None for one in self.windows)

    @cached_property
    def has_angles(self) -> bool:
        return all(one.roll_deg is not None for one in self.windows)

    def turns_first(self, satellite: int) -> bool:
        """Whether a setup comes before this satellite's first observation too."""
        return type(self.setups[satellite]) is MatrixSetup

    def nadir(self, satellite: int, time_s: ArrayLike) -> Pointing:
        level = np.zeros(np.shape(time_s))
        return from_angles(level, level, time_s, "")

    def kinks_s(self, window: int) -> np.ndarray:
        """The times in a window at which its roll or its pitch may change slope."""
        given = self.windows[window]
        counts = {np.asarray(angles).size for angles in (given.roll_deg, given.pitch_deg)}
        return np.concatenate([np.linspace(given.open_s, given.close_s, n) for n in counts])

    def charged_to(self, budget: Budget) -> tuple[np.ndarray, np.ndarray]:
        """The spans that may use any of a budget, and what an observation in each uses."""
        spans = np.arange(len(self.spans))
        if (names := budget.only_users) is not None and not self.has_own_uses:
            own = (self.spans.of_request[self.index[name]] for name in names if name in self.index)
            spans = np.sort(np.concatenate(list(own)))
        covered = np.array([budget.covers(name) for name in self.satellites])
        spans = spans[covered[self.spans.exact.satellite[spans]]]
        return spans, self.amounts(budget, self.spans.window[spans])

    def amounts(self, budget: Budget, windows: np.ndarray | None = None) -> np.ndarray:
        """What an observation uses of a budget, in each of these windows; by default in all."""
        chosen = self.windows if windows is None else [self.windows[n] for n in windows.tolist()]
        return np.array([budget.amount(window) for window in chosen], float)

    @cached_property
    def has_own_uses(self) -> bool:
        return any(one.uses for one in self.windows)

    @cached_property
    def sharing(self) -> ContactAllocator:
        return ContactAllocator(self)

    def batteries(self, safe: bool) -> dict[int, Store]:
        return {}

    def downlink_costs(self, satellite: int) -> bool:
        """Whether a satellite's contacts draw on a battery."""
        return False

    def stores(self, safe: bool, contacts: Sequence[Contact] | None = None) -> list[Store]:
        """The battery and the memory of each satellite, under some contacts.

        With `safe`, they are what a plan can rely on, by default under the default allocation.
        Otherwise they are the most that a bound must allow for, with every contact window in use.
        """
        if contacts is None:
            contacts = self.sharing.contacts(self.sharing.usual) if safe else self.sharing.windows
        by_satellite: dict[str, list[Contact]] = {name: [] for name in self.satellites}
        for contact in contacts:
            by_satellite[contact.satellite].append(contact)
        batteries = self.batteries(safe)
        stores = []
        for s, (memory, own) in enumerate(zip(self.memories, by_satellite.values(), strict=True)):
            if s in batteries:
                load_w = memory.downlink_w if memory and safe else 0
                stores.append(batteries[s].with_inflow(own, -load_w / 3600))
            if memory:
                stores.append(memory_store(s, memory, own, self.duration_s, self.delivered_only))
        return stores if safe else [store.with_overdraft() for store in stores]

    def _starts_s(self, window: int) -> np.ndarray:
        ticks = start_ticks(self.windows[window], self.grid)
        return self.grid.seconds(np.arange(ticks.start, ticks.stop))

    @cached_property
    def _id_of(self) -> np.ndarray:
        return np.array(self.ids, object)[self.arrays.request]

    @cached_property
    def _angles(self) -> tuple[AngleSeries, AngleSeries]:
        return AngleSeries(self.windows, "roll_deg"), AngleSeries(self.windows, "pitch_deg")


#: An instance keeps each argument of its constructor as an attribute of the same name.
_FIELDS = tuple(inspect.signature(Instance).parameters)
