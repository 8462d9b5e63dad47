"""Which satellite and which place each block of an STK report is about.

A child object, such as a sensor or an antenna, stands for its parent.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ...errors import InputError, located, show
from .stk_titles import CHILD_CLASSES, GROUND_CLASSES, PADDING, PATH, Title, reports_in

_CHILD = re.compile(rf"-(?=({'|'.join(CHILD_CLASSES)})-(.+))")
#: A spreadsheet splits a title at its commas, and may save it with another delimiter.
_BETWEEN_PATHS = re.compile(r"[,;\t]")
_NOT_OF_ACCESS = re.compile(r"gap|outage|no access|eclipse|lighting", re.I)


class Pair(NamedTuple):
    """A name is empty where the rows give it, or the headings below."""

    satellite: str = ""
    place: str = ""


class _Object(NamedTuple):
    path: str
    stk_class: str
    name: str
    #: The satellite or place that it is, or is a child of.
    parent: str


def pairs_by_line(lines: Sequence[str], notes: list[str]) -> dict[int, Pair]:
    """For each line of a title or heading, the pair from there on. Doubts go to `notes`."""
    pairs: dict[int, Pair] = {}
    used: set[_Object] = set()
    for title, headings in reports_in(lines):
        if title is None:
            pairs |= _untitled_pairs(headings, notes)
            continue
        with located(f"line {title.line_numbers[0]}"):
            sides = _Sides(title, notes)
        pairs |= dict.fromkeys(title.line_numbers, sides.pair_of_title())
        for number, objects in sides.objects_of(headings):
            pairs[number] = Pair(*(one.parent for one in objects))
            used.update(objects)
    notes += _doubts_of_merging(used)
    return pairs


def _untitled_pairs(headings: Mapping[int, str], notes: list[str]) -> dict[int, Pair]:
    if headings:
        notes.append("in titles such as A-To-B, A is read as the satellite")
    notes += _doubts_of_repeats(Counter(headings.values()))
    return {number: Pair(*heading.split("-To-", 1)) for number, heading in headings.items()}


def _doubts_of_repeats(blocks: Counter[str]) -> Iterator[str]:
    if repeated := [heading for heading, count in blocks.items() if count > 1]:
        yield (
            f"several blocks have the same heading, and are read as of one pair: "
            f"{_listing(repeated)}"
        )


def _doubts_of_merging(objects: set[_Object]) -> Iterator[str]:
    paths: dict[str, set[str]] = defaultdict(set)
    for one in objects:
        paths[one.parent].add(one.path)
    if shared := sorted(parent for parent in paths if len(paths[parent]) > 1):
        yield (
            f"the accesses of several objects are read as those of {_listing(shared)}, "
            f"such as {_listing(sorted(paths[shared[0]]))}"
        )


def _listing(names: Sequence[str]) -> str:
    shown = ", ".join(map(show, names[:3]))
    return f"{shown} and {len(names) - 3:,} more" if len(names) > 3 else shown


class _Side:
    """The objects on one side of a title's `-To-`."""

    def __init__(self, text: str) -> None:
        paths = (one.strip(PADDING) for one in _BETWEEN_PATHS.split(text))
        self.paths = list(dict.fromkeys(filter(None, paths)))
        self.by_name: dict[str, list[_Object]] = defaultdict(list)
        for path in self.paths:
            for one in _meanings(path):
                self.by_name[one.name].append(one)

    def paths_of(self, *classes: str) -> list[str]:
        return [path for path in self.paths if path.partition("-")[0] in classes]

    def called(self, name: str) -> list[_Object]:
        """A name that the title lacks stands for itself."""
        return self.by_name.get(name) or [_Object(name, "", name, name)]

    def sole_parent(self) -> str:
        return _meanings(self.paths[0])[0].parent if len(self.paths) == 1 else ""


def _meanings(path: str) -> list[_Object]:
    """Likeliest first: `Heron-Radar-1` is Heron's radar, unless a heading has it as one name."""
    found = PATH.fullmatch(path)
    if found is None:
        raise InputError(f"{show(path)} in the title is not an object, such as Satellite-Heron")
    stk_class, name = found.groups()
    children = []
    for child in _CHILD.finditer(name):
        parent = name[: child.start()]
        if child[1] != "Sensor":  # it may be mounted on a sensor
            parent = parent.partition("-Sensor-")[0]
        children.append(_Object(path, child[1], child[2], parent))
    return [*children, _Object(path, stk_class, name, name)]


class _Sides:
    """A title's satellites and places."""

    def __init__(self, title: Title, notes: list[str]) -> None:
        self._notes = notes
        self._is_deck = len(title.sides) == 1
        self._check_style(title.style)
        first = _Side(title.sides[0])
        second = _Side("" if self._is_deck else title.sides[1])
        if first.paths_of("Satellite") and second.paths_of("Satellite"):
            raise InputError("this is a report of access between satellites, which is not read")
        self._is_from_ground = not first.paths_of("Satellite") and bool(
            second.paths_of("Satellite") or first.paths_of(*GROUND_CLASSES)
        )
        self._satellites, self._places = (
            (second, first) if self._is_from_ground else (first, second)
        )
        self._check_satellites()

    def _check_style(self, style: str) -> None:
        if _NOT_OF_ACCESS.search(style):
            raise InputError(f"STK's report {show(style)} does not list accesses")
        is_broken_off = "Access".startswith(style)
        if "access" not in style.lower() and not is_broken_off:
            self._notes.append(f"the intervals of STK's report {show(style)} are read as accesses")

    def _check_satellites(self) -> None:
        side = self._satellites
        if grounded := side.paths_of(*GROUND_CLASSES):
            raise InputError(
                f"this STK report pairs {_listing(grounded)} with a place; "
                "only access between satellites and places is read"
            )
        satellites = set(side.paths_of("Satellite"))
        if others := [path for path in side.paths if path not in satellites]:
            self._notes.append(f"read as a satellite: {_listing(others)}")
        if self._is_deck and side.paths:
            self._notes.append("the names in a deck access report from orbit are read as places")

    def pair_of_title(self) -> Pair:
        pair = Pair(self._satellites.sole_parent(), self._places.sole_parent())
        return pair if all(pair) or self._is_deck else Pair()

    def objects_of(self, headings: Mapping[int, str]) -> Iterator[tuple[int, Sequence[_Object]]]:
        """The satellite and the place of each heading, after the number of its line."""
        numbers_of: dict[Pair, list[int]] = defaultdict(list)
        for number, heading in headings.items():
            numbers_of[self._names_in(heading)].append(number)
        blocks = Counter[str]()
        for names, numbers in numbers_of.items():
            with located(f"line {numbers[0]}"):
                choices = self._choices(names, len(numbers))
            if len(choices) == 1:
                blocks[headings[numbers[0]]] = len(numbers)
                choices *= len(numbers)
            yield from zip(numbers, choices, strict=True)
        self._notes += _doubts_of_repeats(blocks)
        self._tell_of_strangers(list(numbers_of))

    def _names_in(self, heading: str) -> Pair:
        """A name may itself have `-To-`, and a joined block may go the other way."""
        splits = [
            (heading[: cut.start()], heading[cut.start() + len("-To-") :])
            for cut in re.finditer("(?=-To-)", heading)
        ]
        from_orbit = [Pair(first, second) for first, second in splits]
        from_ground = [Pair(second, first) for first, second in splits]

        def fit(names: Pair) -> tuple[bool, bool]:
            known = names.satellite in self._satellites.by_name, names.place in self._places.by_name
            return all(known), any(known)

        readings = from_ground + from_orbit if self._is_from_ground else from_orbit + from_ground
        return max(readings, key=fit)

    def _choices(self, names: Pair, block_count: int) -> list[tuple[_Object, _Object]]:
        """The objects of all blocks with these names, or of each in turn."""
        sides = self._satellites.called(names.satellite), self._places.called(names.place)
        choices = list(product(*sides))
        shared = [side for side in sides if len(side) > 1]
        if not shared:
            return choices
        one, paths = shared[0][0], _listing([each.path for each in shared[0]])
        if len(shared) > 1 or len(choices) != block_count:
            article = "an" if one.stk_class.startswith("A") else "a"
            raise InputError(
                f"the heading names {article} {one.stk_class.lower()} {show(one.name)}, which "
                f"could be any of {paths}; give each a name of its own in STK"
            )
        self._notes.append(
            f"several objects are called {show(one.name)}, "
            f"so their blocks are read in the title's order: {paths}"
        )
        return choices

    def _tell_of_strangers(self, headings: Sequence[Pair]) -> None:
        for role, side, names in (
            ("satellite", self._satellites, {one.satellite for one in headings}),
            ("place", self._places, {one.place for one in headings}),
        ):
            if strangers := sorted(names - side.by_name.keys()):
                self._notes.append(f"not in the title, and read as a {role}: {_listing(strangers)}")
