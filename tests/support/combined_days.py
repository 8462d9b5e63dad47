"""Small days with every kind of rule at once, and all of their plans by brute force.

Nothing here asks the package's checker or tables. Memory is followed second by second, and
contacts are chosen second by second.
"""

import itertools
import math
import random
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

import sssp_deap as sssp
from tests.support.downlink_rules import double_bookings
from tests.support.instances import BUDGETS, SETUPS, Rules, wavy
from tests.support.linked import curved, place_of, with_links


def price_list(window, at):
    """It does not go by the weights, and one request costs more than it brings."""
    return np.full(at.time_s.shape, [7.0, 3.0, -2.0, 5.5, 1.0][int(window.id[1:])])


WORTHS = [None, None, sssp.Lateness(8, 0.5), wavy, sssp.OffNadirWorth(3), price_list]


def random_day(seed):
    rng = random.Random(seed)
    ids = [f"t{n}" for n in range(rng.choice([4, 5]))]
    windows = [_window(rng, name, satellite) for name in ids for satellite in _owners(rng, name)]
    rules = {"worth": rng.choice(WORTHS), "budgets": rng.choice([[], [], *BUDGETS])}
    if rng.random() < 0.75:
        rules |= _downlink(rng)
    if rng.random() < 0.2:
        barred = rng.choice(windows)
        rules["blackouts"] = [(barred.satellite, barred.id, barred.open_s, barred.open_s)]
    setup = SETUPS[rng.choice(["constant", *SETUPS])](rng, ids)
    day = sssp.Instance(windows, setup, pass_gap_s=2, **rules)
    kinds = rng.choice([None, "together", "together", "coverage", "all", "all", "all"])
    return with_links(day, seed, kinds) if kinds else day


def _owners(rng, name):
    return "AB" if name == "t0" else rng.choice(["A", "A", "B", "AB"])


def _window(rng, name, satellite):
    open_s, duration_s = rng.randint(0, 30), rng.randint(1, 3)
    close_s = open_s + duration_s + rng.randint(0, 2)
    roll, pitch = rng.uniform(-20, 20), rng.uniform(0, 6)
    angles = [roll, roll + 1], [pitch, -pitch]
    return sssp.Window(satellite, name, open_s, close_s, duration_s, rng.randint(1, 9), *angles)


def _downlink(rng):
    contact_windows = []
    for middle_s in rng.randint(4, 24), rng.randint(24, 40):
        for satellite in rng.choice(["AB", "AB", "A", "B"]):
            start_s = middle_s - rng.randint(0, 1)
            contact_windows.append((satellite, rng.choice("xxy"), start_s, start_s + 2))
    memory = {
        name: sssp.Memory(rng.randint(3, 8), rng.choice([0, 0, 1]), 1, rng.choice([1, 2, 3]))
        for name in rng.choice(["AB", "AB", "AB", "A"])
    }
    return {
        "memory": memory,
        "contact_windows": contact_windows,
        "station_turn_s": rng.choice([0, 0, 1]),
        "delivered_only": rng.random() < 0.7,
    }


class Candidate(NamedTuple):
    """`options` are (window, start), and `seconds` are (satellite, station, second) in contact."""

    options: tuple
    seconds: frozenset


class History(NamedTuple):
    """What a plan must keep. `excused` are the requests of pairs that it need not finish."""

    now_s: float = 0
    earlier: Candidate = Candidate((), frozenset())
    fixed_seconds: frozenset = frozenset()
    lost: tuple = ()
    excused: frozenset = frozenset()


def seconds_of(contacts):
    return frozenset((*one[:2], s) for one in contacts for s in range(int(one[2]), int(one[3])))


def contacts_of(seconds, windows=()):
    """Runs of seconds, joined, but not from one of these contact windows into the next."""
    contacts = []
    openings = {window[:3] for window in windows}
    for satellite, station, second in sorted(seconds):
        follows = contacts and (*contacts[-1][:2], contacts[-1][3]) == (satellite, station, second)
        if follows and (satellite, station, second) not in openings:
            contacts[-1] = satellite, station, contacts[-1][2], second + 1
        else:
            contacts.append((satellite, station, second, second + 1))
    return contacts


class BruteForce:
    def __init__(self, day, history=None):
        self.day, self.rules, self.history = day, Rules(day), history or History()
        self._option_of = {self.rules.observation(one): one for one in self.rules.options}
        self._delivered = cache(self._simulate)
        self._is_in_order = cache(self._keeps_rules_of_imaging)

    def candidate_of(self, observations):
        options = (self._option_of[tuple(one)] for one in observations)
        contacts = getattr(observations, "contacts", ())
        return Candidate(tuple(sorted(options, key=self._order)), seconds_of(contacts))

    def observations(self, candidate):
        return [self.rules.observation(one) for one in candidate.options]

    def _order(self, option):
        return self._window(option).satellite, option[1]

    def _window(self, option):
        return self.rules.windows[option[0]]

    @cached_property
    def selections(self):
        """Every choice of at most one option for each request."""
        own = [[o for o in self.rules.options if self._window(o).id == n] for n in self.day.ids]
        choices = itertools.product(*([None, *options] for options in own))
        return [tuple(sorted(filter(None, one), key=self._order)) for one in choices]

    @cached_property
    def bookings(self):
        """Every set of seconds in contact that books no station or satellite twice."""
        history = self.history
        free = [
            one
            for one in sorted(seconds_of(self.day.contact_windows) - history.fixed_seconds)
            if one[0] in self.day.memory and one[0] not in history.lost and one[2] >= history.now_s
        ]
        subsets = (itertools.combinations(free, size) for size in range(len(free) + 1))
        every = (history.fixed_seconds.union(one) for one in itertools.chain(*subsets))
        return [one for one in every if not double_bookings(self.day, contacts_of(one))]

    @cached_property
    def plans(self):
        """The valid ones. Of bookings that deliver the same images, one stands for all."""
        found = {}
        for options in filter(self._is_in_order, self.selections):
            for seconds in self.bookings:
                if (down := self._down(options, seconds)) is not None:
                    found.setdefault((options, down), Candidate(options, seconds))
        return list(found.values())

    @cached_property
    def optimum(self):
        return max((self.values(one)["weight"] for one in self.plans), default=None)

    def is_valid(self, candidate):
        keeps_memory = self._down(*candidate) is not None
        is_booked_well = candidate.seconds in self.bookings
        return is_booked_well and self._is_in_order(candidate.options) and keeps_memory

    def _keeps_rules_of_imaging(self, options):
        rules = self.rules
        return (
            self._keeps_the_past(options)
            and all(rules.follows(a, b) for a, b in itertools.pairwise((None, *options)))
            and all(sum(uses.values()) <= cap for cap, uses in rules.accounts(options))
            and all(self._keeps_link(link, options) for link in self.day.links)
        )

    def _keeps_the_past(self, options):
        history = self.history
        fixed = {one for one in history.earlier.options if one[1] < history.now_s}
        barred = {(one.satellite, one.id, one.first_s) for one in self.day.blackouts}
        return fixed <= set(options) and all(
            start >= history.now_s and name not in history.lost and (name, id, start) not in barred
            for name, id, start, _ in map(self.rules.observation, set(options) - fixed)
        )

    def _in(self, link, options):
        return [one for one in options if self._window(one).id in link.ids]

    def _is_whole(self, link, options):
        own = self._in(link, options)
        return len(own) == len(link.ids) and len({place_of(self.rules, link, o) for o in own}) == 1

    def _keeps_link(self, link, options):
        own = self._in(link, options)
        if isinstance(link, sssp.Apart):
            return all(abs(a[1] - b[1]) >= link.least_s for a, b in itertools.combinations(own, 2))
        if isinstance(link, sssp.Together) and self.history.excused.isdisjoint(link.ids):
            return not own or self._is_whole(link, own)
        return True

    def _down(self, options, seconds):
        """The options that are delivered, or None if a memory overflows."""
        down = []
        for name in self.day.satellites:
            own = tuple(one for one in options if self._window(one).satellite == name)
            count = self._delivered(name, own, frozenset(s[2] for s in seconds if s[0] == name))
            if count is None:
                return None
            down += own[:count]
        return tuple(down) if self.day.delivered_only else options

    def _simulate(self, satellite, options, linked):
        """How many of its images are delivered. Rates are whole, so whole seconds are exact."""
        if (memory := (self.day.memory or {}).get(satellite)) is None:
            return len(options)
        durations_s = [self._window(one).duration_s for one in options]
        imaging = {o[1] + s for o, d in zip(options, durations_s, strict=True) for s in range(d)}
        level_gb, sent_gb = memory.initial_gb, 0
        for second in sorted(imaging | linked):
            level_gb += memory.imaging_gb_s * (second in imaging)
            sending_gb = min(level_gb, memory.downlink_gb_s) if second in linked else 0
            level_gb, sent_gb = level_gb - sending_gb, sent_gb + sending_gb
            if level_gb > memory.capacity_gb:
                return None
        due_gb = memory.initial_gb + memory.imaging_gb_s * np.cumsum(durations_s)
        return int((due_gb <= sent_gb).sum())

    def _counted(self, candidate):
        counted = self._down(*candidate)
        for link in self.day.links:
            if isinstance(link, sssp.Together) and not self._is_whole(link, counted):
                counted = [one for one in counted if self._window(one).id not in link.ids]
        return counted

    def values(self, candidate):
        """Of a valid plan, by objective."""
        rules, counted = self.rules, self._counted(candidate)
        weight = sum(map(rules.worth, counted))
        for link in self.day.links:
            if isinstance(link, sssp.Coverage):
                served = sum(map(rules.worth, self._in(link, counted)))
                weight += curved(rules, link, served) - served
        promised = {one for one in self.history.earlier.options if one[1] >= self.history.now_s}
        angles = [rules.at[one].off_nadir_deg.item() for one in candidate.options]
        return {
            "weight": weight,
            "count": len(counted),
            "turnaround": _mean(list(map(self._wait_s, counted)), self.day.duration_s),
            "quality": _mean([math.cos(math.radians(one)) for one in angles], 0),
            "changes": len(promised - set(candidate.options)),
        }

    def _wait_s(self, option):
        window = self._window(option)
        release_s = min(one.open_s for one in self.rules.windows if one.id == window.id)
        return option[1] + window.duration_s - release_s


def _mean(values, of_none):
    return sum(values) / len(values) if values else of_none
