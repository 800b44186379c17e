"""Keeps released names working after the code behind them has moved or been replaced.

`moved.MOVED` is the one table of them. Each of Keelwatch's packages imports this one, which makes
Python's import system consult that table. Nothing else in the project uses a name in it.
"""

import sys
from collections.abc import Sequence
from functools import partial, reduce
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

from keelwatch_compat.moved import MOVED

_OLD_MODULES = {old.partition(":")[0] for old in MOVED}


def _old_attribute(module: str, name: str) -> object:
    """The `__getattr__` of a module that has lost a name, or has gone altogether."""
    if name == "__path__" and any(each.startswith(f"{module}.") for each in _OLD_MODULES):
        return []  # it was a package
    if new := MOVED.get(f"{module}:{name}"):
        new_module, _, path = new.partition(":")
        return reduce(getattr, path.split("."), import_module(new_module))
    if module in MOVED and name == "__all__":
        renamed = [old.partition(":")[2] for old in MOVED if old.startswith(f"{module}:")]
        return [each for each in (*dir(import_module(MOVED[module])), *renamed) if each[0] != "_"]
    if module in MOVED and not name.startswith("__"):
        return getattr(import_module(MOVED[module]), name)
    raise AttributeError(f"module '{module}' has no attribute '{name}'")


class _Loader(SourceFileLoader):
    """Loads the module's file, if it still has one, and adds the names that it has lost."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        module = ModuleType(spec.name)
        vars(module)["__getattr__"] = partial(_old_attribute, spec.name)
        return module

    def exec_module(self, module: ModuleType) -> None:
        if self.path:
            super().exec_module(module)


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _OLD_MODULES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # an empty folder is no module
            return ModuleSpec(name, _Loader(name, ""))
        spec.loader = _Loader(name, spec.origin)
        return spec


sys.meta_path.insert(0, _Finder())
