"""Compiling or loading the planner's kernels, so that the clock can leave that time out."""

import numpy as np

from ..engine.blocks import Blocks
from ..engine.crossover import crossed
from ..engine.discretisation import finest_resolution
from ..engine.editor import Workbench
from ..engine.kernels.annealing import anneal, new_annealing
from ..engine.kernels.beam import TERMS, sweep
from ..engine.kernels.curves import LOT, take_best_lots
from ..engine.kernels.filling import fill
from ..engine.kernels.loading import load_each
from ..engine.kernels.timing import put_off
from ..engine.labelling import Pathfinder
from ..engine.tables.problem_data import Tabulated
from .beam_search import new_beam, suits


def load_kernels(tables: Tabulated) -> None:
    """Call each that this instance needs, with nothing to do."""
    bench, nothing = Workbench(tables), np.zeros(0, np.int64)
    empty = tables.spans.empty_plan()
    crossed(bench, empty, empty)
    bench.ease(0, 0.0)
    put_off(bench.t, nothing, empty)
    load_each(bench.t, bench.state, nothing, empty)
    fill(bench.t, bench.state, nothing, 0.0, False)
    anneal(bench.t, bench.state, new_annealing(bench.t, bench.costs(), nothing), 0)
    if tables.has_curves:
        take_best_lots(bench.t, bench.t.corners, np.zeros(0, LOT))
    blocks = Blocks(bench.t)
    Pathfinder(bench.t, blocks, finest_resolution(bench.t, blocks), relaxed=False).paths(nothing)
    if suits(tables, blocks):
        sweep(bench.t, new_beam(range(0), 0, 1, 0, False, np.zeros(0, TERMS)), 0, 0)
