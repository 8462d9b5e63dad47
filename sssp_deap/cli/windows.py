"""List when a real satellite can image each target."""

from argparse import ArgumentParser, Namespace

from ..io.output import PLACES
from ..model.summary import printable, text_table
from . import inputs, outputs


def configure(parser: ArgumentParser) -> None:
    inputs.add_options(parser)
    outputs.add_options(parser, PLACES, figures=False)


def run(args: Namespace) -> None:
    outputs.prepare(args)
    windows, parts = inputs.windows_from(args), []
    if not args.json:
        if not args.out:
            rows = [one.to_dict() | {"length_s": one.end_s - one.start_s + 1} for one in windows]
            parts.append(text_table(rows, ("id", "start", "end", "length_s")))
        passes = windows.passes()
        seen = len({name for one in passes for name in one.ids})
        parts.append(text_table([one.to_dict() for one in passes]))
        parts.append(
            f"{printable(windows.orbit.elements.name)}: {len(windows):,} windows in {len(passes)} "
            f"passes, for {seen:,} of {len(windows.targets):,} targets"
        )
    outputs.deliver(args, windows, text="\n\n".join(filter(None, parts)))
