"""Find plugins through the entry point group `metaheur`, and their components by name."""

from __future__ import annotations

import functools
import warnings
from collections.abc import Iterable, Iterator
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, Any, NamedTuple

import pluggy

from metaheur import hookspecs
from metaheur.errors import MetaheurWarning, PluginError, unknown_name

if TYPE_CHECKING:
    from metaheur.components import Component

_PROVIDING_HOOKS = (
    "metaheur_methods",
    "metaheur_constructors",
    "metaheur_operators",
    "metaheur_local_searches",
    "metaheur_acceptance_rules",
    "metaheur_readers",
)


class Entry(NamedTuple):
    """A component class, and the name of the plugin that provides it."""

    component: type[Component[Any]]
    plugin: str


def new_manager() -> pluggy.PluginManager:
    """Return a plugin manager that knows the hooks and has no plugins."""
    plugins = pluggy.PluginManager("metaheur")
    plugins.add_hookspecs(hookspecs)
    return plugins


@functools.cache
def manager() -> pluggy.PluginManager:
    """Return the manager of the installed plugins, which are imported on the first call."""
    plugins = new_manager()
    for point in entry_points(group="metaheur"):
        # Two distributions may use one entry point name; both must be loaded.
        name = point.value if plugins.has_plugin(point.name) else point.name
        try:
            plugin = point.load()
            if not plugins.is_registered(plugin):
                plugins.register(plugin, name)
        except Exception as error:
            plugins.unregister(name=name)
            _warn_broken(name, error)
    return plugins


def find(kind: str, name: str) -> type[Component[Any]]:
    """Return the component class of `kind` that is registered as `name`."""
    table = _table()
    if kind not in table:
        raise unknown_name("kind of component", kind, table)
    if name not in table[kind]:
        raise unknown_name(kind.replace("_", " "), name, table[kind])
    claims = table[kind][name]
    if len(claims) > 1:
        plugins = " and ".join(repr(claim.plugin) for claim in claims)
        raise PluginError(f"the {kind} {name!r} is claimed by the plugins {plugins}")
    return claims[0].component


def entries(kind: str | None = None) -> list[Entry]:
    """Return every registered component, or those of one kind."""
    return [
        claim
        for each_kind, names in _table().items()
        if kind in (None, each_kind)
        for name in sorted(names)
        for claim in names[name]
    ]


@functools.cache
def _table() -> dict[str, dict[str, list[Entry]]]:
    table: dict[str, dict[str, list[Entry]]] = {}
    for entry in _provided():
        claims = table.setdefault(entry.component.kind, {}).setdefault(entry.component.name, [])
        if all(claim.component is not entry.component for claim in claims):
            claims.append(entry)
    return table


def _provided() -> Iterator[Entry]:
    # Each implementation is called alone, to learn whose components they are, and so that one
    # that fails does not hide the rest.
    for hook in _PROVIDING_HOOKS:
        for implementation in getattr(manager().hook, hook).get_hookimpls():
            try:
                classes = _checked(implementation.function())
            except Exception as error:
                _warn_broken(implementation.plugin_name, error)
                continue
            yield from (Entry(each, implementation.plugin_name) for each in classes)


def _checked(provided: Iterable[Any]) -> list[Any]:
    classes = list(provided)
    for each in classes:
        if not (isinstance(each, type) and hasattr(each, "kind") and getattr(each, "name", None)):
            raise PluginError(f"{each!r} is not a component class with a name")
    return classes


def _warn_broken(plugin: str, error: Exception) -> None:
    message = f"the plugin {plugin!r} failed to load: {type(error).__name__}: {error}"
    warnings.warn(message, MetaheurWarning, stacklevel=2)
