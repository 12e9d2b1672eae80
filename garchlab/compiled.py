"""The one way a function becomes a numba kernel, with a disk cache that cannot go stale."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])

_digests: dict[str, str] = {}


def kernel(function: F) -> F:
    """Compile ``function`` with IEEE arithmetic, apart from fused multiply-adds. Division by zero gives inf or NaN."""
    return _compile(function, {"contract"})


def summing_kernel(function: F) -> F:
    """Compile like `kernel`, but let sums be reordered so that they vectorise. NaN and inf checks still work."""
    return _compile(function, {"contract", "reassoc", "nsz"})


def inlined_kernel(function: F) -> F:
    """Compile like `kernel`, and inline into each caller so that the caller's loop can vectorise."""
    return _compile(function, {"contract"}, forceinline=True)


def watch(module_name: str) -> None:
    """Recompile a module's importers when it changes. Only a module with intrinsics but no kernels needs to ask."""
    _digest(module_name)


def _compile(function: F, fastmath: set[str], **options: bool) -> F:
    root = _cache_root()
    jit = numba.njit(cache=root is not None, nogil=True, error_model="numpy", fastmath=fastmath, **options)
    if root is None:
        return cast(F, jit(function))
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(root / _digest(function.__module__))
    try:
        return cast(F, jit(function))
    finally:
        numba.config.CACHE_DIR = previous


def _digest(module_name: str) -> str:
    """Hash a module's source together with that of every kernel module it imports from.

    Numba watches only a kernel's own file, yet compiles its callees into it.
    """
    if module_name not in _digests:
        module = sys.modules[module_name]
        imported = {
            value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
            for value in vars(module).values()
        }
        callees = "".join(digest for name, digest in sorted(_digests.items()) if name in imported)
        source = Path(str(module.__file__)).read_bytes() + Path(__file__).read_bytes()
        _digests[module_name] = hashlib.sha256(source + callees.encode()).hexdigest()[:16]
    return _digests[module_name]


@cache
def _cache_root() -> Path | None:
    """Return the first writable cache folder, or None to compile in memory."""
    chosen = [Path(os.environ[name]) for name in ("GARCHLAB_CACHE", "NUMBA_CACHE_DIR") if os.environ.get(name)]
    for folder in (*chosen, user_cache_path("garchlab")):
        try:
            (folder / "kernels").mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder / "kernels").close()
        except OSError:
            continue
        return folder / "kernels"
    return None
