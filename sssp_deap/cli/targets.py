"""Show how a target file is understood."""

from argparse import ArgumentParser, Namespace
from datetime import datetime

from ..io.targets import read_targets
from ..model.summary import text_table
from ..model.target import Target
from ..times import iso
from . import input_options, inputs

_SHOWN = 10


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table, GeoJSON, KML or shapefile")
    input_options.add_reading_options(parser)


def _row(target: Target) -> dict[str, object]:
    row = vars(target) | {"lat": f"{target.lat:.5f}", "lon": f"{target.lon:.5f}"}
    del row["window_s"]
    return {key: iso(value) if isinstance(value, datetime) else value for key, value in row.items()}


def run(args: Namespace) -> None:
    targets = read_targets(args.file, explain=True, **inputs.reading_options(args))
    rest = f"; the first {_SHOWN}" * (len(targets) > _SHOWN)
    print(f"\n{len(targets):,} targets{rest}:\n")
    print(text_table([_row(target) for target in targets[:_SHOWN]]))
