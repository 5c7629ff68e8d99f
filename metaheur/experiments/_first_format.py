"""Recognise the runs that version 0.1.0 stored, in format 1.

Their keys were digests of the parameters that components had then. A record lists those, so its
key can be worked out again from today's method. That also shows that a component in the record was
ours, and no function of the same name. Format 1 holds no sources, so this is only for runs that
involve none of the user's code.
"""

import collections
import dataclasses
import hashlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from metaheur.components import Component
from metaheur.experiments.store import Run
from metaheur.problem import Problem
from metaheur.tsp.constraints import Constraints

_KEY_LENGTH = 32
_CONSTRAINTS = ("n", "symmetric", "closed", "start", "end", "fixed_edges", "backhauls")
_ISLANDS = ("methods", "islands", "interval", "topology")


class _NewError(Exception):
    """Something is in use that did not exist then."""


class FirstFormat:
    """The runs of format 1 in a folder."""

    def __init__(self, runs: Iterable[Run]) -> None:
        self._runs: dict[tuple[str, int], list[Run]] = collections.defaultdict(list)
        for run in runs:
            if run.sources is None:
                self._runs[run.instance_digest, run.seed].append(run)
        self._digests: dict[tuple[int, int, str], str | None] = {}

    def find(self, problem: Problem, method: Any, blank: Run) -> Run | None:
        """Return the stored run of this fitted method, with the limits and seed of `blank`."""
        instance = self._digest(problem, problem, None) if self._runs else None
        for run in self._runs.get((instance or "", blank.seed), ()):
            if run.limits == blank.limits and run.parameters.get("name") == method.title:
                parts = [
                    instance,
                    self._digest(method, problem, run.parameters),
                    run.limits,
                    run.seed,
                ]
                if _digest(parts).hex()[:_KEY_LENGTH] == run.key:
                    return run
        return None

    def _digest(self, value: Any, problem: Problem, described: Any) -> str | None:
        key = id(value), id(problem), repr(described)
        if key not in self._digests:
            try:
                self._digests[key] = _digest(_as_then(value, problem, described)).hex()
            except _NewError:
                self._digests[key] = None
        return self._digests[key]


def _as_then(value: Any, problem: Problem, described: Any) -> Any:
    """Return `value` as the plain data that its digest was made of."""
    if isinstance(value, type):
        return [getattr(value, "name", None) or value.__qualname__]
    if isinstance(value, Problem):
        return [[type(value).__qualname__], _as_then(value.identity(), problem, None)]
    if isinstance(value, Constraints):
        return [["Constraints"], _fields(value, _CONSTRAINTS, problem, {})]
    if isinstance(value, Component):
        return _component(value, problem, described)
    if isinstance(value, list | tuple):
        each_described = dict(enumerate(described)) if isinstance(described, list) else {}
        return [_as_then(each, problem, each_described.get(i)) for i, each in enumerate(value)]
    if value is None or isinstance(value, bool | int | float | str | np.ndarray):
        return value
    raise _NewError


def _component(component: Any, problem: Problem, described: Any) -> Any:
    if not isinstance(described, Mapping):
        raise _NewError
    kind = _as_then(type(component), problem, None)
    if component.name == "islands":  # Where they ran did not count.
        return [kind, [_as_then(getattr(component, n), problem, described[n]) for n in _ISLANDS]]
    # A combinator's role counted, but was not described.
    return [kind, _fields(component, {*described, "role"}, problem, described)]


def _fields(
    value: Any, known: Iterable[str], problem: Problem, described: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the `known` fields of a dataclass. Those added since must be at their defaults."""
    fields = {field.name: field for field in dataclasses.fields(value)}
    added = {name: fields[name].default for name in fields.keys() - set(known)}
    if added:
        if any(default is dataclasses.MISSING for default in added.values()):
            raise _NewError
        usual = dataclasses.replace(value, **added)
        if (usual.fitted(problem) if isinstance(usual, Component) else usual) != value:
            raise _NewError
    kept = fields.keys() - added.keys()
    return {name: _as_then(getattr(value, name), problem, described.get(name)) for name in kept}


def _digest(value: Any) -> bytes:
    if isinstance(value, np.ndarray):
        state = hashlib.sha256(f"{value.dtype.str}{value.shape}".encode())
        state.update(np.ascontiguousarray(value).ravel().view(np.uint8).data)
        return state.digest()
    if isinstance(value, dict):
        return hashlib.sha256(b"".join([b"(", *sorted(map(_digest, value.items()))])).digest()
    if isinstance(value, list | tuple):
        return hashlib.sha256(b"".join([b"(", *map(_digest, value)])).digest()
    return hashlib.sha256(repr(value).encode()).digest()
