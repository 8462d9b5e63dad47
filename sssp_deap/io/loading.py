"""`load`, which tells a file's format and opens the problem in it."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Unpack, overload

from ..errors import InputError, located
from ..fleet.problems.instance import Instance
from . import suite
from .formats.scenario import Scenario, read_scenario
from .formats.window_table import Setups, read_window_table
from .sets.area_world import TASK_LIST, read_area
from .sets.case import read_case
from .sets.order_acceptance import read_orders
from .sets.roadef import read_roadef
from .sets.spot5 import read_spot5
from .tables.options import TableKeywords, TableOptions, keyword_options
from .text.files import PathLike, as_path, opening_of

DATA = Path(__file__).parent.parent / "data"
_TOML = re.compile(rb"^\s*[\w-]+\s*=[^,;]*$|^\[\[?[a-z]+\]\]?\s*$", re.M)
_NUMBERS_ALONE = re.compile(rb"\s*[-+\d.]([-+\d.,; \t]|(?<=\d)[eE](?=[-+\d]))*(\r|\n|$)")


class _WindowTableKeywords(TableKeywords, total=False):
    duration_s: int | None


def bundled() -> list[str]:
    """The names of the scenarios that come with the package, apart from the suite."""
    return sorted(path.stem for path in DATA.glob("*.toml"))


@overload
def load(scenario: PathLike, *, setup: Setups | None = None) -> Scenario: ...
@overload
def load(
    scenario: PathLike, *, setup: Setups | None = None, **reading: Unpack[_WindowTableKeywords]
) -> Instance: ...
def load(
    scenario: PathLike, *, setup: Setups | None = None, **reading: Unpack[_WindowTableKeywords]
) -> Scenario:
    """Open a bundled scenario by name, a scenario file, a table of windows, or an outside set.

    Returns a `Problem` for one pass, a `Fleet` for a fleet file or a benchmark case, and otherwise
    an `Instance`.

    Parameters
    ----------
    setup
        A setup model, in place of the file's. A table of windows has none of its own.
    reading
        For a table of windows, the keywords of `read_targets`.
    """
    if reading and not is_table(scenario):
        raise InputError(f"{scenario}: {min(reading)} is an option for tables, and this is not one")
    duration_s = reading.pop("duration_s", None)
    table_keywords: TableKeywords = reading
    return load_with(scenario, setup, keyword_options(**table_keywords), duration_s)


def load_with(
    scenario: PathLike, setup: Setups | None, options: TableOptions, duration_s: int | None
) -> Scenario:
    """As `load`, with a table's options already gathered."""
    path = _path_of(scenario)
    if (reader := _reader_of(path)) is None:
        return read_window_table(path, setup, options, duration_s)
    if duration_s is not None:
        raise InputError(f"{scenario}: duration_s is an option for tables, and this is not one")
    problem = reader(path)
    return problem if setup is None else problem.replace(setup=setup)


def is_table(scenario: PathLike) -> bool:
    return _reader_of(_path_of(scenario)) is None


def _path_of(scenario: PathLike) -> Path:
    path = DATA / f"{scenario}.toml" if scenario in bundled() else as_path(scenario)
    if not path.exists() and scenario in suite.index():
        path = suite.FOLDER / f"{scenario}.toml"
    if not path.exists():
        raise InputError(
            f"{scenario}: no such file, nor a bundled scenario ({', '.join(bundled())}, "
            "or one of the suite, which sssp list shows)"
        )
    return path


def _reader_of(path: Path) -> Callable[[Path], Scenario] | None:
    """The function that reads this file or folder; None if it is a table of windows."""
    if path.is_dir():
        is_area = (path / TASK_LIST).exists() or any(path.glob("outputtimewindow_*"))
        return read_area if is_area else read_case
    if path.suffix.lower() == ".toml":
        return read_scenario
    with located(path):
        opening = opening_of(path)
    if path.suffix.lower() == ".spot":
        return read_spot5
    if _NUMBERS_ALONE.match(opening) and (reader := _reader_of_numbers(opening)):
        return reader
    return read_scenario if _TOML.search(opening) and b"format" in opening else None


def _reader_of_numbers(opening: bytes) -> Callable[[Path], Instance] | None:
    """Tell which public set a file of numbers is from, by the lengths of its first two lines."""
    lines = [re.findall(rb"[^\s,;]+", line) for line in opening.splitlines()]
    first, second, *_ = [*filter(None, lines), []]
    if len(first) == 1 and second and _NUMBERS_ALONE.match(second[0]) and b"," not in opening:
        return read_spot5
    if len(first) == 5 and len(second) < 4:
        return read_roadef
    return read_orders if len(first) > 2 else None  # an order, and two dummies
