"""Run a sweep file, or resume it."""

import sys
from argparse import ArgumentParser, Namespace

from ..io.text.files import as_path
from ..model.summary import printable
from ..study.sweeps.sweep_file import read_sweep
from ..study.sweeps.sweeping import run_design, total_failure


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the sweep file (TOML)")
    add("--out", metavar="DIR", required=True, help="the study folder")
    add("--workers", metavar="N", type=int, help="local processes (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    add("--retry-failed", action="store_true", help="run again those that raised")
    parser.set_defaults(on_interrupt="finished runs are stored; the same command resumes")


def run(args: Namespace) -> int:
    design = read_sweep(as_path(args.file))
    study = run_design(
        design, as_path(args.out), args.workers, args.scheduler, args.retry_failed, progress=True
    )
    if failure := total_failure(design, study):
        print(printable(f"sssp: error: {failure} ({study})"), file=sys.stderr)
        return 1
    print(study)
    return 0
