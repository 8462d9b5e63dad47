"""Small additions to argparse, which the commands share."""

import os
from argparse import Action, ArgumentParser, Namespace
from typing import Any

from ..errors import InputError


def given(args: Namespace, *names: str) -> dict[str, Any]:
    """The values of those of these options that the command has and that the user gave."""
    return {name: getattr(args, name) for name in names if getattr(args, name, None) is not None}


class Files(Action):
    """An option that may be repeated for more input files. A file named twice counts once."""

    def __call__(
        self, parser: ArgumentParser, args: Namespace, path: object, flag: str | None = None
    ) -> None:
        paths = getattr(args, self.dest) or []
        if os.path.realpath(str(path)) not in map(os.path.realpath, paths):
            setattr(args, self.dest, [*paths, path])


class OneFile(Action):
    """An option for one input file, which refuses a second."""

    def __call__(
        self, parser: ArgumentParser, args: Namespace, path: object, flag: str | None = None
    ) -> None:
        if (first := getattr(args, self.dest)) not in (None, path):
            raise InputError(f"{flag} takes one file, and is given both {first} and {path}")
        setattr(args, self.dest, path)
