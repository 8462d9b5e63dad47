"""HiGHS prints a line of its own now and then, whatever its options. That would spoil `--json`."""

import ctypes
import os
import platform
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache


class _Switch:
    """Points C's `stdout` at the null device while any solver runs. Python does not print by it."""

    def __init__(self, variable: str) -> None:
        library = ctypes.CDLL(None)
        library.fopen.restype = ctypes.c_void_p
        self._stream = ctypes.c_void_p.in_dll(library, variable)
        self._usual = self._stream.value
        self._null = library.fopen(os.devnull.encode(), b"w") or self._usual
        self._users, self._lock = 0, threading.Lock()

    def count(self, change: int) -> None:
        with self._lock:
            self._users += change
            self._stream.value = self._null if self._users else self._usual


@cache
def _switch() -> _Switch | None:
    """None where C's library does not let the stream be changed."""
    if sys.platform == "darwin":
        return _Switch("__stdoutp")
    return _Switch("stdout") if platform.libc_ver()[0] == "glibc" else None


_MAKING = threading.Lock()


@contextmanager
def c_output_dropped() -> Iterator[None]:
    with _MAKING:
        switch = _switch()
    if switch:
        switch.count(1)
    try:
        yield
    finally:
        if switch:
            switch.count(-1)
