"""Which satellite and which place each block of an STK report is about.

A child object, such as a sensor or an antenna, stands for its parent.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ...errors import InputError, located, show
from .cells import listing
from .stk_titles import CHILD_CLASSES, GROUND_CLASSES, PADDING, PATH, Title, reports_in

_CHILD = re.compile(rf"-(?=({'|'.join(CHILD_CLASSES)})-(.+))")
#: A spreadsheet splits a title at its commas, and may save it with another delimiter.
_BETWEEN_PATHS = re.compile(r"[,;\t]")
_NOT_OF_ACCESS = re.compile(r"gap|outage|no access|eclipse|lighting", re.I)


class Pair(NamedTuple):
    """The two sides of an access. A name is empty if the rows or the headings below give it."""

    satellite: str = ""
    place: str = ""


class _StkObject(NamedTuple):
    path: str
    stk_class: str
    name: str
    #: The satellite or place that it is, or is a child of.
    parent: str


def pairs_by_line(lines: Sequence[str], notes: list[str]) -> dict[int, Pair]:
    """The pair that holds from each line of a title or heading on. Warnings go to `notes`."""
    pairs: dict[int, Pair] = {}
    used: set[_StkObject] = set()
    for title, headings in reports_in(lines).items():
        if title is None:
            pairs |= {number: Pair(*text.split("-To-", 1)) for number, text in headings.items()}
            if headings:
                notes.append("in titles such as A-To-B, A is read as the satellite")
            notes += _repeat_warning(Counter(headings.values()))
            continue
        with located(f"line {title.line_numbers[0]}"):
            sides = _Sides(title, notes)
        pairs |= dict.fromkeys(title.line_numbers, sides.pair_of_title())
        for number, objects in sides.objects_of(headings):
            pairs[number] = Pair(*(stk_object.parent for stk_object in objects))
            used.update(objects)
    notes += _merge_warning(used)
    return pairs


def _repeat_warning(blocks: Counter[str]) -> Iterator[str]:
    if repeated := _listing([heading for heading, count in blocks.items() if count > 1]):
        yield f"several blocks have the same heading, and are read as of one pair: {repeated}"


def _merge_warning(objects: set[_StkObject]) -> Iterator[str]:
    paths: dict[str, set[str]] = defaultdict(set)
    for stk_object in objects:
        paths[stk_object.parent].add(stk_object.path)
    if shared := sorted(parent for parent in paths if len(paths[parent]) > 1):
        yield (
            f"the accesses of several objects are read as those of {_listing(shared)}, "
            f"such as {_listing(sorted(paths[shared[0]]))}"
        )


def _listing(names: Sequence[str]) -> str:
    return listing([show(name) for name in names], most=3)


class _Side:
    """The objects on one side of a title's `-To-`."""

    def __init__(self, text: str) -> None:
        paths = (path.strip(PADDING) for path in _BETWEEN_PATHS.split(text))
        self.paths = list(dict.fromkeys(filter(None, paths)))
        self.by_name: dict[str, list[_StkObject]] = defaultdict(list)
        for path in self.paths:
            for stk_object in _objects_at(path):
                self.by_name[stk_object.name].append(stk_object)

    def paths_of(self, *classes: str) -> list[str]:
        return [path for path in self.paths if path.partition("-")[0] in classes]

    def objects_named(self, name: str) -> list[_StkObject]:
        """The objects with this name. A name that the title lacks stands for itself."""
        return self.by_name.get(name) or [_StkObject(name, "", name, name)]

    def sole_parent(self) -> str:
        return _objects_at(self.paths[0])[0].parent if len(self.paths) == 1 else ""


def _objects_at(path: str) -> list[_StkObject]:
    """The objects that a path could mean, likeliest first.

    `Heron-Radar-1` is Heron's radar, unless a heading has it as one name.
    """
    found = PATH.fullmatch(path)
    if found is None:
        raise InputError(f"{show(path)} in the title is not an object, such as Satellite-Heron")
    stk_class, name = found.groups()
    children = []
    for child in _CHILD.finditer(name):
        parent = name[: child.start()]
        if child[1] != "Sensor":  # it may be mounted on a sensor
            parent = parent.partition("-Sensor-")[0]
        children.append(_StkObject(path, child[1], child[2], parent))
    return [*children, _StkObject(path, stk_class, name, name)]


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
        self._satellites = second if self._is_from_ground else first
        self._places = first if self._is_from_ground else second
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

    def objects_of(self, headings: Mapping[int, str]) -> Iterator[tuple[int, Sequence[_StkObject]]]:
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
        self._notes += _repeat_warning(blocks)
        self._note_names_not_in_title(list(numbers_of))

    def _names_in(self, heading: str) -> Pair:
        """The split of a heading that fits the title best.

        A name may itself have `-To-`, and a joined block may go the other way.
        """
        cuts = [cut.start() for cut in re.finditer("(?=-To-)", heading)]
        from_orbit = [Pair(heading[:cut], heading[cut + len("-To-") :]) for cut in cuts]
        from_ground = [Pair(second, first) for first, second in from_orbit]

        def fit(names: Pair) -> tuple[bool, bool]:
            known = names.satellite in self._satellites.by_name, names.place in self._places.by_name
            return all(known), any(known)

        in_order = from_ground + from_orbit if self._is_from_ground else from_orbit + from_ground
        return max(in_order, key=fit)

    def _choices(self, names: Pair, block_count: int) -> list[tuple[_StkObject, _StkObject]]:
        """The objects of all blocks with these names, or of each in turn."""
        satellites = self._satellites.objects_named(names.satellite)
        places = self._places.objects_named(names.place)
        choices = list(product(satellites, places))
        shared = [side for side in (satellites, places) if len(side) > 1]
        if not shared:
            return choices
        first = shared[0][0]
        paths = _listing([namesake.path for namesake in shared[0]])
        if len(shared) > 1 or len(choices) != block_count:
            article = "an" if first.stk_class.startswith("A") else "a"
            raise InputError(
                f"the heading names {article} {first.stk_class.lower()} {show(first.name)}, which "
                f"could be any of {paths}; give each a name of its own in STK"
            )
        self._notes.append(
            f"several objects are called {show(first.name)}, "
            f"so their blocks are read in the title's order: {paths}"
        )
        return choices

    def _note_names_not_in_title(self, headings: Sequence[Pair]) -> None:
        for role, side, names in (
            ("satellite", self._satellites, {pair.satellite for pair in headings}),
            ("place", self._places, {pair.place for pair in headings}),
        ):
            if unlisted := sorted(names - side.by_name.keys()):
                self._notes.append(f"not in the title, and read as a {role}: {_listing(unlisted)}")
