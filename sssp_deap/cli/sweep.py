"""Run a sweep file, or resume it."""

from argparse import ArgumentParser, Namespace

from ..study.sweeping import sweep


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the sweep file (TOML)")
    parser.add_argument("--out", metavar="DIR", required=True, help="the study folder")
    parser.add_argument(
        "--workers", metavar="N", type=int, help="local processes (default: one for each core)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    parser.add_argument("--retry-failed", action="store_true", help="run again those that raised")
    parser.set_defaults(on_interrupt="finished runs are stored; the same command resumes")


def run(args: Namespace) -> None:
    print(
        sweep(
            args.file,
            out=args.out,
            workers=args.workers,
            scheduler=args.scheduler,
            retry_failed=args.retry_failed,
        )
    )
