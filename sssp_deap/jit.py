"""Numba, for the modules that hold compiled kernels. Importing this loads it."""

import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ._version import __version__
from .errors import InputError, require

numba: Any = require("numba", "compiled")
require("numba.extending", "compiled")
#: Numba's dispatcher. Its arguments are records and structs that Python's types do not describe.
Compiled = Any

_HAS_KERNELS = re.compile(rb"^@(kernel|helper|inlined)$", re.MULTILINE)
_RELATIVE_IMPORT = re.compile(rb"^ *from (\.+)([\w.]+) import", re.MULTILINE)


def kernel_sources() -> list[Path]:
    """This file, those that hold kernels, and those whose constants they import and compile in."""
    found = {Path(__file__)}
    for path in set(Path(__file__).parent.rglob("*.py")) - found:
        if _HAS_KERNELS.search(source := path.read_bytes().replace(b"\r", b"")):
            found.add(path)
            for dots, module in _RELATIVE_IMPORT.findall(source):
                folder = path.parents[len(dots) - 1]
                found.add(folder.joinpath(*module.decode().split(".")).with_suffix(".py"))
    return sorted(path for path in found if path.is_file())


@cache
def _sources_digest() -> str:
    digest = hashlib.sha256(__version__.encode())
    for path in kernel_sources():
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def kernel(function: Callable[..., object]) -> Compiled:
    """Compile on first use, cache on disk, and release the interpreter lock while running.

    A cached kernel has the code of those that it calls, yet Numba watches only its own file.
    So the name that it is cached under carries a digest of all kernel sources.
    """
    function.__qualname__ += f"_{_sources_digest()}"
    options = {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    compiled = numba.njit(**options)(function)
    with suppress(RuntimeError, OSError):  # there is no writable place for the cache
        compiled._cache = _cache_of(function)
    return compiled


def _cache_of(function: Callable[..., object]) -> object:
    from .jit_cache import ForgivingCache  # it needs Numba

    return ForgivingCache(function)


def inlined(function: Callable[..., object]) -> Compiled:
    """A helper of an innermost loop, whose code is put in its callers."""
    return helper(function, forceinline=True)


def helper(function: Callable[..., object], forceinline: bool = False) -> Compiled:
    """A function that only kernels call. It is compiled once, whatever constants it is given."""
    if numba.config.DISABLE_JIT:
        raise InputError("fleets are planned in compiled code alone: unset NUMBA_DISABLE_JIT")
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    compiled = numba.njit(forceinline=forceinline, **options)(function)
    resolve = compiled.get_call_template

    def without_literals(arguments: tuple[object, ...], keywords: object) -> object:
        return resolve(tuple(map(numba.types.unliteral, arguments)), keywords)

    compiled.get_call_template = without_literals
    return compiled


@contextmanager
def compile_times(announce: bool) -> Iterator[list[float]]:
    """Afterwards, the list holds the seconds spent compiling; none if all came from the cache."""
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, _: object) -> None:
            nonlocal announce
            if announce:
                print("compiling the kernels, once; this takes half a minute", file=sys.stderr)
            announce = False

        def on_end(self, _: object) -> None:
            pass

    seconds: list[float] = []
    with (
        event.install_timer("numba:compile", seconds.append),
        event.install_listener("numba:compile", Announcer()),
    ):
        yield seconds


@numba.extending.intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """In a kernel: the place of the lowest bit that is set."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], numba.core.cgutils.true_bit)

    return bits(bits), generate


def random_state(seed: int) -> np.ndarray:
    """State for `uniform`. Kernels own their generator, so threads cannot disturb each other."""
    state = np.array([seed], np.uint64)
    state[0] = int(uniform(state) * 2**53) << 11 | 1
    return state


@kernel
def uniform(state: np.ndarray) -> float:
    """A draw from [0, 1), by SplitMix64 (Steele, Lea and Flood, 2014)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    z = state[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53
