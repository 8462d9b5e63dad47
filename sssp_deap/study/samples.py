"""A study's runs, grouped for comparison.

A block is one problem under one budget. A sample is one algorithm with one set of the other
parameters, over the seeds. Only samples of the same block are compared.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .design import BUDGET, GOAL, MODEL, Cell
from .folder import Study, shown
from .store import open_store

_DEFINES_BLOCK = {*MODEL, *BUDGET, *GOAL} - {"gamma_scale"}
_MOST_TRACES = 200


@dataclass
class Sample:
    """`loss` is what is compared, and less is better: the gap in per cent, or the signed value."""

    label: str
    cell: Cell
    runs: int = 0
    loss: list[float] = field(default_factory=list)
    #: Evaluations and seconds at which each successful run reached the target.
    reached: list[tuple[float, float]] = field(default_factory=list)
    #: Rows of evaluations, seconds and loss, for the first runs.
    traces: list[np.ndarray] = field(default_factory=list)
    engines: set[str] = field(default_factory=set)


@dataclass
class Block:
    title: str
    timed: bool
    has_gap: bool = True
    is_bound: bool = False
    sign: int = 1
    samples: list[Sample] = field(default_factory=list)

    @property
    def measure(self) -> str:
        if not self.has_gap:
            return "value"
        return "gap to the bound (%)" if self.is_bound else "gap (%)"


def _described(parameters: dict[str, Any], names: Iterable[str]) -> str:
    return ", ".join(f"{name} {shown(parameters[name])}" for name in names if name in parameters)


def varied(cells: list[Cell]) -> list[str]:
    """The parameters that have more than one value."""
    names = sorted({name for cell in cells for name in cell.parameters})
    return [name for name in names if len({str(cell.parameters.get(name)) for cell in cells}) > 1]


def blocks_of(study: Study, target_gap: float) -> list[Block]:
    blocks: dict[str, Block] = {}
    with open_store(study.folder) as store:
        cells = study._cells(store)
        own = [name for name in varied(cells) if name not in _DEFINES_BLOCK]
        for cell in cells:
            setting = _described(
                cell.parameters, sorted(_DEFINES_BLOCK - {"objective", "objectives"})
            )
            first = next((run for run in store.runs(cell.key) if "error" not in run), None)
            named = shown(cell.parameters.get("objectives", cell.parameters.get("objective")))
            stem = f"{cell.scenario} ({setting})"
            usual = next(
                (key for key in blocks if key.startswith(f"{stem}: ")), f"{stem}: no result"
            )
            objective = first["objective"] if first else named
            title = f"{stem}: {objective}" if objective else usual
            block = blocks.setdefault(title, Block(title, "time_limit_s" in cell.parameters))
            if first:
                block.has_gap &= first["gap"] is not None
                block.is_bound |= bool(first.get("optimum_is_bound"))
                block.sign = -1 if "hypervolume" in first or "WCR" in first else 1
            detail = _described(cell.parameters, own)
            block.samples.append(Sample(cell.algorithm + (f" ({detail})" if detail else ""), cell))
        for block in blocks.values():
            for sample in block.samples:
                for run in store.runs(sample.cell.key, "trace"):
                    _add(block, sample, run, 100 * target_gap)
    return list(blocks.values())


def _add(block: Block, sample: Sample, run: dict[str, Any], target: float) -> None:
    sample.runs += 1
    if "error" in run:
        return
    steps = np.array([*run["trace"], (run["evaluations"], run["elapsed_s"], run["value"])], float)
    if block.has_gap:
        scale = abs(run["optimum"]) or 1.0
        steps[:, 2] = 100 * np.maximum(block.sign * (steps[:, 2] - run["optimum"]) / scale, 0)
        steps[-1, 2] = math.inf if run["gap"] is None else 100 * run["gap"]
        if steps[-1, 2] <= target + 1e-9:
            sample.reached.append(tuple(steps[(steps[:, 2] <= target + 1e-9).argmax(), :2]))
    else:
        steps[:, 2] *= block.sign
    sample.loss.append(steps.item(-1, 2))
    sample.engines |= {run["engine"]} - {None}
    if len(sample.traces) < _MOST_TRACES and run["trace"]:
        sample.traces.append(steps)
