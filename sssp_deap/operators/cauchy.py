"""The paper's own parts, for choosing among requests: Cauchy draws, and a cut at one instant.

None hides a search. A window is trimmed by the observations that are already round it, and one
with no room left is passed over. `spread` is the law's scale as a share of a window's length, and
100 is as good as uniform.
"""

import random

import numpy as np

from ..errors import number
from ..fleet.problems.fleet import FleetProblem
from ..fleet.problems.instance import Instance
from ..plans.draft import Draft, bench_of, draft_of
from ..tcdga.individual import Individual
from .encodings.genes import Maker, genes_of, made, read, urgency_of, workshop_of, written

_BLUR = 0.6, 1.4


def init_cauchy(
    problem: FleetProblem, spread: float = 0.1, individual: Maker | None = None
) -> Individual:
    """Step A: a start from the truncated Cauchy law in each trimmed window, the best first."""
    shop, draft = workshop_of(problem), Draft(problem, early=False)
    _draw(draft, np.ones(len(problem.instance.arrays.request), bool), spread, shop.bench.rng)
    return made(genes_of(bench_of(draft).starts, shop), individual)


def mut_cauchy(
    individual: Individual, problem: FleetProblem, spread: float = 0.1, seam_s: float = 100
) -> tuple[Individual]:
    """Draw again what starts within up to `seam_s` of a random instant."""
    shop = workshop_of(problem)
    parent = draft_of(problem, read(individual, shop))
    child = _joined(parent, parent, _seam(problem.instance, seam_s), spread, shop.bench.rng)
    return (written(individual, child, shop),)


def cx_instant(
    ind1: Individual,
    ind2: Individual,
    problem: FleetProblem,
    spread: float = 0.1,
    seam_s: float = 100,
) -> tuple[Individual, Individual]:
    """The single-point crossover: the plans swap all that they do after a random instant.

    What starts within up to `seam_s` of it is drawn again, so that the halves can join. So are the
    requests that a child has lost.
    """
    shop = workshop_of(problem)
    first, second = (draft_of(problem, read(one, shop)) for one in (ind1, ind2))
    seam, rng = _seam(problem.instance, seam_s), shop.bench.rng
    return (
        written(ind1, _joined(first, second, seam, spread, rng), shop),
        written(ind2, _joined(second, first, seam, spread, rng), shop),
    )


def _seam(instance: Instance, seam_s: float) -> tuple[float, float]:
    """Round an instant in a random window."""
    windows, seam_s = instance.arrays, number("seam_s", seam_s, 0)
    if not len(windows.request):
        return 0, 0
    window = random.randrange(len(windows.request))
    cut_s = random.uniform(windows.first_s[window], windows.last_s[window])
    return cut_s - random.uniform(0, seam_s), cut_s + random.uniform(0, seam_s)


def _joined(
    early: Draft, late: Draft, seam: tuple[float, float], spread: float, rng: np.random.Generator
) -> np.ndarray:
    windows, (begin_s, end_s) = early.instance.arrays, seam
    child = early.copy()
    child.splice(late, begin_s, end_s)
    at_seam = (windows.first_s <= end_s) & (windows.last_s >= begin_s)
    was_served = np.isin(windows.request, np.r_[early.visits().request, late.visits().request])
    _draw(child, at_seam | was_served, spread, rng)
    return bench_of(child).starts


def _draw(draft: Draft, is_offered: np.ndarray, spread: float, rng: np.random.Generator) -> None:
    windows = draft.instance.arrays
    offered = np.flatnonzero(is_offered & np.isin(windows.request, draft.unserved()))
    urgency = urgency_of(windows)[offered]
    draft.draw(offered[np.argsort(-urgency * rng.uniform(*_BLUR, len(offered)))], spread)
