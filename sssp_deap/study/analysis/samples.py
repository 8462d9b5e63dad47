"""A study's runs, grouped for comparison.

A block is one problem under one budget. A sample is one algorithm with one set of the other
parameters, over the seeds. Only samples of the same block are compared.
"""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...api.run_function import OWN
from ..folder import Study, built_in_name, cell_text
from ..parameters import BUDGET, GOAL, MODEL, Cell, Json, Parameters
from ..revisions import FIRST, is_on_a_fleet, latest, what_changed
from ..store import Store, open_store
from .front_scale import FrontScale, rescale

_DEFINES_BLOCK = {*MODEL, *BUDGET, *GOAL} - {"gamma_scale"}
_MOST_TRACES = 200
#: The targets of the anytime profiles, in per cent from the best value that is known.
TARGETS = np.array([20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0])
_ROUNDING = 1e-7


@dataclass
class Sample:
    """`loss` is what is compared, and less is better: the gap in per cent, or the signed value."""

    label: str
    cell: Cell
    runs: int = 0
    #: These have an entry for each successful run. A front's value is its normalised hypervolume.
    values: list[float] = field(default_factory=list)
    loss: list[float] = field(default_factory=list)
    igd_plus: list[float] = field(default_factory=list)
    fronts: list[np.ndarray] = field(default_factory=list)
    #: Evaluations and seconds at which each successful run reached the target; NaN if unknown.
    reached: list[tuple[float, float]] = field(default_factory=list)
    #: The same is kept for each run and each of TARGETS. It is infinite if that was not reached.
    hits: list[np.ndarray] = field(default_factory=list)
    #: Rows of evaluations, seconds and loss, for the first runs.
    traces: list[np.ndarray] = field(default_factory=list)
    engines: set[str] = field(default_factory=set)
    has_uncounted: bool = False
    #: A cell has a sample for each revision of its algorithm. The latest has its failed runs.
    revision: int = FIRST
    has_failures: bool = True
    #: The algorithm's label, with the revision if the study has others of it.
    algorithm: str = ""
    #: If the algorithm has changed since, a sentence that says so.
    outdated: str = ""
    #: The algorithm's name, unless it is the user's.
    built_in: str | None = None

    def owns(self, run: Json) -> bool:
        return self.has_failures if "error" in run else run.get("revision", FIRST) == self.revision

    def with_failures(self, losses: list[float]) -> np.ndarray:
        """For ranking, a run that failed is worse than any other."""
        return np.r_[losses, np.full(self.runs - len(losses), math.inf)]


@dataclass
class Block:
    scenario: str
    setting: str
    objective: str
    timed: bool
    #: The optimum, or the least bound that any run has. All gaps are to this one.
    optimum: float | None = None
    is_bound: bool = False
    #: 1 if the objective is minimised, and -1 if it is maximised.
    sign: int = 1
    scale: FrontScale | None = None
    samples: list[Sample] = field(default_factory=list)
    for_fleet: bool = False
    #: What a fixed past earns. Gaps are of the rest.
    past_weight: float = 0.0

    @property
    def title(self) -> str:
        return f"{self.scenario} ({self.setting}): {self.objective}"

    @property
    def has_gap(self) -> bool:
        return self.optimum is not None

    @property
    def measure(self) -> str:
        if self.scale:
            return "missing hypervolume (%)"
        if not self.has_gap:
            return "value"
        return "gap to the bound (%)" if self.is_bound else "gap (%)"

    @property
    def shown_sign(self) -> int:
        """Turns a loss back into what is shown: a gap as it is, or else the value."""
        return 1 if self.has_gap else self.sign

    def loss_of(self, values: np.ndarray) -> np.ndarray:
        optimum = self.optimum
        return self.sign * values if optimum is None else self.percent_from(optimum, values)

    def percent_from(self, best: float, values: np.ndarray) -> np.ndarray:
        percent = 100 * self.sign * (values - best) / (abs(best - self.past_weight) or 1.0)
        return np.maximum(percent.round(9), 0)


def _described(parameters: Parameters, names: Iterable[str]) -> str:
    given = (name for name in names if name in parameters)
    return ", ".join(f"{name} {cell_text(parameters[name])}" for name in given)


def varied(cells: list[Cell]) -> list[str]:
    """The parameters that have more than one value."""
    names = sorted({name for cell in cells for name in cell.parameters})
    return [name for name in names if len({str(cell.parameters.get(name)) for cell in cells}) > 1]


def blocks_of(study: Study, target_gap: float) -> list[Block]:
    with open_store(study.folder) as store:
        blocks = _empty_blocks(study, store)
        for block in blocks:
            _fill(block, store, 100 * target_gap)
    _mark_outdated(blocks)
    return blocks


def _empty_blocks(study: Study, store: Store) -> list[Block]:
    """A cell whose runs all failed joins the block that it most likely belongs to."""
    cells = study._cells(store)
    own = [name for name in varied(cells) if name not in _DEFINES_BLOCK]
    fixed = sorted(_DEFINES_BLOCK - {"objective", "objectives"})
    keys = []
    for cell in cells:
        found = (run["objective"] for run in store.runs(cell.key) if "error" not in run)
        named = cell.parameters.get("objectives", cell.parameters.get("objective"))
        named = str(cell_text(named)) if named else ""
        keys.append((cell.scenario, _described(cell.parameters, fixed), next(found, named)))
    usual = {key[:2]: key[2] for key in reversed(keys) if key[2]}
    blocks: dict[tuple[str, str, str], Block] = {}
    for cell, (scenario, setting, objective) in zip(cells, keys, strict=True):
        key = scenario, setting, objective or usual.get((scenario, setting), "no result")
        block = blocks.setdefault(key, Block(*key, "time_limit_s" in cell.parameters))
        detail = _described(cell.parameters, own)
        label = cell.algorithm + (f" ({detail})" if detail else "")
        revisions = store.revisions(cell.key)[::-1] or [FIRST]
        for revision in revisions:
            sample = Sample(label, cell, algorithm=cell.algorithm, revision=revision)
            sample.built_in = built_in_name(study._manifest, cell.algorithm)
            sample.has_failures = revision == revisions[0]
            block.samples.append(sample)
    return list(blocks.values())


def _mark_outdated(blocks: list[Block]) -> None:
    """Where a study has old and new runs of an algorithm, the old get a label of their own."""
    samples = [(block, one) for block in blocks for one in block.samples if one.loss]
    stored: dict[tuple[str, str], set[int]] = {}
    for block, sample in samples:
        scopes = [block.scenario, "every fleet"] if block.for_fleet else [block.scenario]
        for scope in scopes:
            stored.setdefault((sample.algorithm, scope), set()).add(sample.revision)
    for block, sample in samples:
        label = sample.algorithm
        now = latest(sample.built_in or OWN) if block.for_fleet else FIRST
        if sample.revision == max(now, *stored[label, block.scenario]):
            continue
        changed = what_changed(label, is_own=sample.built_in is None)
        sample.outdated = f"{changed} since these runs of it were made."
        if len(stored[label, block.scenario] | stored.get((label, "every fleet"), set())) > 1:
            sample.algorithm = f"{label} [revision {sample.revision}]"
            sample.label = sample.algorithm + sample.label.removeprefix(label)
            apart = f"Those are kept apart, as {sample.algorithm}."
            sample.outdated = f"{changed} since some of its runs were made. {apart}"


def _fill(block: Block, store: Store, target: float) -> None:
    """Read the block's runs. Traces come a page at a time, and only the first few are kept."""
    done = []
    for sample in block.samples:
        runs = list(filter(sample.owns, store.runs(sample.cell.key)))
        sample.runs = len(runs)
        done.append((sample, [run for run in runs if "error" not in run]))
    if not (every := [run for _, runs in done for run in runs]):
        return
    block.for_fleet = is_on_a_fleet(every[0])
    if "hypervolume" in every[0]:
        for sample, runs in done:
            fronts = dict(store.fronts(sample.cell.key))
            for run in runs:
                run |= fronts[run["seed"]]
        block.scale = rescale(every, block.objective)
        block.sign = -1
        block.optimum = block.scale.hypervolume
    else:
        _set_optimum(block, every)
    best = block.sign * min(block.sign * run["value"] for run in every)
    best = block.optimum if block.optimum is not None and not block.is_bound else best
    for sample, runs in done:
        own = filter(sample.owns, store.runs(sample.cell.key, "trace"))
        for run, stored in zip(runs, (one for one in own if "error" not in one), strict=False):
            trace = stored["trace"] if run["value"] == stored["value"] else []
            _add_run(block, sample, run, trace, best, target)


def _set_optimum(block: Block, runs: list[Json]) -> None:
    block.sign = -1 if runs[0].get("maximised", "WCR" in runs[0]) else 1
    if block.objective == "weight":
        block.past_weight = min(run.get("past_weight", 0.0) for run in runs)
    limits = [run.get(name) for run in runs for name in ("optimum", "known_bound")]
    known = [block.sign * limit for limit in limits if limit is not None]
    best = min(block.sign * run["value"] for run in runs)
    true = [limit for limit in known if limit <= best + _ROUNDING * abs(best)]
    if len(true) < len(known):
        warnings.warn(
            f"{block.scenario}: a run has {block.sign * best:.10g}, which passes the bound stored "
            f"with {len(known) - len(true)} of them; those bounds are false, and are not used",
            stacklevel=2,
        )
    if true:
        block.optimum = block.sign * max(true)
        block.is_bound = all(run.get("optimum_is_bound") for run in runs)


def _add_run(
    block: Block, sample: Sample, run: Json, trace: list[list[float]], best: float, target: float
) -> None:
    steps = np.array([*trace, (run["evaluations"], run["elapsed_s"], run["value"])], float)
    # Under a user's constraint, a value may have been given up again.
    values = block.sign * np.maximum.accumulate(block.sign * steps[::-1, 2])[::-1]
    met = block.percent_from(best, values) <= TARGETS[:, None] + _ROUNDING
    sample.hits.append(np.where(met[:, -1:], steps[met.argmax(axis=1), :2], math.inf))
    steps[:, 2] = block.loss_of(values)
    if block.has_gap and steps[-1, 2] <= target + _ROUNDING:
        sample.reached.append(tuple(steps[(steps[:, 2] <= target + _ROUNDING).argmax(), :2]))
    sample.loss.append(steps.item(-1, 2))
    sample.values.append(run["value"] / (block.optimum or 1) if block.scale else run["value"])
    sample.engines |= {run["engine"]} - {None}
    sample.has_uncounted = sample.has_uncounted or run["evaluations"] is None
    if block.scale:
        sample.igd_plus.append(block.scale.igd_plus(np.array(run["points"])))
    if len(sample.loss) <= _MOST_TRACES:
        if trace:
            sample.traces.append(steps)
        if block.scale:
            sample.fronts.append(np.array(run["points"]))
