"""How functions are compiled and cached.

numba freezes a kernel's callees and constants into its cached code, but notices edits to the
kernel's own file only. So each kernel's cache key also holds a digest of every file that its
module imports from the package, directly or through others.
"""

import ast
import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from tendonfem.numerics.kernel_cache import KernelCache
from tendonfem.runtime.progress import Progress

Function = TypeVar("Function", bound=Callable[..., Any])

# Infinities and NaN keep their meaning: they mark "never yields" and a diverged iteration.
_OPTIONS = {"fastmath": {"contract", "reassoc", "arcp", "nsz"}, "error_model": "numpy"}
# Picking out the import statements is twenty times quicker than parsing whole files.
_IMPORT = re.compile(r"^[ \t]*((?:from [\w.]+ )?import (?:\([^)]*\)|[\w., *]+))", re.MULTILINE)
_cache_labels: list[str] = []


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    return _cached(function, _OPTIONS)


def strict_kernel(function: Function) -> Function:
    """Like `kernel`, without fast-math: it rounds as Python does, and division by zero raises."""
    return _cached(function, {})


def inlined(function: Function) -> Function:
    """A small function that kernels call. Called from Python, it runs as plain Python.

    Unlike `njit`, this compiles no wrapper and no copy for each constant argument.
    """
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def separate_cache(label: str) -> None:
    """Kernels defined from now on differ from the usual ones in more than their source."""
    _cache_labels.append(label)


@contextmanager
def announcing_compilation(progress: Progress) -> Iterator[None]:
    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            progress("compiling a part of the solver; this happens once", 0, 1)

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield


def source_files(module: str) -> list[Path]:
    """The file of a module, and all that it imports from its own package or from this one."""
    packages = {name.partition(".")[0] for name in (module, __name__)}
    found: dict[str, Path] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in found and name.partition(".")[0] in packages and (path := _file_of(name)):
            found[name] = path
            package = name if path.stem == "__init__" else name.rpartition(".")[0]
            waiting += _imported_names(path, package)
    return [found[name] for name in sorted(found)]


def version_of(module: str) -> str:
    """It changes whenever the module's kernels must be compiled again."""
    return _source_digest(module) + "".join(_cache_labels)


def _cached(function: Function, options: dict[str, Any]) -> Function:
    function.__qualname__ += f"_{version_of(function.__module__)}"
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **options)(function)
    with suppress(RuntimeError):  # no cache folder can be written, so every run compiles
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


@cache
def _source_digest(module: str) -> str:
    sources = b"".join(path.read_bytes() for path in source_files(module))
    return hashlib.sha256(sources).hexdigest()[:8]


@cache
def _file_of(module: str) -> Path | None:
    """Found without importing it. None if the name is not a module's."""
    package, *inner = module.split(".")
    for folder in getattr(sys.modules.get(package), "__path__", ()):
        stem = Path(folder, *inner)
        for path in (stem / "__init__.py", stem.with_suffix(".py")):
            if path.is_file():
                return path
    return None


@cache
def _imported_names(path: Path, package: str) -> list[str]:
    """Every dotted name that a file imports. Some are not modules."""
    names = []
    for statement in _IMPORT.findall(path.read_text("utf-8")):
        try:
            (node,) = ast.parse(statement).body
        except SyntaxError:  # a line of prose that begins with "import"
            continue
        if isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            names += [origin, *(f"{origin}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
    return names
