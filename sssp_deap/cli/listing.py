"""List the bundled scenarios, and the suite with its best known weights and bounds."""

import json
from argparse import ArgumentParser, Namespace

from ..io import suite
from ..io.loading import bundled
from ..io.text.documents import json_text
from ..model.summary import text_table

_NUMBERS = "satellites", "requests", "best_known", "bound"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: Namespace) -> None:
    rows = [
        row | {name: json.loads(row[name]) for name in _NUMBERS} for row in suite.index().values()
    ]
    if args.json:
        for row in rows:
            row["plan"] = str(suite.FOLDER / f"{row['name']}.plan.csv")
        print(json_text({"scenarios": bundled(), "suite": rows}), end="")
        return
    print(f"Scenarios: {', '.join(bundled())}\n")
    print('The suite, which a sweep takes whole as "suite":\n')
    print(text_table(rows))
    print(f"\nIts files and best known plans are in {suite.FOLDER}")
