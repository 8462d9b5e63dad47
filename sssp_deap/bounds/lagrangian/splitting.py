"""How a node of the branch and bound is split in two, by what its paths visit on average."""

import numpy as np

from ...fleet.rules.links import Coverage
from .multipliers import Restriction, Stretch
from .relaxation import Relaxation

#: A way to split, and how much is in doubt there, as worth.
Split = tuple[float, list[Restriction]]

#: Which of a unit's spans serves it matters this much, against whether it is served.
_SPAN_SHARE = 0.1


def split(relaxation: Relaxation, node: Restriction, usage: np.ndarray) -> list[Restriction]:
    """Where the paths are most in doubt. Empty if they are in none."""
    usage = usage.clip(0, 1)
    splits = [_on_unit(relaxation, node, usage), _on_span(relaxation, node, usage)]
    curves = relaxation.tables.links.rows_of(Coverage)
    splits += [_on_curve(relaxation, node, usage, link) for link in curves]
    doubt, children = max(splits, key=lambda one: one[0])
    return children if doubt > 0 else []


def _on_unit(relaxation: Relaxation, node: Restriction, usage: np.ndarray) -> Split:
    units = relaxation.requests.units
    shares = relaxation.requests.shares_of_units(usage)
    doubts = shares * (1 - shares) * units.worths().clip(1e-9)
    doubts[relaxation.requests.must] = 0
    unit = int(doubts.argmax())
    spans = np.flatnonzero(units.of_span == unit).tolist()
    served = node._replace(units=(*node.units, unit))
    return doubts[unit], [served, node._replace(barred=(*node.barred, *spans))]


def _on_span(relaxation: Relaxation, node: Restriction, usage: np.ndarray) -> Split:
    doubts = _SPAN_SHARE * usage * (1 - usage) * relaxation.tables.weight.clip(1e-9)
    doubts[list(node.forced)] = 0
    span = int(doubts.argmax())
    forced = node._replace(forced=(*node.forced, span))
    return doubts[span], [forced, node._replace(barred=(*node.barred, span))]


def _on_curve(relaxation: Relaxation, node: Restriction, usage: np.ndarray, link: int) -> Split:
    """At a corner. The doubt is how far the curve lies under the line between its ends."""
    requests, links = relaxation.requests, relaxation.tables.links
    own, others = links.curve_of(link), [one for one in node.stretches if one.link != link]
    whole = Stretch(link, own.start, own.stop - 1)
    _, first, last = next((one for one in node.stretches if one.link == link), whole)
    if last - first < 2:
        return 0.0, []
    members, corners = links.members_of(link), requests.whole_corners[first : last + 1]
    served = requests.shares_of_units(usage)[members] @ requests.units.plain_worths[members]
    ends = corners[[0, -1]]
    line, curve = (np.interp(served, one["served"], one["bonus"]) for one in (ends, corners))
    corner = int(first + 1 + abs(corners["served"][1:-1] - served).argmin())
    halves = Stretch(link, corner, last), Stretch(link, first, corner)
    children = [node._replace(stretches=(*others, half)) for half in halves]
    return line - curve, children
