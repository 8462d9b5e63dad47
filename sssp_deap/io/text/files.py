"""Reads files within the size limit, and writes them whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...errors import InputError, show
from ...limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected a file name, not {show(path)}")
    return Path(path)


def read_bytes(path: PathLike) -> bytes:
    """A whole file. Errors do not name it: callers are inside `located(path)`."""
    try:
        with as_path(path).open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
    if not data.strip():
        raise InputError("the file is empty")
    return data


def opening_of(path: PathLike) -> bytes:
    """A file's first bytes, less NULs and byte-order marks, so ASCII is alike in any UTF."""
    return read_bytes(path)[:8192].translate(None, b"\0\xef\xbb\xbf\xfe\xff")


def output_path(path: PathLike, suffixes: tuple[str, ...]) -> Path:
    """Check where a file is to go, so that a mistake shows before the work and not after it."""
    target = as_path(path)
    if target.suffix.lower() not in suffixes:
        raise InputError(f"{target}: the name must end in {' or '.join(suffixes)}")
    if target.is_dir():
        raise InputError(f"{target}: cannot be written: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{target}: cannot be written: there is no folder {target.parent}")
    return target


def _sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut. Windows and some network file systems cannot."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch path to write to. It takes the place of `path` only if all goes well."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
        _sync_folder(target.parent)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("utf-8"))
