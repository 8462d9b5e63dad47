"""List when real satellites can image each target, or reach each ground station."""

import sys
from argparse import ArgumentParser, Namespace

from ..api.saving import PLACES, TABLES, json_pieces, save
from ..errors import InputError
from ..fleet.rules.downlink import Contact
from ..io.text.csv_writer import write_csv
from ..io.text.documents import json_text
from ..io.text.files import output_path, write_text
from ..model.summary import printable, text_table
from ..plans.plan_text import contact_rows
from ..single.passes import Windows
from . import input_options, inputs, outputs


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("scenario", nargs="?", metavar="FLEET", help="to list its contact windows")
    input_options.add_options(parser)
    input_options.add_downlink(parser, planning=False)
    outputs.add_options(parser, PLACES, figures=False)


def _listing(windows: Windows, in_full: bool) -> str:
    passes = windows.passes()
    seen = len({name for each in passes for name in each.ids})
    rows = []
    if in_full:
        rows = [each.to_dict() | {"length_s": each.end_s - each.start_s + 1} for each in windows]
    parts = (
        f"{printable(windows.orbit.elements.name)}: {len(windows):,} windows in {len(passes)} "
        f"passes, for {seen:,} of {len(windows.targets):,} targets",
        text_table(rows, ("id", "start", "end", "length_s")),
        text_table([each.to_dict() for each in passes]),
    )
    return "\n\n".join(filter(None, parts))


def _list_contacts(args: Namespace) -> None:
    if args.targets:
        raise InputError("give --targets to list their windows, or --stations to list contacts")
    paths = [output_path(path, TABLES) for path in args.out]
    fleet = inputs.fleet_with_stations(args)
    rows = contact_rows(fleet, fleet.contact_windows)
    for path in paths:
        if path.suffix.lower() == ".csv":
            write_csv(path, rows, [*Contact._fields, "start", "end"])
        else:
            write_text(path, json_text(rows))
    if args.json:
        print(json_text(rows), end="")
        return
    lengths = ({"length_s": window.end_s - window.start_s} for window in fleet.contact_windows)
    shown = [] if paths else [row | length for row, length in zip(rows, lengths, strict=True)]
    print(f"{len(rows):,} contact windows, with {len(fleet.stations)} stations\n")
    print(text_table(shown, ("satellite", "station", "start", "end", "length_s")))


def run(args: Namespace) -> None:
    outputs.check_paths(args)
    if args.scenario or args.stations:
        return _list_contacts(args)
    found = inputs.windows_from(args)
    try:
        for path in args.out:
            save(found, path)
    finally:  # The windows are printed even if a file cannot be written.
        if args.json:
            sys.stdout.writelines(json_pieces(found))
        else:
            print("\n\n".join(_listing(windows, in_full=not args.out) for windows in found))
