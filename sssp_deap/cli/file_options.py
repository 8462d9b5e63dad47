"""What an option for an input file does when it is given again."""

import os
from argparse import Action, ArgumentParser, Namespace

from ..errors import InputError


class Files(Action):
    """It takes every file, and each of them once."""

    def __call__(
        self, parser: ArgumentParser, args: Namespace, path: object, flag: str | None = None
    ) -> None:
        paths = getattr(args, self.dest) or []
        if os.path.realpath(str(path)) not in map(os.path.realpath, paths):
            setattr(args, self.dest, [*paths, path])


class OneFile(Action):
    """It refuses a second file."""

    def __call__(
        self, parser: ArgumentParser, args: Namespace, path: object, flag: str | None = None
    ) -> None:
        if (first := getattr(args, self.dest)) not in (None, path):
            raise InputError(f"{flag} takes one file, and is given both {first} and {path}")
        setattr(args, self.dest, path)
