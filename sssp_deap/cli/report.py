"""Write a study's page, tables and figures."""

from argparse import ArgumentParser, Namespace

from ..study.report.reporting import report


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="DIR", help="the study folder")
    gap_help = "the gap that counts as success (default: 0.01)"
    add("--target-gap", metavar="GAP", type=float, default=0.01, help=gap_help)
    against_help = "the algorithm to mark others against (default: the first)"
    add("--against", metavar="NAME", help=against_help)


def run(args: Namespace) -> None:
    print(report(args.folder, target_gap=args.target_gap, against=args.against, progress=True))
