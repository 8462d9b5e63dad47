"""Solution files of ROADEF 2003 and SPOT5. The satellite's name tells an instance's set."""

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...errors import InputError, located, show, warn, whole
from ...fleet.problems.instance import Instance
from ...fleet.rules.window import Observation
from ...model.setups import TOLERANCE_S
from ..text.files import PathLike, opening_of
from . import roadef, spot5
from .number_lines import NumberLines

SUFFIX = ".txt"


class SolutionFormat(NamedTuple):
    #: These two are regular expressions, for the satellite's name and for a file's first bytes.
    satellite: str
    opening: bytes
    read: Callable[[PathLike, Instance], list[Observation]]
    text: Callable[[Instance, Sequence[Observation]], str]


def _heading(instance: Instance) -> list[str]:
    """ROADEF's set, grid and track, which are kept in the satellite's name."""
    return instance.satellites[0].split()[1:]


def _roadef_text(instance: Instance, observations: Sequence[Observation]) -> str:
    in_order = sorted(observations, key=lambda one: one.start_s)
    lines = " ".join(_heading(instance)), str(len(in_order)), *(one.id for one in in_order)
    return "\n".join(lines).replace("/", " ") + "\n"


def _read_roadef(path: PathLike, instance: Instance) -> list[Observation]:
    lines = NumberLines(path)
    observations: list[Observation] = []
    with lines.numbers("the set, grid and track", 3) as heading:
        if heading != list(map(float, _heading(instance))):
            raise InputError(f"it is for another instance than {' '.join(_heading(instance))}")
    with lines.numbers("the number of images", 1) as (count,):
        count = whole("it", count, 0)
    for n in range(1, count + 1):
        with lines.numbers(f"image {n} of {count}", 2) as (strip, direction):
            name = roadef.strip_id(whole("its strip", strip), whole("direction", direction, 0, 1))
            if name not in instance.index:
                raise InputError(f"there is no strip {strip:g}")
        before = observations[-1] if observations else None
        observations.append(_earliest_observation(instance, name, before))
    lines.require_end(f"its {count} images")
    return observations


def _earliest_observation(instance: Instance, name: str, before: Observation | None) -> Observation:
    """A solution has no times, so each image starts when it can. The checker says if it is late."""
    number, grid = instance.index[name], instance.grid
    window = instance.windows[number]
    start = grid.next_ticks(window.open_s).item()
    if before is not None:
        turn_s = instance.setup_s(instance.index[before.id], before.start_s, number, before.end_s)
        turn = math.ceil((turn_s - TOLERANCE_S) / grid.step_s)
        start = max(start, grid.ticks(before.end_s).item() + turn)
    start_s, end_s = grid.seconds([start, start + grid.ticks(window.duration_s).item()]).tolist()
    return Observation(window.satellite, name, start_s, end_s)


def _photographs(instance: Instance) -> list[str]:
    return list(dict.fromkeys(name.partition("/")[0] for name in instance.ids))


def _spot5_totals(instance: Instance, observations: Sequence[Observation]) -> list[float]:
    """The profit, the memory used ("weight"), and the counts of all and of selected photographs."""
    windows = [instance.windows[instance.index[one.id]] for one in observations]
    recorders = [budget for budget in instance.budgets if budget.name == spot5.RECORDER]
    units = sum(budget.amount(window) for budget in recorders for window in windows)
    return [sum(one.weight for one in windows), units, len(_photographs(instance)), len(windows)]


_SPOT5_HEADER = (
    "profit = {:.15g}, weight = {:.15g}",
    "number of candidate photographs = {:.15g}",
    "number of selected photographs = {:.15g}",
)


def _spot5_text(instance: Instance, observations: Sequence[Observation]) -> str:
    cameras = dict(one.id.split("/") for one in observations)
    header = "\n".join(_SPOT5_HEADER).format(*_spot5_totals(instance, observations))
    choices = [cameras.get(photograph, "0") for photograph in _photographs(instance)]
    return "\n".join([header, *choices]) + "\n"


def _read_spot5(path: PathLike, instance: Instance) -> list[Observation]:
    lines = NumberLines(path)
    photographs = _photographs(instance)
    stated: list[float] = []
    for form in _SPOT5_HEADER:
        with lines.words("the header") as words:
            pattern = re.sub("[ ,]", "", form).replace("{:.15g}", r"(\d+(?:\.\d*)?)")
            if not (match := re.fullmatch(pattern, "".join(words), re.I)):
                raise InputError(f"expected {show(form.replace('{:.15g}', 'N'))}")
            stated += map(float, match.groups())
    if stated[2] != len(photographs):
        raise InputError(f"it is for {stated[2]:g} photographs, and there are {len(photographs)}")
    observations = []
    for photograph in photographs:
        with lines.numbers(f"the camera of photograph {photograph}", 1) as (camera,):
            name = spot5.shot_id(int(photograph), whole("it", camera, 0))
            if camera and name not in instance.index:
                raise InputError(f"it has no camera {camera:g}")
        if camera:
            observations.append(Observation(*instance.windows[instance.index[name]][:4]))
    lines.require_end(f"its {len(photographs)} photographs")
    names = "profit", "weight", "candidates", "number selected"
    totals = _spot5_totals(instance, observations)
    for name, claim, found in zip(names, stated, totals, strict=True):
        if claim != found:
            warn(f"{path}: it gives the {name} as {claim:g}, and it is {found:g}")
    return observations


_FORMATS = (
    SolutionFormat(rf"{roadef.SATELLITE}( \d+){{3}}", rb"\s*\d", _read_roadef, _roadef_text),
    SolutionFormat(spot5.SATELLITE, rb"(?i)\s*profit", _read_spot5, _spot5_text),
)


def format_of(problem: object) -> SolutionFormat | None:
    """The format of the set that the problem was read from, or None if it is of neither."""
    if not isinstance(problem, Instance) or len(problem.satellites) != 1:
        return None
    has_its_ids = all(re.fullmatch(r"\d+/\d+", name) for name in problem.ids)
    if not has_its_ids or problem.ids != tuple(window.id for window in problem.windows):
        return None
    return next((f for f in _FORMATS if re.fullmatch(f.satellite, problem.satellites[0])), None)


def required_format(problem: object, path: PathLike) -> SolutionFormat:
    if (found := format_of(problem)) is None:
        raise InputError(f"{path}: {SUFFIX} is for the solutions of ROADEF 2003 and SPOT5 alone")
    return found


def read_solution(path: PathLike, problem: object) -> list[Observation] | None:
    """Return None unless the file is in the format of the problem's set."""
    if not isinstance(problem, Instance) or (found := format_of(problem)) is None:
        return None
    with located(path):
        matches = re.match(found.opening, opening_of(path))
        return found.read(path, problem) if matches else None
