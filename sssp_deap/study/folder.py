"""Reading a study folder: its manifest, study.json, and its runs."""

import platform
import re
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

from .._version import __version__
from ..errors import InputError, located, require
from ..io.text.csv_writer import write_csv
from ..io.text.documents import check_format, parse_json, require_keys
from ..io.text.encodings import read_text
from ..io.text.files import PathLike, as_path
from .parameters import OWN_PREFIX, Cell, Json
from .store import Store, open_store

if TYPE_CHECKING:
    from pandas import DataFrame

#: The columns of runs.csv that a run may have, in their order.
_FIELDS = """
    engine revision objective order value optimum optimum_is_bound gap fitness
    known_weight known_bound gap_to_known_weight gap_to_known_bound
    distance_km completion_s
    hypervolume hypervolume_ratio igd igd_plus front_size
    WCR CR TAT PC past_weight changes delivered delay_s
    evaluations generations stop_reason trimmed_both_ends elapsed_s starts
""".split()
_PACKAGES = "deap", "numpy", "moocore", "numba", "scipy", "skyfield", "sgp4", "pyerfa"
_OTHER_NAMES = "scenario", "algorithm", "seed", "error", "maximised", "schedule", "trace"


def _sortable(value: object) -> tuple[int, float | str]:
    return (0, value) if isinstance(value, int | float) else (1, str(value))


def cell_text(value: list[object] | float | str) -> float | str:
    """A parameter as a table holds it."""
    return "+".join(map(str, value)) if isinstance(value, list) else value


class Study:
    """The runs stored in a folder. `sweep` returns one, and `Study(folder)` opens one again."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = as_path(folder)
        if not all((self.folder / name).is_file() for name in ("study.json", "runs.sqlite")):
            needs = "it needs study.json and runs.sqlite"
            raise InputError(f"{folder}: this is not a study folder: {needs}")
        self._manifest = read_manifest(self.folder)

    def __len__(self) -> int:
        with open_store(self.folder) as store:
            return store.counts()[0]

    def __str__(self) -> str:
        with open_store(self.folder) as store:
            runs, failed = store.counts()
        note = f"; {failed:,} failed, see its error column" if failed else ""
        return f"{runs:,} runs in {self.folder / 'runs.csv'}{note}"

    def _cells(self, store: Store) -> list[Cell]:
        """The cells, in an order that does not depend on when each was run."""
        scenarios = {name: n for n, name in enumerate(self._manifest["scenarios"])}
        algorithms = {name: n for n, name in enumerate(self._manifest["algorithms"])}

        def place(cell: Cell) -> tuple[object, ...]:
            values = [(name, _sortable(value)) for name, value in cell.parameters.items()]
            return scenarios.get(cell.scenario, -1), algorithms.get(cell.algorithm, -1), values

        return sorted(store.cells(), key=place)

    def _parameters_of(self, cell: Cell) -> Json:
        """The cell's parameters, with those that a function made its scenario with."""
        scenario = self._manifest["scenarios"].get(cell.scenario, {})
        return {**scenario.get("parameters", {}), **cell.parameters}

    def _rows(self, *extras: str) -> Iterator[Json]:
        own_names = self._own_names()
        with open_store(self.folder) as store:
            for cell in self._cells(store):
                parameters = self._parameters_of(cell)
                known = {name: cell_text(value) for name, value in parameters.items()}
                known |= {"scenario": cell.scenario, "algorithm": cell.algorithm}
                for run in store.runs(cell.key, *extras):
                    own = {new: run.pop(old) for old, new in own_names.items() if old in run}
                    yield known | run | own

    def _parameters(self) -> list[str]:
        with open_store(self.folder) as store:
            return sorted({name for cell in store.cells() for name in self._parameters_of(cell)})

    def _own_names(self) -> dict[str, str]:
        """The column for each figure that a function recorded. If names clash, its prefix stays."""
        with open_store(self.folder) as store:
            stored = sorted(name for name in store.columns() if name.startswith(OWN_PREFIX))
        taken = {*_FIELDS, *_OTHER_NAMES, *stored, *(self._parameters() if stored else ())}
        bare = {name: name.removeprefix(OWN_PREFIX) for name in stored}
        return {name: name if short in taken else short for name, short in bare.items()}

    def _columns(self) -> list[str]:
        with open_store(self.folder) as store:
            fields = store.columns()
        known = [name for name in _FIELDS if name in fields or name in ("value", "gap")]
        first = "scenario", "algorithm", "seed", *self._parameters()
        return list(dict.fromkeys([*first, *known, *self._own_names().values(), "error"]))

    @property
    def runs(self) -> "DataFrame":
        """A pandas DataFrame with a row for each run: the same as runs.csv."""
        return require("pandas", "study").DataFrame(self._rows(), columns=self._columns())

    def records(self) -> Iterator[Json]:
        """The rows one at a time, each with its `schedule` and its convergence `trace`."""
        return self._rows("schedule", "trace")


def export_csv(study: Study) -> None:
    write_csv(study.folder / "runs.csv", study._rows(), study._columns())


def read_manifest(folder: Path) -> Json:
    with located(folder / "study.json"):
        manifest = require_keys(parse_json(read_text(folder / "study.json")), (), None)
        check_format(manifest.get("format"))
        require_keys(manifest, ["scenarios", "algorithms", "code", "sweeps"], None)
        return manifest


def versions() -> dict[str, str]:
    found = {"sssp-deap": __version__, "python": platform.python_version()}
    for name in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def built_in_name(manifest: Json, label: str) -> str | None:
    """The algorithm that has this label. None for a user's function, stored as a digest."""
    name = manifest["code"].get(f"algorithm {label}", label)
    return None if re.fullmatch(r"[0-9a-f]{32}", name) else name
