"""Sweep files (TOML)."""

import importlib
import re
import runpy
import sys
from pathlib import Path
from typing import Any

from ...errors import InputError, located, show, text
from ...io import suite
from ...io.loading import bundled
from ...io.text.documents import keyed, listed, parse_toml
from ...io.text.encodings import read_text
from .design import Design
from .design_checks import checked


def _function(name: Any, folder: Path, scripts: dict[str, Any]) -> Any:
    """ "file.py:name" or "module:name" as that function; anything else as it is.

    `scripts` holds the names of each file that has been run, so that none is run twice.
    """
    if isinstance(name, list):
        return [_function(item, folder, scripts) for item in name]
    if not isinstance(name, str) or ":" not in name:
        return name
    source, _, attribute = name.rpartition(":")
    if str(folder.resolve()) not in sys.path:
        sys.path.append(str(folder.resolve()))
    try:
        if source.endswith(".py"):
            if source not in scripts:
                scripts[source] = runpy.run_path(str(folder / source))
            found = scripts[source].get(attribute)
        else:
            found = getattr(importlib.import_module(source), attribute, None)
    except Exception as error:  # the user's own module can fail in any way
        raise InputError(f"cannot load {show(name)}: {type(error).__name__}: {error}") from None
    if not callable(found):
        raise InputError(f"{source} has no function {show(attribute)}")
    return found


def _scenario(name: str, folder: Path, scripts: dict[str, Any]) -> object:
    if re.search(r"\.py:\w+$|^[\w.]{2,}:\w+$", name) and not (folder / name).exists():
        return _function(name, folder, scripts)
    of_suite = name == "suite" or name in suite.index()
    return name if name in bundled() or of_suite and not (folder / name).exists() else folder / name


def _each(key: str, value: Any, read: Any) -> Any:
    if isinstance(value, dict):
        return {label: read(text(key, item)) for label, item in value.items()}
    return [read(text(key, item)) for item in listed(key, value)]


def read_sweep(path: Path) -> Design:
    """Paths inside the file are taken from its own folder."""
    scripts: dict[str, Any] = {}
    with located(path):
        settings, folder = (
            keyed(parse_toml(read_text(path)), ["scenarios", "algorithms"], None),
            path.parent,
        )
        scenarios = _each(
            "scenarios", settings.pop("scenarios"), lambda s: _scenario(s, folder, scripts)
        )
        algorithms = _each(
            "algorithms", settings.pop("algorithms"), lambda name: _function(name, folder, scripts)
        )
        seeds = settings.pop("seeds", 30)
        with located("grid"):
            grid = keyed(settings.pop("grid", {}), (), None)
        for table in settings, grid:
            for key in table.keys() & {"objective", "objectives", "law"}:
                table[key] = _function(table[key], folder, scripts)
        return checked(Design(scenarios, algorithms, seeds, grid, settings))
