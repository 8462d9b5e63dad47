"""Links between requests: all or none, a least spacing, and worth by the share served."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ...errors import InputError, choice, located, number, set_frozen, show, text

#: A curve is given by its points, each of (share served, share of the worth).
Curve = Sequence[tuple[float, float]]

_MOST_NAMED = 6


@dataclass(frozen=True)
class _Link:
    ids: Sequence[str]

    def __post_init__(self) -> None:
        if isinstance(self.ids, str) or not isinstance(self.ids, Iterable):
            raise InputError(f"a link takes a list of requests' ids, not {show(self.ids)}")
        ids = tuple(text("each id", name) for name in self.ids)
        if not ids:
            raise InputError("a link needs at least one request")
        name, count = Counter(ids).most_common(1)[0]
        if count > 1:
            raise InputError(f"the request {show(name)} stands twice in one link")
        set_frozen(self, ids=ids)

    def __str__(self) -> str:
        more = len(self.ids) - _MOST_NAMED
        rest = f" and {more:,} more" if more > 0 else ""
        return f"{type(self).__name__}({', '.join(self.ids[:_MOST_NAMED])}{rest})"


@dataclass(frozen=True)
class Together(_Link):
    """All of these requests are served, or none.

    `same` may name "satellite" and "pass". A pass belongs to one satellite, so it implies both.
    """

    same: Sequence[str] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        same = [self.same] if isinstance(self.same, str) else self.same
        if not isinstance(same, Iterable):
            raise InputError(f"same must be a list of words, not {show(same)}")
        words = tuple(choice("word in same:", word, ("satellite", "pass")) for word in same)
        set_frozen(self, same=words)


@dataclass(frozen=True)
class Apart(_Link):
    """Any two of these requests that are served start at least `least_s` apart.

    With ``math.inf``, at most one is served.
    """

    least_s: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.least_s != math.inf:
            set_frozen(self, least_s=number("least_s", self.least_s, 0))


@dataclass(frozen=True)
class Coverage(_Link):
    """These requests earn their whole weight times curve(the share of it that is served).

    The curve runs straight from (0, 0) through its points to (1, 1), and never falls.
    """

    curve: Curve = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        set_frozen(self, curve=curve_tuple(self.curve))

    @property
    def corners(self) -> np.ndarray:
        """The curve's points with both ends, as a row of shares served and one of shares earned."""
        return np.array(list(dict.fromkeys([(0.0, 0.0), *self.curve, (1.0, 1.0)]))).T

    def worth(self, served: float, whole: float) -> float:
        """Scale `served` by the curve. A worth rule may put it off the curve, and then it stays."""
        if not 0 < served < whole:
            return served
        return whole * float(np.interp(served / whole, *self.corners))


Link = Together | Apart | Coverage
L = TypeVar("L", Together, Apart, Coverage)
#: The kinds of link, by their names in files.
LINKS: dict[str, type] = {"together": Together, "apart": Apart, "coverage": Coverage}


def curve_tuple(curve: Curve) -> tuple[tuple[float, float], ...]:
    try:
        pairs = [(served, earned) for served, earned in curve]
    except (TypeError, ValueError):
        raise InputError(f"a curve is a list of (share, worth), not {show(curve)}") from None
    points = tuple((number("a share", x, 0, 1), number("its worth", y, 0, 1)) for x, y in pairs)
    steps = np.diff(list(dict.fromkeys([(0.0, 0.0), *points, (1.0, 1.0)])), axis=0)
    if (steps[:, 0] <= 0).any() or (steps[:, 1] < 0).any():
        raise InputError(
            "from (0, 0) to (1, 1), a curve's shares must rise and its worths must not fall, "
            f"unlike in {show(points)}"
        )
    return points


def of_kind(links: Iterable[Link], kind: type[L]) -> list[L]:
    return [one for one in links if isinstance(one, kind)]


def link_tuple(given: Link | Iterable[Link], ids: Collection[str]) -> tuple[Link, ...]:
    """Check that links name only these requests, each in at most one link of a kind."""
    links = tuple(given) if isinstance(given, Iterable) else (given,)
    taken: dict[tuple[type, str], Link] = {}
    for n, link in enumerate(links, 1):
        if not isinstance(link, Link):
            raise InputError(f"links must be Together, Apart or Coverage, not {show(link)}")
        with located(f"link {n}, {link}"):
            for name in link.ids:
                if name not in ids:
                    raise InputError(f"there is no request {show(name)}")
                if other := taken.get((type(link), name)):
                    rule = "a request may be in one link of a kind"
                    raise InputError(f"{show(name)} is also in {other}; {rule}")
                taken[type(link), name] = link
    return links
