"""What the experiments share: two flags, and a table printer."""

import argparse
from pathlib import Path


def arguments(script: str, description: str | None) -> tuple[bool, Path]:
    """Whether to be quick, and the folder for results."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="a few seconds, to see that it runs")
    parser.add_argument("--out", type=Path, help="default: results/ and the script's name")
    args = parser.parse_args()
    out = args.out or Path("results", Path(script).stem + "-quick" * args.quick)
    out.mkdir(parents=True, exist_ok=True)
    return args.quick, out


def show(title: str, table) -> None:
    print(f"\n{title}\n{table.to_string(float_format='{:.2f}'.format)}")
