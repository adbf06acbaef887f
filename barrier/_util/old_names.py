"""Modules that have moved since a release showed them in its docs or wrote their names into pickles."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "barrier.arrays": "barrier._util.arrays",
    "barrier.objectives.gram": "barrier.objectives.log_det.gram",
    "barrier.protocol": "barrier.engine.protocol",
    "barrier.registry": "barrier.engine.registry",
    "barrier.selector": "barrier.estimators.selector",
}


class MovedModules(MetaPathFinder, Loader):
    """Makes an old name import the very module that has taken its place."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
