"""Keeps the released import paths of modules that now live elsewhere."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from tendonfem.runtime.released_paths import MOVED


def present_name(name: str) -> str | None:
    """Where the module with this released name is now, or None if it has not moved."""
    package, *parts = name.split(".")
    if package != "tendonfem":
        return None
    for length in range(len(parts), 0, -1):
        if target := MOVED.get(".".join(parts[:length])):
            return ".".join([package, target, *parts[length:]])
    return None


def names_of(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module whose released names are now in `module`."""

    def look_up(name: str) -> Any:
        # Asked for a submodule that is not loaded yet, a package must not load `module`.
        if name.startswith("_") or find_spec(f"{module.rpartition('.')[0]}.{name}"):
            raise AttributeError(name)
        return getattr(import_module(module), name)

    return look_up


class _MovedModules:
    """An import hook. Both names give one module object, so its classes exist once.

    A moved package gets a stand-in, since its modules may have gone to different places.
    """

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        present = present_name(name)
        try:
            found = present and find_spec(present)
        except ModuleNotFoundError:
            return None
        if not found:
            return None
        is_package = found.submodule_search_locations is not None
        return ModuleSpec(name, self, loader_state=present, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        present = import_module(module.__spec__.loader_state)
        if not hasattr(present, "__path__"):
            sys.modules[module.__name__] = present
            return

        def look_up(name: str) -> Any:
            inner = f"{module.__name__}.{name}"
            return import_module(inner) if self.find_spec(inner, None) else getattr(present, name)

        vars(module)["__getattr__"] = look_up


def keep_released_paths() -> None:
    sys.meta_path.insert(0, _MovedModules())
