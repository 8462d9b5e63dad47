"""Compiling or loading the planner's kernels, so that the clock can leave that time out."""

from typing import Any

import numpy as np

from ..kernels.annealing import anneal, new_annealing
from ..kernels.beam import TERMS, sweep
from ..kernels.insertion import fill
from ..kernels.loading import load_each
from ..kernels.timing import put_off
from ..tabulating.tables import Tabulated, tabulated
from .blocks import Blocks
from .kit.draft import Draft
from .kit.orderings import ordering_toolbox
from .pathfinder import Pathfinder
from .resolution import Resolution
from .sequencer import new_beam, suits
from .workbench import Workbench


def load_kernels(tables: Tabulated) -> None:
    """Call each that this instance needs, with nothing to do."""
    bench, nothing = Workbench(tables), np.zeros(0, np.int64)
    empty = tables.spans.empty_plan()
    bench.merged(empty, empty)
    bench.ease(0, 0.0)
    put_off(bench.t, nothing, empty)
    load_each(bench.t, bench.state, nothing, empty)
    fill(bench.t, bench.state, nothing, 0.0, False)
    anneal(bench.t, bench.state, new_annealing(bench.t, bench.costs(), nothing), 0)
    blocks = Blocks(bench.t)
    Pathfinder(bench.t, blocks, Resolution(bench.t, blocks), relaxed=False).paths(nothing)
    if suits(tables, blocks):
        sweep(bench.t, new_beam(range(0), 0, 1, 0, False, np.zeros(0, TERMS)), 0, 0)


def load_all_kernels(problem: Any) -> None:
    """Also those of drafts and decoders."""
    instance = problem.instance
    if "all kernels" in instance.memo:
        return
    load_kernels(tabulated(instance))
    _ = tabulated(instance).loose
    draft = Draft(problem)
    draft.remove([])
    draft.insert_at([], [])
    draft.best_insertion(0)
    for window in instance.spans.window[:1].tolist():
        draft.visits(window), draft.unserved(window), draft.free_starts(window)
    for decoder in "append", "insert":
        toolbox = ordering_toolbox(problem, ("weight",), None, "permutation", decoder)
        toolbox.evaluate([0] * len(instance.ids))
    instance.memo["all kernels"] = True
