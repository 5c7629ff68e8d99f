"""Digests that change whenever an instance, a parameter or a user's code does."""

import dataclasses
import functools
import hashlib
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

_LIBRARY_FOLDERS = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def digest(value: Any) -> str:
    """Return a SHA-256 of `value` that is the same in every process.

    Installed functions and classes count by name. The user's own count by their code, and by
    the values that the code refers to.
    """
    return _digest(value, ()).hex()


def _digest(value: Any, parents: tuple[int, ...]) -> bytes:
    if id(value) in parents:
        return b"cycle"
    if value is None or isinstance(value, bool | int | float | complex | str | bytes | range):
        return hashlib.sha256(repr(value).encode()).digest()
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        state = hashlib.sha256(f"{value.dtype.str}{value.shape}".encode())
        state.update(np.ascontiguousarray(value).ravel().view(np.uint8).data)
        return state.digest()
    inner = [_digest(part, (*parents, id(value))) for part in _parts(value)]
    if isinstance(value, Mapping | set | frozenset):
        inner.sort()
    return hashlib.sha256(b"".join([b"(", *inner])).digest()


def _parts(value: Any) -> Any:
    if isinstance(value, Mapping):
        return value.items()
    if isinstance(value, list | tuple | set | frozenset):
        return value
    if isinstance(value, types.ModuleType):
        return [value.__name__]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, types.FunctionType):
        return _function_parts(value)
    if isinstance(value, type):
        return _class_parts(value)
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, property | functools.cached_property):
        return [value.fget if isinstance(value, property) else value.func]
    if hasattr(value, "identity") and callable(value.identity):
        return [type(value), value.identity()]
    if dataclasses.is_dataclass(value):
        return [type(value), {f.name: getattr(value, f.name) for f in dataclasses.fields(value)}]
    try:
        recipe = value.__reduce_ex__(4)
    except TypeError:  # Such as a lock or an open file, which is not a setting.
        return [type(value)]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]


def _function_parts(function: types.FunctionType) -> list[Any]:
    enclosed = [_cell(cell) for cell in function.__closure__ or ()]
    if _is_installed(function):
        return [function.__qualname__, enclosed]
    scope = function.__globals__
    used = {name: scope[name] for name in _names(function.__code__) if name in scope}
    return [function.__code__, function.__defaults__, function.__kwdefaults__, enclosed, used]


def _class_parts(cls: type) -> list[Any]:
    if _is_installed(cls):
        # The registered name outlasts a move of the class to another module.
        name = getattr(cls, "name", None)
        return [name if name and isinstance(name, str) else cls.__qualname__]
    own = {
        key: member
        for key, member in vars(cls).items()
        if not key.startswith(("__", "_abc")) or key in ("__call__", "__init__")
    }
    if dataclasses.is_dataclass(cls):
        own.pop("__init__", None)  # It is generated from the fields, which count apart.
    return [cls.__qualname__, cls.__bases__, own]


def _cell(cell: types.CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return None


def _names(code: types.CodeType) -> set[str]:
    nested = (_names(each) for each in code.co_consts if isinstance(each, types.CodeType))
    return set(code.co_names).union(*nested)


def _is_installed(defined: Any) -> bool:
    module = defined.__module__ or ""
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    ours = module.partition(".")[0].partition("_")[0] == "metaheur"
    return ours or module in sys.builtin_module_names or file.startswith(_LIBRARY_FOLDERS)
