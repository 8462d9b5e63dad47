"""The progress bar for long work."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tqdm import tqdm


def progress_bar(
    label: str, show: bool, items: Iterable[object] | None = None, **options: object
) -> "tqdm":
    """A tqdm bar on standard error. It appears only on a terminal, and only after a second."""
    from tqdm import tqdm

    return tqdm(items, label, disable=None if show else True, delay=1, leave=False, **options)
