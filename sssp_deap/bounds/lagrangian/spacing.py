"""An Apart as linear limits: of starts that all lie within its spacing, a plan has at most one."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...engine.tables.problem_data import ProblemData
from ...engine.tables.resources import Accounts, sparse_accounts


def crowds(first: np.ndarray, last: np.ndarray, least: int) -> Iterator[np.ndarray]:
    """The largest sets of these runs of starts in which any two starts are under `least` apart."""
    order = np.argsort(first, kind="stable")
    first, last, ended = first[order], last[order], -1
    for begin in np.unique(first, return_index=True)[1].tolist():
        limit = first[begin] + least
        inside = begin + np.flatnonzero(last[begin : np.searchsorted(first, limit)] < limit)
        if len(inside) > 1 and last[inside].max() >= ended:
            yield order[inside]
        ended = limit


def spacing_accounts(tables: ProblemData, aparts: Sequence[int]) -> Accounts:
    """For these rows of the links."""
    ticks, links, found = tables.spans.exact_ticks, tables.links, []
    for row in aparts:
        own = links.spans_of(row)
        least = links.rows["least"].item(row)
        found += [own[crowd] for crowd in crowds(ticks.first[own], ticks.last[own], least)]
    spans = np.concatenate([np.zeros(0, np.int64), *found])
    rows = np.repeat(np.arange(len(found)), [len(one) for one in found])
    caps, names = np.ones(len(found)), ["spacing"] * len(found)
    return sparse_accounts(len(tables.spans), spans, rows, np.ones(len(spans)), caps, names)
