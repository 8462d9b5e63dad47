"""Run the benchmarks, or those named, and print a Markdown table. Keep the machine idle."""

import importlib
import sys

NAMES = "quality", "engines", "rivals", "exact", "windows", "sweeps", "fleets"

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"unknown benchmark {unknown.pop()}; there are: {', '.join(NAMES)}")
    print("| What | Measured | Target | Met |\n| --- | --- | --- | --- |")
    for name in sys.argv[1:] or NAMES:
        for row in importlib.import_module(name).rows():
            met = "" if row.met is None else "yes" if row.met else "**no**"
            print(f"| {row.what} | {row.measured} | {row.target} | {met} |", flush=True)
