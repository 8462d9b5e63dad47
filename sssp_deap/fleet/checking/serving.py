"""Which requests a plan serves, what they earn together, and the rules of links."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ...model.setups import TOLERANCE_S
from ...model.verdict import Violation
from ..rules.links import Apart, Coverage, Link, Together, of_kind
from ..rules.problem import ProblemRules, is_on_orbits, links_of
from .timeline import Timeline


class Image(NamedTuple):
    """An observation as the checker found it. Images sort by their ends."""

    end_s: float
    start_s: float
    id: str
    satellite: str
    pass_number: int
    #: What it earns by itself, before any link is applied.
    worth: float
    #: This is false if it stays on board and only delivered images count.
    counts: bool


class Serving:
    """The served requests. Each counts once, at its earliest end; in a `Together`, all or none."""

    def __init__(self, problem: ProblemRules, lines: Sequence[Timeline]) -> None:
        self._problem = problem
        self._links = links_of(problem)
        self._images: list[Image] = []
        for line in lines:
            rows = zip(line.pass_number.tolist(), line.worth, line.counts.tolist(), strict=True)
            for (satellite, name, start_s, end_s), row in zip(line.observations, rows, strict=True):
                self._images.append(Image(end_s, start_s, name, satellite, *row))
        self._images.sort()
        #: The first image of each request, and its first image that counts.
        self.first = {one.id: one for one in reversed(self._images)}
        self.counted = {one.id: one for one in reversed(self._images) if one.counts}
        for link in of_kind(self._links, Together):
            is_whole = self.counted.keys() >= set(link.ids)
            if not is_whole or any(_together_violations(link, self._images_in(link))):
                for name in link.ids:
                    self.counted.pop(name, None)

    @cached_property
    def earned(self) -> dict[str, float]:
        """What each counted request earns. A `Coverage` divides its worth in proportion."""
        earned = {name: image.worth for name, image in self.counted.items()}
        weights, index = self._problem.weights, self._problem.index
        for link in of_kind(self._links, Coverage):
            names = [name for name in link.ids if name in earned]
            if served := math.fsum(earned[name] for name in names):
                whole = math.fsum(weights[index[name]] for name in link.ids)
                factor = link.worth(served, whole) / served
                earned |= {name: factor * earned[name] for name in names}
        return earned

    @property
    def weight(self) -> float:
        return math.fsum(self.earned.values())

    def violations(self) -> Iterator[Violation]:
        # A fleet may serve a request again, as the benchmark allows, unless it is in a link.
        linked = {name for link in self._links for name in link.ids}
        for name, count in Counter(one.id for one in self._images).items():
            if count > 1 and (name in linked or not is_on_orbits(self._problem)):
                yield Violation("once", (name,), f"{name} is served {count} times")
        past = self._problem.past
        for together in of_kind(self._links, Together):
            if past is None or not past.gives_up(together):
                yield from _together_violations(together, self._images_in(together))
        for apart in of_kind(self._links, Apart):
            yield from _apart_violations(apart, self._images_in(apart))

    def _images_in(self, link: Link) -> list[Image]:
        return [self.first[name] for name in link.ids if name in self.first]


def _together_violations(link: Together, images: list[Image]) -> Iterator[Violation]:
    if not images:
        return
    first = images[0]
    served = {one.id for one in images}
    faults = [f"{first.id} is served, and {name} is not" for name in link.ids if name not in served]
    for other in images[1:]:
        if link.same and other.satellite != first.satellite:
            where = f"is on {first.satellite}, and {other.id} on {other.satellite}"
            faults.append(f"{first.id} {where}")
        elif "pass" in link.same and other.pass_number != first.pass_number:
            faults.append(f"{first.id} and {other.id} are in different passes")
    if faults:
        yield Violation("together", tuple(link.ids), f"{link} is broken: {faults[0]}")


def _apart_violations(link: Apart, images: list[Image]) -> Iterator[Violation]:
    for earlier, later in pairwise(sorted(images, key=lambda one: one.start_s)):
        if (gap_s := later.start_s - earlier.start_s) < link.least_s - TOLERANCE_S:
            if link.least_s == math.inf:
                reason = "are both served, and only one may be"
            else:
                reason = f"start {gap_s:.10g} s apart, and {link.least_s:.10g} s are needed"
            message = f"{link} is broken: {earlier.id} and {later.id} {reason}"
            yield Violation("apart", (earlier.id, later.id), message)
