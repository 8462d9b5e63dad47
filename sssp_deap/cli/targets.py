"""Show how a target file is understood."""

from argparse import ArgumentParser, Namespace
from datetime import datetime

from ..model.summary import text_table
from ..model.target import Target
from ..times import iso
from . import tables

_SHOWN = 10
_PART_FIELDS = "stereo", "visits", "spacing_s", "area"


def configure(parser: ArgumentParser) -> None:
    kinds = "a table, GeoJSON, KML or shapefile"
    parser.add_argument("targets", metavar="FILE", nargs="+", help=kinds)
    tables.add_options(parser)
    parser.set_defaults(explain=True)


def _row(target: Target, shows_parts: bool) -> dict[str, object]:
    row = vars(target) | {"lat": f"{target.lat:.5f}", "lon": f"{target.lon:.5f}"}
    row["area"] = target.area and target.area.split()[0].lower()
    del row["window_s"]
    if not shows_parts:
        row = {key: value for key, value in row.items() if key not in _PART_FIELDS}
    return {key: iso(value) if isinstance(value, datetime) else value for key, value in row.items()}


def run(args: Namespace) -> None:
    targets = tables.targets(args)
    rest = f"; the first {_SHOWN}" if len(targets) > _SHOWN else ""
    print(f"{len(targets):,} targets{rest}:\n")
    shows_parts = any(target.has_parts for target in targets)
    print(text_table([_row(target, shows_parts) for target in targets[:_SHOWN]]))
