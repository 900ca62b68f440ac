"""Import paths that lead to a module in another folder.

The short names that the chapters use, such as `rpmlib.report`, are here, and so is every path
that a release has had. An alias is the module itself and not a copy, so classes, caches and
pickles are shared.
"""

from __future__ import annotations

import importlib
import importlib.util
import sys
import threading
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

ALIASES = {
    "rpmlib.arrhenius": "rpmlib.pairing.arrhenius",
    "rpmlib.bjerrum": "rpmlib.pairing.bjerrum",
    "rpmlib.bjerrum_phases": "rpmlib.pairing.bjerrum_phases",
    "rpmlib.chapters": "rpmlib.tools.running.chapters",
    "rpmlib.claims": "rpmlib.tools.book.claims",
    "rpmlib.cli": "rpmlib.tools.cli",
    "rpmlib.clusters": "rpmlib.pairing.clusters",
    "rpmlib.coexistence": "rpmlib.pairing.coexistence",
    "rpmlib.decay": "rpmlib.oz.decay",
    "rpmlib.exact": "rpmlib.oz.exact",
    "rpmlib.execution": "rpmlib.tools.running",
    "rpmlib.explorer": "rpmlib.tools.book.explorer",
    "rpmlib.lab": "rpmlib.tools.lab",
    "rpmlib.oz.uniform:uniform_wertheim": "rpmlib.pairing.wertheim.uniform",
    "rpmlib.recording": "rpmlib.tools.running.recording",
    "rpmlib.report": "rpmlib.tools.book.report",
    "rpmlib.reproduce": "rpmlib.tools.running.reproduce",
    "rpmlib.screening": "rpmlib.pairing.screening",
    "rpmlib.spelling": "rpmlib.tools.spelling",
    "rpmlib.sweeps": "rpmlib.tools.sweeps",
    "rpmlib.tables": "rpmlib.tools.tables",
    "rpmlib.wertheim": "rpmlib.pairing.wertheim",
}
"""A folder's alias covers the modules in it. `module:name` is one name that lives elsewhere."""


_importing = threading.RLock()


def load(module: str) -> ModuleType:
    """Import a module, in one thread at a time: NumPy's first import fails if two threads race.

    The library itself never imports through here, so this lock and Python's cannot deadlock.
    """
    with _importing:
        return importlib.import_module(module)


def _target(path: str) -> str | None:
    alias = ".".join(path.split(".")[:2])
    return ALIASES[alias] + path.removeprefix(alias) if alias in ALIASES else None


def _locate(module: str) -> ModuleSpec | None:
    """Where a module of ours is. Importing here would deadlock, under Python's import lock."""
    parent = module.rpartition(".")[0]
    if parent == __package__:
        return PathFinder.find_spec(module, sys.modules[parent].__path__)
    folders = (found := _locate(parent)) and found.submodule_search_locations
    return PathFinder.find_spec(module, folders) if folders else None


class Finder:
    """Python's import system asks this first, once it is on `sys.meta_path`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """How to load `name`, if it is an alias."""
        if (real := _target(name)) is None or (found := _locate(real)) is None:
            return None
        spec = ModuleSpec(name, self, origin=found.origin, loader_state=found)  # type: ignore[arg-type]
        spec.submodule_search_locations = found.submodule_search_locations
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        """The real module. A stand-in would be handed to any other thread that imports it now."""
        return load(spec.loader_state.name)

    def exec_module(self, module: ModuleType) -> None:
        """Give the module back its own spec, which Python has just replaced with the alias's."""
        spec = module.__spec__
        if spec and spec.loader is self:
            module.__spec__ = spec.loader_state


def on_demand(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for `module` that imports a submodule, or a name that lives elsewhere."""

    def attribute(name: str) -> Any:
        if home := ALIASES.get(f"{module}:{name}"):
            return getattr(load(home), name)
        is_folder = "__path__" in vars(sys.modules[module])
        if is_folder and name.isidentifier() and not name.startswith("_"):
            if importlib.util.find_spec(f"{module}.{name}"):
                return importlib.import_module(f"{module}.{name}")
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return attribute
