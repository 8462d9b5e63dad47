"""Reading a study folder."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..errors import InputError, require
from ..io.text.csv_writer import write_csv
from ..io.text.files import PathLike, as_path
from .manifest import read_manifest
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
            raise InputError(
                f"{folder}: this is not a study folder: it needs study.json and runs.sqlite"
            )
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
        """In an order that does not depend on when each was run."""
        scenarios, algorithms = (
            {name: n for n, name in enumerate(self._manifest[key])}
            for key in ("scenarios", "algorithms")
        )
        return sorted(
            (Cell(key, *json.loads(key)) for key in store.cells()),
            key=lambda cell: (
                scenarios.get(cell.scenario, -1),
                algorithms.get(cell.algorithm, -1),
                [(name, _sortable(value)) for name, value in cell.parameters.items()],
            ),
        )

    def _made_with(self, scenario: str) -> Json:
        """The parameters that a scenario was made with, if a function made it."""
        return self._manifest["scenarios"].get(scenario, {}).get("parameters", {})

    def _rows(self, *extras: str) -> Iterator[Json]:
        own_names = self._own_names()
        with open_store(self.folder) as store:
            for cell in self._cells(store):
                parameters = {**self._made_with(cell.scenario), **cell.parameters}
                known = {name: cell_text(value) for name, value in parameters.items()}
                known |= {"scenario": cell.scenario, "algorithm": cell.algorithm}
                for run in store.runs(cell.key, *extras):
                    own = {new: run.pop(old) for old, new in own_names.items() if old in run}
                    yield known | run | own

    def _parameters(self) -> list[str]:
        with open_store(self.folder) as store:
            cells = [json.loads(key) for key in store.cells()]
        return sorted({name for cell in cells for name in (*cell[2], *self._made_with(cell[0]))})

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
