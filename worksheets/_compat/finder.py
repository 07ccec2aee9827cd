"""An import hook that serves the released names in `moved.toml`, so that no old module needs a file."""

import importlib
import inspect
import sys
from collections.abc import Sequence
from functools import cache, partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from worksheets._compat import aliases
from worksheets._compat.table import ARGUMENTS, ATTRIBUTES, MODULES, NAMES, PACKAGE, load, path_today

_MODULES_WITH_ROWS = {path.partition(":")[0] for path in (*NAMES, *ATTRIBUTES, *ARGUMENTS)}
_first_values: dict[str | None, Any] = {}  # of the names that have been set through a module that is gone


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder(MetaPathFinder):
    def find_spec(self, fullname: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not fullname.startswith(PACKAGE):
            return None
        module = fullname.removeprefix(PACKAGE)
        if module in MODULES:
            return ModuleSpec(fullname, _StandInLoader(), is_package=True)
        spec = PathFinder.find_spec(fullname, path) if module in _MODULES_WITH_ROWS else None
        if spec and spec.origin:
            spec.loader = _LoaderWithOldNames(fullname, spec.origin)
        return spec


class _StandIn(ModuleType):
    """Takes the place of a module that is gone. Reading or setting a name goes to where that name is now."""

    def __getattr__(self, name: str) -> Any:
        return _public_names(self.__name__) if name == "__all__" else _find(self.__name__, name)

    def __setattr__(self, name: str, value: Any) -> None:
        module = self.__name__.removeprefix(PACKAGE)
        path = path_today(module, name)
        if path is None or name.startswith("__") or f"{module}.{name}" in MODULES:
            super().__setattr__(name, value)
        else:
            module_today, name_today = path.split(":")
            _first_values.setdefault(path, getattr(load(module_today), name_today, None))
            setattr(load(module_today), name_today, value)

    def __delattr__(self, name: str) -> None:
        """Mocking libraries undo a change to a name that they cannot see in a module by deleting it."""
        path = path_today(self.__name__.removeprefix(PACKAGE), name)
        if path in _first_values:
            setattr(self, name, _first_values[path])
        else:
            super().__delattr__(name)

    def __dir__(self) -> list[str]:
        return _public_names(self.__name__)


class _StandInLoader(Loader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _StandIn(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """A stand-in has no code to run."""


class _LoaderWithOldNames(SourceFileLoader):
    """Loads one of today's modules as usual, and then adds the names that it and its classes used to have."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_find, module.__name__)
        for name, value in vars(module).items():
            if inspect.isclass(value) and value.__module__ == module.__name__:
                aliases.add_old_names(value, f"{module.__name__.removeprefix(PACKAGE)}:{name}")


def _find(fullname: str, name: str) -> Any:
    module = fullname.removeprefix(PACKAGE)
    if f"{module}.{name}" in MODULES:
        return importlib.import_module(f"{fullname}.{name}")
    path = path_today(module, name)
    if path is None or name.startswith("__"):
        raise AttributeError(f"module {fullname!r} has no attribute {name!r}")
    value = load(path)
    return _as_released(value, path) if inspect.isfunction(value) and path in ARGUMENTS else value


@cache
def _as_released(function: Any, path: str) -> Any:
    return aliases.with_old_arguments(function, ARGUMENTS[path])


def _public_names(fullname: str) -> list[str]:
    module = fullname.removeprefix(PACKAGE)
    renamed = [path.partition(":")[2] for path in NAMES if path.startswith(f"{module}:")]
    return sorted({*renamed, *(name for name in vars(load(MODULES[module])) if not name.startswith("_"))})
