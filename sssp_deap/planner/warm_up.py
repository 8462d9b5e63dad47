"""Compiling or loading the planner's kernels, so that the clock can leave that time out."""

import numpy as np

from ..engine.crossover import optimal_crossover
from ..engine.discretisation import finest_resolution
from ..engine.editor import PlanEditor
from ..engine.kernels.annealing import anneal, new_annealing
from ..engine.kernels.beam import TERMS, sweep
from ..engine.kernels.curves import ITEM, solve_knapsacks
from ..engine.kernels.insertion import fill
from ..engine.kernels.loading import load_each
from ..engine.kernels.timing import delay_visits
from ..engine.labelling import Labelling
from ..engine.pausing import finish
from ..engine.tables.problem_data import ProblemData
from .beam_search import new_beam, suits_beam_search


def load_kernels(tables: ProblemData) -> None:
    """Call each kernel that this instance needs, with nothing to do."""
    editor = PlanEditor(tables)
    nothing = np.zeros(0, np.int64)
    empty = tables.spans.empty_plan()
    optimal_crossover(editor, empty, empty)
    editor.retime(0, 0.0)
    delay_visits(editor.t, nothing, empty)
    load_each(editor.t, editor.state, nothing, empty)
    fill(editor.t, editor.state, nothing, 0.0, False)
    anneal(editor.t, editor.state, new_annealing(editor.t, editor.costs(), nothing), 0)
    if tables.has_curves:
        solve_knapsacks(editor.t, editor.t.corners, np.zeros(0, ITEM))
    finest = finest_resolution(editor.t, tables.blocks)
    finish(Labelling(editor.t, tables.blocks, finest, relaxed=False).search(nothing))
    if suits_beam_search(tables):
        sweep(editor.t, new_beam(range(0), 0, 1, 0, False, np.zeros(0, TERMS)), 0, 0)
