"""Reading study.json."""

import platform
import re
from importlib import metadata
from pathlib import Path

from .._version import __version__
from ..errors import located
from ..io.text.documents import check_format, parse_json, require_keys
from ..io.text.encodings import read_text
from .parameters import Json

_PACKAGES = "deap", "numpy", "moocore", "numba", "scipy", "skyfield", "sgp4", "pyerfa"


def read_manifest(folder: Path) -> Json:
    with located(folder / "study.json"):
        manifest = require_keys(parse_json(read_text(folder / "study.json")), (), None)
        check_format(manifest.get("format"))
        require_keys(manifest, ["scenarios", "algorithms", "code", "sweeps"], None)
        return manifest


def versions() -> dict[str, str]:
    found = {"sssp-deap": __version__, "python": platform.python_version()}
    for name in _PACKAGES:
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return found


def built_in_name(manifest: Json, label: str) -> str | None:
    """The algorithm that has this label. None for a user's function, stored as a digest."""
    name = manifest["code"].get(f"algorithm {label}", label)
    return None if re.fullmatch(r"[0-9a-f]{32}", name) else name
