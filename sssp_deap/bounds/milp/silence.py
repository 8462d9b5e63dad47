"""Silences HiGHS, which sometimes prints whatever its options say, and would spoil `--json`."""

import ctypes
import os
import platform
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

_LOCK = threading.Lock()


class _CStdout:
    """Points C's `stdout` at the null device while any solver runs. Python does not use it."""

    def __init__(self, variable: str) -> None:
        library = ctypes.CDLL(None)
        library.fopen.restype = ctypes.c_void_p
        self._stream = ctypes.c_void_p.in_dll(library, variable)
        self._usual = self._stream.value
        self._null = library.fopen(os.devnull.encode(), b"w") or self._usual
        self._solvers = 0

    def count_solvers(self, change: int) -> None:
        self._solvers += change
        self._stream.value = self._null if self._solvers else self._usual


@cache
def _c_stdout() -> _CStdout | None:
    """Return None where the C library does not let its stream be changed."""
    if sys.platform == "darwin":
        return _CStdout("__stdoutp")
    return _CStdout("stdout") if platform.libc_ver()[0] == "glibc" else None


@contextmanager
def c_output_dropped() -> Iterator[None]:
    with _LOCK:
        if stdout := _c_stdout():
            stdout.count_solvers(1)
    try:
        yield
    finally:
        if stdout:
            with _LOCK:
                stdout.count_solvers(-1)
