"""Write a study's page, tables and figures."""

from argparse import ArgumentParser, Namespace

from ..study.report.reporting import report


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the study folder")
    parser.add_argument(
        "--target-gap",
        metavar="GAP",
        type=float,
        default=0.01,
        help="the gap that counts as success (default: 0.01)",
    )
    parser.add_argument(
        "--against",
        metavar="NAME",
        help="the algorithm to mark others against (default: the first)",
    )


def run(args: Namespace) -> None:
    print(report(args.folder, target_gap=args.target_gap, against=args.against, progress=True))
