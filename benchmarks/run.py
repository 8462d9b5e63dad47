"""Run the benchmarks, or those named, and print a Markdown table. Keep the machine idle."""

import importlib
import sys

NAMES = "quality", "engines", "rivals", "exact", "windows", "sweeps"
NAMES += "crowded", "orders", "solver", "fleets", "kit", "evolution", "fronts"
NAMES += "tightness", "heavy", "orienteering", "short_runs", "classics", "mixed_days", "rules"

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"unknown benchmark {unknown.pop()}; there are: {', '.join(NAMES)}")
    print("| What | Measured |\n| --- | --- |")
    for name in sys.argv[1:] or NAMES:
        for row in importlib.import_module(name).rows():
            print(f"| {row.what} | {row.measured} |", flush=True)
