"""A study folder: reading it, and keeping its manifest true as sweeps add to it."""

import json
import platform
import re
import warnings
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from .._version import __version__
from ..errors import InputError, located, require, show
from ..io.csv_writer import write_csv
from ..io.documents import FORMAT, check_format, json_text, keyed, parse_json
from ..io.encodings import read_text
from ..io.files import PathLike, as_path, write_text
from .design import Cell, Design, plain
from .fingerprints import function_fingerprint, scenario_copy
from .store import Store, open_store

_FIELDS = (
    "engine",
    "objective",
    "order",
    "value",
    "optimum",
    "optimum_is_bound",
    "gap",
    "fitness",
    "known_weight",
    "known_bound",
    "gap_to_known_weight",
    "gap_to_known_bound",
    "distance_km",
    "completion_s",
    "hypervolume",
    "hypervolume_ratio",
    "igd",
    "front_size",
    "WCR",
    "CR",
    "TAT",
    "PC",
    "evaluations",
    "generations",
    "stop_reason",
    "trimmed_both_ends",
    "elapsed_s",
    "starts",
)
_PACKAGES = "deap", "numpy", "moocore", "numba", "scipy", "skyfield", "sgp4", "pyerfa"


def read_manifest(folder: Path) -> dict[str, Any]:
    with located(folder / "study.json"):
        manifest = keyed(parse_json(read_text(folder / "study.json")), (), None)
        check_format(manifest.get("format"))
        keyed(manifest, ["scenarios", "algorithms", "code", "sweeps"], None)
        return manifest


def versions() -> dict[str, str]:
    found = {"sssp-deap": __version__, "python": platform.python_version()}
    for name in _PACKAGES:
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return found


def enrol(folder: Path, design: Design, store: Store) -> None:
    """Record a sweep in the manifest. Refuses one that would mix its runs with unlike ones."""
    manifest: dict[str, Any] = {
        "format": FORMAT,
        "scenarios": {},
        "algorithms": [],
        "code": {},
        "sweeps": [],
    }
    stored = [(key, *json.loads(key)) for key in store.cells()]
    if (folder / "study.json").exists() or stored:
        manifest = read_manifest(folder)

    def changed(what: str, cells: list[str]) -> None:
        if any(store.seeds(cell, with_failed=False) for cell in cells):
            raise InputError(
                f"{folder}: the {what} has changed since its runs were stored here; "
                "give the new one another name, or use another folder"
            )
        for cell in cells:
            store.forget_failed(cell)

    copies = {}
    for label, problem in design.scenarios.items():
        fingerprint, content = scenario_copy(problem)
        stem = re.sub(r"[^A-Za-z0-9_-]+", "_", label)[:60]
        name = f"scenarios/{len(manifest['scenarios']) + 1}-{stem}.toml"
        entry = manifest["scenarios"].setdefault(label, {"file": name if content else None})
        if entry.get("fingerprint") != fingerprint:
            changed(f"scenario {show(label)}", [cell[0] for cell in stored if cell[1] == label])
            entry["fingerprint"] = fingerprint
            if content and entry["file"]:
                copies[Path(entry["file"]).name] = content
    for name, function in design.functions().items():
        kind, label = name.split(" ", 1)
        if manifest["code"].get(name) != (fingerprint := function_fingerprint(function)):
            if kind == "algorithm":
                users = [cell[0] for cell in stored if cell[2] == label]
            else:
                users = [cell[0] for cell in stored if json.dumps(label) in json.dumps(cell[3])]
            changed(f"{kind} {show(label)}", users)
            manifest["code"][name] = fingerprint
    manifest["algorithms"] = list(dict.fromkeys([*manifest["algorithms"], *design.algorithms]))

    seeds = design.seeds
    this = {
        "scenarios": list(design.scenarios),
        "algorithms": list(design.algorithms),
        "seeds": len(seeds) if seeds == range(len(seeds)) else list(seeds),
        "settings": {name: plain(value) for name, value in design.settings.items()},
        "grid": {name: plain(values) for name, values in design.grid.items()},
        "versions": versions(),
    }
    if stored and manifest["sweeps"] and manifest["sweeps"][-1]["versions"] != this["versions"]:
        warnings.warn(
            f"{folder}: earlier runs used other package versions; see study.json", stacklevel=3
        )
    if this not in manifest["sweeps"]:
        manifest["sweeps"].append(this)
    (folder / "scenarios").mkdir(exist_ok=True)
    for name, content in copies.items():
        write_text(folder / "scenarios" / name, content)
    write_text(folder / "study.json", json_text(manifest))


def _sortable(value: Any) -> tuple[int, Any]:
    return (0, value) if isinstance(value, int | float) else (1, str(value))


def shown(value: Any) -> Any:
    """A parameter as a table holds it."""
    return "+".join(map(str, value)) if isinstance(value, list) else value


class Study:
    """The runs stored in a folder. `sweep` returns one, and `Study(folder)` opens one again."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = as_path(folder)
        if (
            not (self.folder / "study.json").is_file()
            or not (self.folder / "runs.sqlite").is_file()
        ):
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

    def _rows(self, *extras: str) -> Iterator[dict[str, Any]]:
        with open_store(self.folder) as store:
            for cell in self._cells(store):
                known = {name: shown(value) for name, value in cell.parameters.items()}
                known |= {"scenario": cell.scenario, "algorithm": cell.algorithm}
                yield from (known | run for run in store.runs(cell.key, *extras))

    def _columns(self) -> list[str]:
        with open_store(self.folder) as store:
            fields = store.columns()
            parameters = {name for key in store.cells() for name in json.loads(key)[2]}
        known = [name for name in _FIELDS if name in fields or name in ("value", "gap")]
        return list(
            dict.fromkeys(["scenario", "algorithm", "seed", *sorted(parameters), *known, "error"])
        )

    @property
    def runs(self) -> Any:
        """A pandas DataFrame with a row for each run: the same as runs.csv."""
        return require("pandas", "study").DataFrame(self._rows(), columns=self._columns())

    def records(self) -> Iterator[dict[str, Any]]:
        """The rows one at a time, each with its `schedule` and its convergence `trace`."""
        return self._rows("schedule", "trace")


def export_csv(study: Study) -> None:
    write_csv(study.folder / "runs.csv", study._rows(), study._columns())
