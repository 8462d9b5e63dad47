"""`report`: one self-contained page, with its tables and figures as files for a paper."""

from pathlib import Path

from ...errors import InputError, choice, number, require
from ...io.text.files import PathLike
from ..analysis.samples import blocks_of
from ..folder import Study


def report(
    study: Study | PathLike,
    *,
    target_gap: float = 0.01,
    against: str | None = None,
    progress: bool = False,
) -> Path:
    """Write report.html in a study's folder, and its tables and figures in report/ beside it.

    Returns the page's path.

    Parameters
    ----------
    target_gap
        The gap at which a run counts as a success.
    against
        The algorithm that the others are marked against; by default the sweep's first.
    """
    for module in ("scipy", "matplotlib"):
        require(module, "study")
    from .sections import write_page

    study = study if isinstance(study, Study) else Study(study)
    blocks = blocks_of(study, number("target_gap", target_gap, 0))
    if not blocks:
        raise InputError(f"{study.folder}: it holds no runs yet")
    if against is not None:
        samples = [one for block in blocks for one in block.samples]
        names = (name for one in samples for name in (one.cell.algorithm, one.label))
        choice("algorithm", against, dict.fromkeys(names))
    return write_page(study, blocks, target_gap, against, progress)
