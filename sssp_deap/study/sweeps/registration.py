"""Recording a sweep in study.json, so that a folder's runs are never mixed with unlike ones."""

import json
import re
import warnings
from pathlib import Path

from ...errors import InputError, show
from ...io.formats.scenario import Scenario
from ...io.text.documents import FORMAT, json_text
from ...io.text.files import write_text
from ..folder import read_manifest, versions
from ..parameters import Algorithm, Json, as_stored
from ..revisions import FIRST, revision_of, what_changed
from ..store import Store
from .design import Design
from .fingerprints import earlier_styles, function_fingerprint, rules_of, scenario_copy
from .reach import reached
from .unparsing import OTHER_WAYS

_OTHER_REFERENCE_POINTS = (
    ". For a fleet or an objective of your own, earlier versions measured hypervolume from other "
    "corners: compare those runs in the report, which measures all again, and not in runs.csv"
)


def register_sweep(folder: Path, design: Design, store: Store) -> None:
    """Record a sweep in the manifest. Refuses one that would mix its runs with unlike ones."""
    registration = _Registration(folder, store)
    for label, problem in design.scenarios.items():
        registration.add_scenario(label, problem)
    for label, family in design.families.items():
        registration.manifest["scenarios"][label] |= family
    for name, function in design.functions().items():
        registration.add_function(name, function)
    registration.add_sweep(design)
    registration.warn_of_revisions(design)
    (folder / "scenarios").mkdir(exist_ok=True)
    for name, content in registration.copies.items():
        write_text(folder / "scenarios" / name, content)
    write_text(folder / "study.json", json_text(registration.manifest))


class _Registration:
    def __init__(self, folder: Path, store: Store) -> None:
        self._folder, self._store = folder, store
        self._cells = store.cells()
        #: The scenario files to write, by their names.
        self.copies: dict[str, str] = {}
        self.manifest: Json = {"format": FORMAT, "scenarios": {}, "algorithms": []}
        self.manifest |= {"code": {}, "sweeps": []}
        if (folder / "study.json").exists() or self._cells:
            self.manifest = read_manifest(folder)

    def add_scenario(self, label: str, problem: Scenario) -> None:
        scenarios = self.manifest["scenarios"]
        fingerprint, content = scenario_copy(problem)
        stem = re.sub(r"[^A-Za-z0-9_-]+", "_", label)[:60]
        file = f"scenarios/{len(scenarios) + 1}-{stem}.toml"
        entry = scenarios.setdefault(label, {"file": file if content else None})
        if (stored := entry.get("fingerprint")) != fingerprint:
            styles = earlier_styles() if stored and content is None else ()
            if stored not in (scenario_copy(problem, style)[0] for style in styles):
                self._refuse_if_used(f"scenario {label}")
            entry["fingerprint"] = fingerprint
            if content and entry["file"]:
                self.copies[Path(entry["file"]).name] = content
        self._check_reached(f"scenario {label}", *rules_of(problem))

    def add_function(self, name: str, function: Algorithm) -> None:
        stored = self.manifest["code"].get(name)
        fingerprint = function_fingerprint(function)
        styles = earlier_styles() if stored else ()
        others = (function_fingerprint(function, style) for style in styles)
        if stored != fingerprint and stored not in others:
            self._refuse_if_used(name)
        self.manifest["code"][name] = fingerprint
        self._check_reached(name, function)

    def _check_reached(self, name: str, *roots: object) -> None:
        """Compare the user's code that these call. What has no stored digest yet is accepted."""
        if not (digests := reached(*roots)):
            return
        known = self.manifest.setdefault("reached", {}).setdefault(name, {})
        for part, digest in digests.items():
            others = (reached(*roots, write=write)[part] for write in OTHER_WAYS)
            if known.get(part, digest) != digest and known[part] not in others:
                self._refuse_if_used(name, f" (in {part}, which it uses)")
        known |= digests

    def _refuse_if_used(self, name: str, where: str = "") -> None:
        """Refuse a change to something that a successful run used. Failed runs are forgotten."""
        kind, label = name.split(" ", 1)
        if kind == "function":
            quoted = json.dumps(label)
            keys = [cell.key for cell in self._cells if quoted in json.dumps(cell.parameters)]
        else:  # it is a scenario or an algorithm
            keys = [cell.key for cell in self._cells if getattr(cell, kind) == label]
        if any(self._store.seeds(key, with_failed=False) for key in keys):
            raise InputError(
                f"{self._folder}: the {kind} {show(label)} has changed{where} since its runs were "
                "stored here; give the new one another name, or use another folder"
            )
        for key in keys:
            self._store.forget_failed(key)

    def add_sweep(self, design: Design) -> None:
        seeds = design.seeds
        sweeps = self.manifest["sweeps"]
        algorithms = [*self.manifest["algorithms"], *design.algorithms]
        self.manifest["algorithms"] = list(dict.fromkeys(algorithms))
        this = {
            "scenarios": list(design.scenarios),
            "algorithms": list(design.algorithms),
            "seeds": len(seeds) if seeds == range(len(seeds)) else list(seeds),
            "settings": {name: as_stored(value) for name, value in design.settings.items()},
            "grid": {name: as_stored(values) for name, values in design.grid.items()},
            "versions": versions(),
        }
        if self._cells and sweeps and sweeps[-1]["versions"] != this["versions"]:
            message = f"{self._folder}: earlier runs used other package versions; see study.json"
            is_older = sweeps[0]["versions"]["sssp-deap"].startswith(("0.1.", "0.2."))
            if is_older and "hypervolume" in self._store.columns():
                message += _OTHER_REFERENCE_POINTS
            warnings.warn(message, stacklevel=4)
        if this not in sweeps:
            sweeps.append(this)

    def warn_of_revisions(self, design: Design) -> None:
        outdated = set()
        for key, scenario, label, parameters in self._cells:
            if scenario in design.scenarios and label in design.algorithms:
                now = revision_of(design.scenarios[scenario], design.algorithms[label], parameters)
                if now != FIRST and set(self._store.revisions(key)) - {now}:
                    outdated.add(label)
        for label in sorted(outdated):
            warnings.warn(
                f"{self._folder}: {what_changed(label, callable(design.algorithms[label]))} since "
                "some of its runs were stored here. They stay, and the report keeps them apart "
                "from new ones; in runs.csv, see `revision`. To redo them, use another folder",
                stacklevel=5,
            )
