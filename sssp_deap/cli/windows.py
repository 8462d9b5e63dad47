"""List when real satellites can image each target."""

from argparse import ArgumentParser, Namespace

from ..io.output import PLACES
from ..model.summary import printable, text_table
from ..single.passes import Windows
from . import inputs, outputs


def configure(parser: ArgumentParser) -> None:
    inputs.add_options(parser)
    outputs.add_options(parser, PLACES, figures=False)


def _listing(windows: Windows, in_full: bool) -> str:
    passes = windows.passes()
    seen = len({name for one in passes for name in one.ids})
    rows = [
        one.to_dict() | {"length_s": one.end_s - one.start_s + 1}
        for one in (windows if in_full else ())
    ]
    parts = (
        f"{printable(windows.orbit.elements.name)}: {len(windows):,} windows in {len(passes)} "
        f"passes, for {seen:,} of {len(windows.targets):,} targets",
        text_table(rows, ("id", "start", "end", "length_s")),
        text_table([one.to_dict() for one in passes]),
    )
    return "\n\n".join(filter(None, parts))


def run(args: Namespace) -> None:
    outputs.prepare(args)
    found = inputs.windows_from(args)
    text = "" if args.json else "\n\n".join(_listing(one, not args.out) for one in found)
    outputs.deliver(args, found, text=text)
