"""The user's source files behind a run, so that an edit to any of them makes it stale.

No walk over objects can find all the code that a run will call. So a run is stored with a digest
of every module of the user's that was loaded by its end. Modules go by name, and so an experiment
can move to another folder or machine.
"""

import hashlib
import importlib.util
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path
from typing import Any

from metaheur.errors import MetaheurWarning
from metaheur.files._origins import Origin, file_of, origin_of

#: It stands for code that cannot be vouched for, and matches nothing.
UNKNOWN = "unknown"

# By module, its spec and its file's digest when first seen. A reload makes a new spec.
_as_loaded: dict[str, tuple[Any, str]] = {}


def loaded(packages: Iterable[str]) -> dict[str, str]:
    """Return the digests of the loaded modules that are the user's, or are in these packages."""
    watched, digests = set(packages), {}
    for name, module in list(sys.modules.items()):
        scope = _scope(module)
        if scope.get("__name__") != name or not (file := file_of(scope)):
            continue
        is_watched = name.partition(".")[0] in watched or origin_of(scope) is Origin.USER
        if is_watched and (digest := _in_memory(name, scope, file)):
            digests[name] = digest
    return digests


def of_scripts(modules: Iterable[tuple[str, str | None]]) -> set[str | None]:
    """Return the digests of those of the (module, file) that cannot be found by name."""
    return {
        _on_disk(file)
        for name, file in modules
        if file and file_of(_scope(sys.modules.get(name))) != file
    }


class Present:
    """The user's code as a run would find it now."""

    def __init__(self) -> None:
        self._digests: dict[str, str | None] = {}

    def changes(self, stored: Mapping[str, str]) -> list[str]:
        """Return the modules that are no longer as they were stored."""
        for name in stored.keys() - self._digests.keys():
            self._digests[name] = _present(name)
        return [n for n, was in stored.items() if was == UNKNOWN or was != self._digests[n]]


def warn_of_edits() -> None:
    """Warn of modules that have been edited since their import, as runs will not see the edit."""
    for name, digest in loaded(()).items():
        file = str(sys.modules[name].__file__)
        if name != "__main__" and _on_disk(file) not in (digest, None):
            message = f"{file} has changed since it was imported; reload it, or restart Python"
            warnings.warn(message, MetaheurWarning, stacklevel=4)


def _present(name: str) -> str | None:
    scope = _scope(sys.modules.get(name))
    if file := file_of(scope):
        return _in_memory(name, scope, file)
    file = _file_to_import(name)
    return _on_disk(file) if file else None


def _file_to_import(name: str) -> str | None:
    """Return the file that importing `name` would run, and run none."""
    package, *inner = name.split(".")
    try:
        spec = importlib.util.find_spec(package)
    except (ImportError, ValueError):
        return None
    for part in inner:
        if spec is None or not spec.submodule_search_locations:
            return None
        spec = PathFinder.find_spec(f"{spec.name}.{part}", list(spec.submodule_search_locations))
    return spec.origin if spec else None


def _in_memory(name: str, scope: Mapping[str, Any], file: str) -> str | None:
    """Return the digest of the file as it was when this module was made from it."""
    spec = scope.get("__spec__")
    if spec is None and name != "__main__":  # Made by hand, so there is no telling when.
        return _on_disk(file)
    load = spec or scope.get("__loader__")
    if name not in _as_loaded or _as_loaded[name][0] is not load:
        if (digest := _on_disk(file)) is None:
            return None
        _as_loaded[name] = load, UNKNOWN if _edited_since_import(scope, file) else digest
    return _as_loaded[name][1]


def _edited_since_import(scope: Mapping[str, Any], file: str) -> bool:
    """Return whether the bytecode that the import left is of another state of the file."""
    # Another loader, such as pytest's, leaves any old bytecode as it is.
    cached = scope.get("__cached__") if type(scope.get("__loader__")) is SourceFileLoader else None
    if not cached or sys.dont_write_bytecode or not os.access(os.path.dirname(cached), os.W_OK):
        return False
    try:
        header, status = Path(cached).read_bytes()[:16], os.stat(file)
    except OSError:
        return False
    flags, time, size = (int.from_bytes(header[i : i + 4], "little") for i in (4, 8, 12))  # PEP 552
    return not flags and (time, size) != (int(status.st_mtime) % 2**32, status.st_size % 2**32)


def _on_disk(file: str) -> str | None:
    try:
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()
    except OSError:
        return None


def _scope(module: Any) -> Mapping[str, Any]:
    try:  # Past `__getattribute__`, which would set off a lazy module's import.
        scope: Mapping[str, Any] = object.__getattribute__(module, "__dict__")
    except AttributeError:
        return {}
    return scope
