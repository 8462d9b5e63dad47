"""Lets the modules of earlier releases be imported, since pickles name them.

moved.toml says where the names of each such module are now, and which have been renamed.
"""

import importlib
import sys
import tomllib
from collections.abc import Sequence
from functools import cache, partial
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

_PACKAGE = "sssp_deap"


@cache
def _table() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name("moved.toml").read_text(encoding="utf-8"))


def old_modules() -> dict[str, str]:
    """Each old module, with the modules that have its names now."""
    return _table()["modules"]


def _find(old: str, name: str) -> object:
    homes = () if name.startswith("__") else old_modules()[old].split()
    for spelling in name, _table()["names"].get(name, name):
        for home in homes:
            module = importlib.import_module(f"{_PACKAGE}.{home}")
            if hasattr(module, spelling):
                return getattr(module, spelling)
    raise AttributeError(f"module '{_PACKAGE}.{old}' has no attribute {name!r}")


class _Forwarder(Loader):
    """An import hook that is asked last, so it sees only modules that no longer exist."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != _PACKAGE or old not in old_modules():
            return None
        is_package = any(other.startswith(f"{old}.") for other in old_modules())
        return ModuleSpec(name, self, is_package=is_package)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_find, module.__name__.partition(".")[2])


def install() -> None:
    sys.meta_path.append(_Forwarder())
