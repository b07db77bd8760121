"""Switches one speed trick off in every process of a command. Python imports it at its start."""

import gc
import os
import sys
from collections.abc import Callable
from contextlib import nullcontext
from importlib.machinery import PathFinder
from typing import Any

VARIABLE = "TENDONFEM_WITHOUT"


def _chart_worker(ahead: Any) -> None:
    worker = ahead.Worker
    ahead.Worker = lambda module: nullcontext() if module == ahead.CHARTS else worker(module)


def _fork(child: Any) -> None:
    beside = child.beside
    child.beside = lambda work, may_fork: beside(work, False)


def _collector(_: Any) -> None:
    vars(gc).update(dict.fromkeys(("set_threshold", "disable", "freeze"), lambda *_: None))


def _fast_load(kernel_cache: Any) -> None:
    del kernel_cache.KernelCache.load_overload


def _packed_factor(cholesky: Any) -> None:
    cholesky.Cholesky.round_to_single = lambda self: None


TRICKS: dict[str, tuple[str, Callable[[Any], None]]] = {
    "chart worker": ("tendonfem.post.report.ahead", _chart_worker),
    "its fork": ("tendonfem.runtime.child", _fork),
    "collector settings": ("tendonfem", _collector),
    "fast load of kernels": ("tendonfem.numerics.kernel_cache", _fast_load),
    "packed factor": ("tendonfem.fem.solvers.cholesky", _packed_factor),
}
"""The module that holds each trick, and how to take it out once that module is imported."""


class _AfterImport:
    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        module, take_out = TRICKS[os.environ[VARIABLE]]
        spec: Any = PathFinder.find_spec(name, path) if name == module else None
        if spec:
            load = spec.loader.exec_module
            spec.loader.exec_module = lambda loaded: (load(loaded), take_out(loaded))
        return spec


if os.environ.get(VARIABLE):
    sys.meta_path.insert(0, _AfterImport())
