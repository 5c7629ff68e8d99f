"""Calls the user's function with stand-ins for its data, and for the arrays that it makes.

NumPy tells a stand-in of most calls that it takes part in, but not of `np.eye(k)[x]`,
`np.array([a, b])` or a write into `np.zeros(k)`. So a copy of the function is called, in whose
scope the name of NumPy stands for a `Library`, whose arrays are stand-ins from the start.
"""

import copy
import dataclasses
import functools
from types import CellType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np
from scipy import sparse

from metaheur.custom._tracing.array import Traced, call, depends, lift, nested, stand_in
from metaheur.custom._tracing.decorator import is_incremental
from metaheur.custom._tracing.products import Sparse


class Library:
    """Stands for NumPy, or for one of its modules."""

    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._module, name)
        if isinstance(member, ModuleType):
            return Library(member)
        if member is np.r_ or member is np.c_:
            return _Joiner(member)
        if isinstance(member, np.ufunc):
            return _Ufunc(member)
        if callable(member) and not isinstance(member, type):
            return functools.partial(call, member)
        return member


class _Ufunc:
    """Stands for a ufunc or one of its methods, and takes lists of traced numbers too."""

    def __init__(self, function: Any) -> None:
        self._function = function

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return stand_in(self._function(*map(_joined, arguments), **keywords))

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._function, name)
        return _Ufunc(member) if callable(member) else member


def _joined(item: Any) -> Any:
    return lift(item) if isinstance(item, list) and depends(item) else item


class _Joiner:
    """Stands for `np.r_` or `np.c_`."""

    def __init__(self, joiner: Any) -> None:
        self.joiner = joiner

    def __getitem__(self, parts: Any) -> Any:
        if not depends(parts):
            return stand_in(self.joiner[parts])
        return call(np.hstack if self.joiner is np.r_ else np.column_stack, parts)


def for_tracing(function: Any, scopes: dict[int, dict[str, Any]] | None = None) -> Any:
    """Return a copy of a function that sees stand-ins, as do the helpers that it calls."""
    function = function.py_func if is_incremental(function) else function
    if isinstance(function, functools.partial):
        keywords = nested(data_for_tracing, function.keywords)
        arguments = nested(data_for_tracing, function.args)
        return functools.partial(for_tracing(function.func, scopes), *arguments, **keywords)
    if isinstance(function, MethodType):
        return MethodType(for_tracing(function.__func__, scopes), function.__self__)
    if not isinstance(function, FunctionType):
        return function
    known, home = {} if scopes is None else scopes, function.__globals__

    def replace(item: Any) -> Any:
        if isinstance(item, ModuleType):
            return Library(item) if item is np else item
        if is_incremental(item) or (isinstance(item, FunctionType) and item.__globals__ is home):
            return lambda *arguments, **keywords: for_tracing(item, known)(*arguments, **keywords)
        return Sparse(item) if sparse.issparse(item) else item

    if id(home) not in known:
        known[id(home)] = {name: replace(item) for name, item in home.items()}
    closure = tuple(_replaced(cell, replace) for cell in function.__closure__ or ())
    twin = FunctionType(function.__code__, known[id(home)], None, function.__defaults__, closure)
    twin.__kwdefaults__ = function.__kwdefaults__
    return twin


def _replaced(cell: CellType, replace: Any) -> CellType:
    try:
        old = cell.cell_contents
    except ValueError:  # The name has no value yet.
        return cell
    new = replace(old)
    return cell if new is old else CellType(new)


def data_for_tracing(item: Any) -> Any:
    """Return an item of data with a read-only stand-in for each array in it."""
    if sparse.issparse(item):
        return Sparse(item)
    if type(item) in (np.ndarray, np.memmap):
        view = np.asarray(item).view()
        view.flags.writeable = False
        return Traced(view)
    is_record = isinstance(item, SimpleNamespace) or dataclasses.is_dataclass(type(item))
    if is_record and hasattr(item, "__dict__"):
        item = copy.copy(item)
        vars(item).update(nested(data_for_tracing, vars(item)))
    return item
