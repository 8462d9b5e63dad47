"""The SPOT5 instances of Bensana, Lemaître and Verfaillie (1999): photographs, cameras, conflicts.

Each camera of a photograph is a request, `PHOTOGRAPH/CAMERA`, and they are `Apart`. Conflicts and
the recorder are budgets. The set has no times, so each request gets a second to itself.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, located, number, warn, whole
from ...fleet.problems.instance import Instance
from ...fleet.rules.budget import Budget
from ...fleet.rules.links import Apart
from ...fleet.rules.window import Window
from ...limits import MAX_TARGETS
from ...model.setups import ConstantSetup
from .number_lines import NumberLines

SATELLITE, RECORDER = "SPOT5", "recorder"
#: The published values need 200 units of 451, where the files' 90000 would admit only 199.
_UNIT = 451
_SECONDS_A_REQUEST = 2

#: A conflict is a set of requests, by their numbers, that cannot all be served.
Conflict = frozenset[int]


class _Shot(NamedTuple):
    """One photograph taken with one camera, and the units of memory that it needs."""

    id: str
    photograph: int
    profit: float
    units: int


def shot_id(photograph: int, camera: int) -> str:
    return f"{photograph}/{camera}"


def read_spot5(path: Path) -> Instance:
    with located(path), located("as a SPOT5 instance"):
        lines = NumberLines(path)
        shots = _read_shots(lines)
        conflicts, capacity = _read_constraints(lines, shots)
        if capacity is None and any(shot.units for shot in shots):
            warn(f"{path}: it ends with no capacity, so memory is no limit")
        return _instance(path.stem, shots, conflicts, capacity)


def _read_shots(lines: NumberLines) -> list[_Shot]:
    with lines.numbers("the number of photographs", 1) as (count,):
        count = whole("it", count, 1, MAX_TARGETS)
    shots: list[_Shot] = []
    seen: set[int] = set()
    for n in range(1, count + 1):
        with lines.numbers(f"photograph {n} of {count}") as values:
            own = _shots_in(values)
            if own[0].photograph in seen:
                raise InputError(f"the id {own[0].photograph} stands twice")
            seen.add(own[0].photograph)
            shots += own
    return shots


def _shots_in(values: list[float]) -> list[_Shot]:
    cameras = whole("its number of cameras", values[2], 1) if len(values) > 2 else 1
    if len(values) < 3 + 2 * cameras:
        raise InputError("it needs an id, a profit, a count, and a camera and a memory for each")
    photograph, profit = whole("its id", values[0], 0), number("its profit", values[1], 0, 10**9)
    shots = []
    for at in range(3, 3 + 2 * cameras, 2):
        camera, memory = whole("a camera", values[at], 1), number("a memory", values[at + 1], 0)
        shots.append(_Shot(shot_id(photograph, camera), photograph, profit, round(memory / _UNIT)))
    if len({shot.id for shot in shots}) < cameras:
        raise InputError("a camera stands twice")
    return shots


def _read_constraints(
    lines: NumberLines, shots: list[_Shot]
) -> tuple[list[Conflict], float | None]:
    """Return the conflicts and the recorder's capacity, which the file may count as one of them."""
    with lines.numbers("the number of constraints", 1) as (count,):
        count = whole("it", count, 0)
    numbers = {shot.id: n for n, shot in enumerate(shots)}
    photographs = {shot.photograph for shot in shots}
    conflicts: list[Conflict] = []
    capacity = None
    read = 0
    while capacity is None and (read < count or len(lines) == 1):
        read += 1
        with lines.numbers(f"constraint {read} of {count}") as values:
            if read >= count and len(values) == 1:
                capacity = number("the capacity", values[0], 0)
            elif read > count:
                raise InputError("there are more constraints than the file says")
            else:
                conflicts += _conflicts_in(values, numbers, photographs)
    lines.require_end(f"its {count} constraints")
    return conflicts, capacity


def _conflicts_in(
    values: list[float], numbers: dict[str, int], known: set[int]
) -> Iterator[Conflict]:
    arity = whole("its arity", values[0], 2, 3)
    photographs = [whole("a photograph", value) for value in values[1 : 1 + arity]]
    cameras = [whole("a camera", value) for value in values[1 + arity :]]
    if not cameras or len(cameras) % arity:
        raise InputError(f"after {arity} photographs, it needs cameras in groups of {arity}")
    if unknown := set(photographs) - known:
        raise InputError(f"there is no photograph {min(unknown)}")
    if len(set(photographs)) < arity:
        raise InputError("a photograph stands twice")
    for at in range(0, len(cameras), arity):
        shots = list(zip(photographs, cameras[at : at + arity], strict=True))
        for photograph, camera in shots:
            if shot_id(photograph, camera) not in numbers:
                raise InputError(f"the photograph {photograph} has no camera {camera}")
        yield frozenset(numbers[shot_id(*shot)] for shot in shots)


def _instance(
    name: str, shots: list[_Shot], conflicts: list[Conflict], capacity: float | None
) -> Instance:
    windows = []
    by_photograph = defaultdict(list)
    for n, shot in enumerate(shots):
        open_s = _SECONDS_A_REQUEST * n
        windows.append(Window(SATELLITE, shot.id, open_s, open_s + 1, 1, shot.profit))
        by_photograph[shot.photograph].append(n)
    alternatives = [own for own in by_photograph.values() if len(own) > 1]
    links = [Apart([shots[n].id for n in own], math.inf) for own in alternatives]
    budgets = [
        Budget("conflict", cap, {shots[n].id: 1 for n in sorted(members)})
        for cap, members in _clique_constraints(conflicts, alternatives)
    ]
    if capacity is not None and any(shot.units for shot in shots):
        uses = {shot.id: shot.units for shot in shots if shot.units}
        budgets.append(Budget(RECORDER, round(capacity / _UNIT), uses))
    return Instance(windows, ConstantSetup(0), budgets=budgets, links=links, name=name)


def _clique_constraints(
    conflicts: list[Conflict], alternatives: list[list[int]]
) -> Iterator[tuple[int, set[int]]]:
    """Yield caps on sets of requests. They equal the conflicts, but are fewer and tighter."""
    rivals: dict[int, set[int]] = defaultdict(set)
    pairs = [sorted(conflict) for conflict in conflicts if len(conflict) == 2]
    same_photograph = [pair for own in alternatives for pair in combinations(own, 2)]
    for a, b in (*pairs, *same_photograph):
        rivals[a].add(b)
        rivals[b].add(a)
    covered: set[tuple[int, ...]] = set()
    for pair in pairs:
        if tuple(pair) not in covered:
            clique = _grow_clique(pair, rivals[pair[0]] & rivals[pair[1]], rivals)
            covered.update(combinations(sorted(clique), 2))
            yield 1, clique
    yield from _triple_constraints([triple for triple in conflicts if len(triple) == 3], rivals)


def _grow_clique(
    members: Sequence[int], candidates: set[int], rivals: dict[int, set[int]]
) -> set[int]:
    """Extend a clique of rivals greedily, each time by the candidate that keeps most others."""
    clique = set(members)
    while candidates:
        best = max(sorted(candidates), key=lambda n: len(rivals[n] & candidates))
        clique.add(best)
        candidates = candidates & rivals[best]
    return clique


def _triple_constraints(
    triples: list[Conflict], rivals: dict[int, set[int]]
) -> Iterator[tuple[int, set[int]]]:
    """If every choice of one from each of three cliques is forbidden, at most two are served."""
    thirds: dict[Conflict, set[int]] = defaultdict(set)
    for triple in triples:
        for third in triple:
            thirds[triple - {third}].add(third)
    covered: set[Conflict] = set()
    for triple in triples:
        if triple in covered:
            continue
        sides = [{member} for member in sorted(triple)]
        for k in range(3):
            others = (frozenset(pair) for pair in product(sides[k - 1], sides[k - 2]))
            (member,) = sides[k]
            candidates = rivals[member].intersection(*(thirds[pair] for pair in others))
            sides[k] = _grow_clique([member], candidates, rivals)
        covered.update(map(frozenset, product(*sides)))
        yield 2, set().union(*sides)
