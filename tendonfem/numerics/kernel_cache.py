"""Compiled kernels on disk, one file for each.

numba's own cache numbers its files and lists them in an index, which it saves first and without a
lock. After a damaged index, or two machines saving at once, a kernel can then run another's code.
Here a file is named by its key, and holds that key and a checksum, so no index is needed.
"""

import hashlib
import os
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_CHECKSUM_BYTES = 32


class KernelCache(FunctionCache):
    """What `cache=True` sets up, except that a damaged file or a full disk only costs time."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _FilesByKey(Path(self.cache_path), self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba would first load its whole compiler, which takes longer than a small solve.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # unpickling can raise anything, as when a class has moved
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, data)


class _FilesByKey:
    """Takes the place of numba's `IndexDataCacheFile`. Its key names the processor too."""

    def __init__(self, folder: Path, kernel: str, source_stamp: object) -> None:
        self._folder, self._kernel = folder, kernel
        self._identity = (kernel, source_stamp, numba.__version__)

    def _path(self, key: object) -> Path:
        name = hashlib.sha256(repr((self._identity, key)).encode()).hexdigest()[:16]
        return self._folder / f"{self._kernel}.{name}.nbc"

    def load(self, key: object) -> Any:
        saved = self._path(key).read_bytes()
        checksum, content = saved[:_CHECKSUM_BYTES], saved[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(content).digest():
            return None
        saved_key, code = pickle.loads(content)
        return code if saved_key == (self._identity, key) else None

    def save(self, key: object, code: Any) -> None:
        content = dumps(((self._identity, key), code))
        unfinished = self._folder / f"{uuid.uuid4().hex[:16]}.tmp"
        try:
            unfinished.write_bytes(hashlib.sha256(content).digest() + content)
            os.replace(unfinished, self._path(key))
        finally:
            unfinished.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._kernel}.*.nbc"):
            path.unlink(missing_ok=True)
