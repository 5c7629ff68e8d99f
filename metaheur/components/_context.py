"""Give a user's function whichever of the search, its problem and its generator it names."""

from __future__ import annotations

import functools
import inspect
import types
import weakref
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from metaheur.errors import InputError

if TYPE_CHECKING:
    from metaheur.search import Search

_OFFERED = ("search", "problem", "rng")
# Reading a signature takes far longer than all else in binding, so it is done once.
_known: weakref.WeakKeyDictionary[Any, dict[Any, tuple[str, ...]]] = weakref.WeakKeyDictionary()


def with_context(component: Any, function: Callable[..., Any], search: Search) -> Any:
    """Return `function`, which does the work of `component`, with only its kind's arguments."""
    owner = type(function) if function is component else function
    known = _known.setdefault(owner, {}) if isinstance(owner, type | types.FunctionType) else {}
    if component.arguments not in known:
        known[component.arguments] = _wanted(component, function)
    offered = {"search": search, "problem": search.problem, "rng": search.rng}
    context = {name: offered[name] for name in known[component.arguments]}
    return functools.partial(function, **context) if context else function


def _wanted(component: Any, function: Callable[..., Any]) -> tuple[str, ...]:
    try:
        signature = inspect.signature(function)
    except ValueError:  # A compiled callable may not tell.
        return ()
    extra = list(signature.parameters)[len(component.arguments) :]
    wanted = tuple(name for name in extra if name in _OFFERED)
    try:
        signature.bind(*component.arguments, **dict.fromkeys(wanted))
    except TypeError:
        raise InputError(
            f"{component.title}{signature} does not fit: a {component.kind} takes "
            f"({', '.join(component.arguments)}), and then any of search, problem and rng"
        ) from None
    return wanted
