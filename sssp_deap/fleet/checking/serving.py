"""Which requests a plan serves, and what they earn together."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ...model.verdict import Violation
from ..orbits.orbital import Fleet, FleetProblem
from .timeline import Timeline


class Image(NamedTuple):
    """An observation as the checker found it. Images sort by their ends."""

    end_s: float
    start_s: float
    id: str
    satellite: str
    pass_number: int
    #: By itself, and whether that counts: an image that stays on board may not.
    worth: float
    counts: bool


def _images_of(line: Timeline) -> Iterator[Image]:
    passes, counts = line.pass_number.tolist(), line.counts.tolist()
    for k, (satellite, name, start_s, end_s) in enumerate(line.observations):
        yield Image(end_s, start_s, name, satellite, passes[k], line.worth[k], counts[k])


class Serving:
    """A request counts once, at its earliest end."""

    def __init__(self, problem: FleetProblem, lines: Sequence[Timeline]) -> None:
        self._problem = problem
        self.images = sorted(image for line in lines for image in _images_of(line))
        #: The image that counts, for each request that has one.
        self.counted = {one.id: one for one in reversed(self.images) if one.counts}

    @cached_property
    def earned(self) -> dict[str, float]:
        """By each request that counts."""
        return {name: image.worth for name, image in self.counted.items()}

    @property
    def weight(self) -> float:
        return math.fsum(self.earned.values())

    def violations(self) -> Iterator[Violation]:
        if isinstance(self._problem, Fleet):  # the benchmark lets a fleet serve a request again
            return
        for name, count in Counter(one.id for one in self.images).items():
            if count > 1:
                yield Violation("once", (name,), f"{name} is served {count} times")
