"""Reading a sweep from a TOML file."""

import importlib
import re
import runpy
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from ...errors import InputError, located, show, text
from ...io import suite
from ...io.loading import bundled
from ...io.text.documents import parse_toml, require_keys, require_list
from ...io.text.encodings import read_text
from ..parameters import Algorithm
from .design import DEFAULT_SEEDS, Design, GivenScenario, Item
from .design_checks import check_design


class _Reader:
    """Resolves the names in a sweep file. Paths are taken from the file's own folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._run_once = cache(runpy.run_path)

    def algorithm(self, name: str) -> Algorithm:
        return self._function(name) if ":" in name else name

    def with_functions(self, value: object) -> object:
        """A parameter's value, with functions in place of their names."""
        if isinstance(value, list):
            return [self.with_functions(item) for item in value]
        return self.algorithm(value) if isinstance(value, str) else value

    def scenario(self, name: str) -> GivenScenario:
        path = self._folder / name
        if re.search(r"\.py:\w+$|^[\w.]{2,}:\w+$", name) and not path.exists():
            return self._function(name)
        is_of_suite = name == "suite" or name in suite.index()
        return name if name in bundled() or is_of_suite and not path.exists() else path

    def _function(self, name: str) -> Callable[..., Any]:
        """The function that "file.py:name" or "module:name" stands for."""
        source, _, attribute = name.rpartition(":")
        if (folder := str(self._folder.resolve())) not in sys.path:
            sys.path.append(folder)
        try:
            if source.endswith(".py"):
                found = self._run_once(str(self._folder / source)).get(attribute)
            else:
                found = getattr(importlib.import_module(source), attribute, None)
        except Exception as error:  # the user's own module can fail in any way
            raise InputError(f"cannot load {show(name)}: {type(error).__name__}: {error}") from None
        if not callable(found):
            raise InputError(f"{source} has no function {show(attribute)}")
        return found


def _each(key: str, value: object, read: Callable[[str], Item]) -> list[Item] | dict[str, Item]:
    if isinstance(value, dict):
        return {label: read(text(key, item)) for label, item in value.items()}
    return [read(text(key, item)) for item in require_list(key, value)]


def read_sweep(path: Path) -> Design:
    reader = _Reader(path.parent)
    with located(path):
        settings = require_keys(parse_toml(read_text(path)), ["scenarios", "algorithms"], None)
        scenarios = _each("scenarios", settings.pop("scenarios"), reader.scenario)
        algorithms = _each("algorithms", settings.pop("algorithms"), reader.algorithm)
        seeds = settings.pop("seeds", DEFAULT_SEEDS)
        with located("grid"):
            grid = require_keys(settings.pop("grid", {}), (), None)
        for table in settings, grid:
            for key in table.keys() & {"objective", "objectives", "law"}:
                table[key] = reader.with_functions(table[key])
        design = Design(scenarios, algorithms, seeds, grid, settings)
        check_design(design)
        return design
