"""The old paths of released modules, for all three layers.

It is in the lowest layer so that importing any of them brings it in. An old path gives the very
same module as the new one. setup.py reads the table too, and puts a .pxd at each old path.
The bundled kernels have no file to import either, so the same importer serves them.
"""

import importlib
import sys
from collections.abc import Callable, Iterable, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "metaheur.checking": "metaheur.components._checking",
    "metaheur.combinators": "metaheur.components._combinators",
    "metaheur.experiments.digest": "metaheur.files._digest",
    "metaheur.fields": "metaheur.components._fields",
    "metaheur.figures": "metaheur.files.figures",
    "metaheur.hookspecs": "metaheur.components.hookspecs",
    "metaheur.kinds": "metaheur.components._kinds",
    "metaheur.limits": "metaheur.files.limits",
    "metaheur.loading": "metaheur.files._loading",
    "metaheur.registry": "metaheur.components.registry",
    "metaheur.result": "metaheur.search._result",
    "metaheur.saving": "metaheur.files._saving",
    "metaheur.solving": "metaheur.search._solving",
    "metaheur.spreadsheet": "metaheur.files._spreadsheet",
    "metaheur.text": "metaheur.files._text",
    "metaheur.threads": "metaheur.search.threads",
    "metaheur.tsp.drawing": "metaheur.tsp.output.drawing",
    "metaheur.tsp.routes": "metaheur.tsp.output.routes",
    "metaheur.writing": "metaheur.files._writing",
    "metaheur_kernels.ab_cycles": "metaheur_kernels.eax.ab_cycles",
    "metaheur_kernels.assignment": "metaheur_kernels.bounds.assignment",
    "metaheur_kernels.blocks": "metaheur_kernels.eax.blocks",
    "metaheur_kernels.construct": "metaheur_kernels.construction.construct",
    "metaheur_kernels.edge_counts": "metaheur_kernels.eax.edge_counts",
    "metaheur_kernels.exact": "metaheur_kernels.construction.exact",
    "metaheur_kernels.fragments": "metaheur_kernels.construction.fragments",
    "metaheur_kernels.gpx": "metaheur_kernels.eax.gpx",
    "metaheur_kernels.journal": "metaheur_kernels.structures.journal",
    "metaheur_kernels.kdtree": "metaheur_kernels.geometry.kdtree",
    "metaheur_kernels.lin_kernighan": "metaheur_kernels.local_search.lin_kernighan",
    "metaheur_kernels.medians": "metaheur_kernels.pmedian.medians",
    "metaheur_kernels.mend": "metaheur_kernels.construction.forbidden",
    "metaheur_kernels.metric": "metaheur_kernels.geometry.metric",
    "metaheur_kernels.neighbours": "metaheur_kernels.geometry.neighbours",
    "metaheur_kernels.offspring": "metaheur_kernels.eax.offspring",
    "metaheur_kernels.one_tree": "metaheur_kernels.bounds.one_tree",
    "metaheur_kernels.overlay": "metaheur_kernels.local_search.overlay",
    "metaheur_kernels.paths": "metaheur_kernels.dual_sga.paths",
    "metaheur_kernels.rejoin": "metaheur_kernels.construction.rejoin",
    "metaheur_kernels.ring": "metaheur_kernels.structures.ring",
    "metaheur_kernels.sets": "metaheur_kernels.structures.sets",
    "metaheur_kernels.sga": "metaheur_kernels.dual_sga.sga",
    "metaheur_kernels.spanning": "metaheur_kernels.bounds.spanning",
    "metaheur_kernels.steps": "metaheur_kernels.local_search.steps",
    "metaheur_kernels.stringing": "metaheur_kernels.genius.stringing",
    "metaheur_kernels.touched": "metaheur_kernels.structures.touched",
    "metaheur_kernels.tracker": "metaheur_kernels.structures.tracker",
    "metaheur_tsp.constructors": "metaheur_tsp.operators.constructors",
    "metaheur_tsp.files": "metaheur_tsp.formats",
    "metaheur_tsp.files.cells": "metaheur.tsp.tables.text",
    "metaheur_tsp.files.matrix": "metaheur.tsp.tables.layouts.matrix",
    "metaheur_tsp.files.npy": "metaheur_tsp.formats.npy",
    "metaheur_tsp.files.points": "metaheur.tsp.tables.layouts.points",
    "metaheur_tsp.files.shapes": "metaheur.tsp.tables.squares",
    "metaheur_tsp.files.table": "metaheur_tsp.formats.table",
    "metaheur_tsp.files.tsplib": "metaheur_tsp.formats.tsplib",
    "metaheur_tsp.files.tsplib_text": "metaheur_tsp.formats.tsplib_text",
    "metaheur_tsp.local_searches": "metaheur_tsp.operators.local_searches",
    "metaheur_tsp.neighbours": "metaheur_tsp.operators.neighbours",
    "metaheur_tsp.perturbations": "metaheur_tsp.operators.perturbations",
}


class _Importer:
    """A finder and loader for the modules that have no file of their own."""

    def __init__(self) -> None:
        self.fillers: dict[str, Callable[[ModuleType], None]] = {}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self.fillers else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        self.fillers[module.__name__](module)


_IMPORTER = _Importer()


def serve(names: Iterable[str], fill: Callable[[ModuleType], None]) -> None:
    """Have an import of any of `names` call `fill` with an empty module of that name."""
    _IMPORTER.fillers |= dict.fromkeys(names, fill)


def install() -> None:
    """Make the old paths importable, and whatever else is given to `serve`."""
    serve(MOVED, _replace_by_new)
    # First in line, or a file in a moved package would be found and run a second time.
    sys.meta_path.insert(0, _IMPORTER)


def _replace_by_new(old: ModuleType) -> None:
    # An import gives whatever sys.modules has afterwards.
    sys.modules[old.__name__] = importlib.import_module(MOVED[old.__name__])


def old_attributes(package: str) -> Callable[[str], ModuleType]:
    """Return a `__getattr__` for `package`, so that its moved and bundled modules are there."""

    def moved_module(name: str) -> ModuleType:
        if f"{package}.{name}" not in _IMPORTER.fillers:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return importlib.import_module(f"{package}.{name}")

    return moved_module
