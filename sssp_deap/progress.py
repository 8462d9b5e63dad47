"""The progress bar for long work."""

from collections.abc import Iterable
from typing import Any


def progress_bar(label: str, show: bool, items: Iterable | None = None, **options: Any) -> Any:
    """A tqdm bar on standard error. It appears only on a terminal, and only after a second."""
    from tqdm import tqdm

    return tqdm(items, label, disable=None if show else True, delay=1, leave=False, **options)
