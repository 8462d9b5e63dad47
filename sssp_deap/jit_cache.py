"""Numba's cache of compiled code, made forgiving: any fault in it means compiling again."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps


class _SealedFiles:
    """Each entry has a digest, since damaged machine code would crash and not raise."""

    def __init__(self, files: IndexDataCacheFile) -> None:
        self._files = files
        self.flush = files.flush

    def save(self, key: object, data: object) -> None:
        content = dumps(data)
        self._files.save(key, (_seal(key, content), content))

    def load(self, key: object) -> object:
        if (entry := self._files.load(key)) is None:
            return None
        seal, content = entry
        return pickle.loads(content) if seal == _seal(key, content) else None


def _seal(key: object, content: bytes) -> bytes:
    return hashlib.sha256(repr(key).encode() + content).digest()


class ForgivingCache(FunctionCache):
    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        self._cache_file = _SealedFiles(self._cache_file)

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):  # the disk is full, or a damaged index cannot be replaced
            super().save_overload(signature, compiled)
