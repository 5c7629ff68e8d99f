"""Find plugins through the entry point group `metaheur`, and their components by name."""

from __future__ import annotations

import functools
import os
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import pluggy

from metaheur.components import _entry_points, hookspecs
from metaheur.errors import InputError, MetaheurWarning, PluginError, unknown_name
from metaheur_kernels._moved import MOVED

if TYPE_CHECKING:
    from metaheur.components._base import Component

T = TypeVar("T")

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


# What the user has changed at run time.
_registered: dict[str, object] = {}
_disabled: set[str] = set()


class _Lone:
    """A plugin that provides one component."""

    def __init__(self, component: type[Component[Any]]) -> None:
        self._component = component

    @hookspecs.hookimpl
    def metaheur_operators(self) -> list[type[Component[Any]]]:
        return [self._component]


def register(plugin: T, name: str | None = None) -> T:
    """Add a component class, or a module or object with hooks, as a plugin. Also a decorator.

    It replaces an earlier one of the same `name`, so a notebook's cell can run again. The name
    defaults to the component's, the module's or the class's.
    """
    hooks: Any = plugin
    if isinstance(plugin, type):
        hooks = _Lone(_checked([plugin])[0]) if hasattr(plugin, "kind") else plugin()
    default = getattr(plugin, "__name__", type(plugin).__name__)
    name = name or (getattr(plugin, "name", default) if isinstance(hooks, _Lone) else default)
    if any(point.name == name for point in _entry_points.installed()):
        raise InputError(f"an installed plugin is called {name!r}; pass another name")
    trial = new_manager()
    try:
        trial.register(hooks, name)
        trial.check_pending()
    except pluggy.PluginValidationError as error:
        raise PluginError(f"the plugin {name!r} is not valid: {error}") from None
    if not trial.get_hookcallers(hooks):
        raise PluginError(f"{plugin!r} is no component class, and has no @metaheur.hookimpl")
    for known in [key for key, other in _registered.items() if other is hooks]:
        del _registered[known]
    _registered[name] = hooks
    enable(name)
    return plugin


def disable(name: str) -> None:
    """Switch off the plugin with this name, as `metaheur list` shows it."""
    _disabled.add(_known(name))
    _forget()


def enable(name: str) -> None:
    """Switch a plugin on again."""
    _disabled.discard(_known(name))
    _forget()


def changes() -> tuple[dict[str, object], set[str]]:
    """Return what `register` and `disable` have changed, for `adopt` in another process."""
    return dict(_registered), set(_disabled)


def adopt(changed: tuple[dict[str, object], set[str]]) -> None:
    """Take on another process's `changes`."""
    if changed != changes():
        _registered.clear()
        _registered.update(changed[0])
        _disabled.clear()
        _disabled.update(changed[1])
        _forget()


def _known(name: str) -> str:
    name, points = MOVED.get(name, name), _entry_points.installed()
    names = {*_registered, *(point.name for point in points)}
    if name not in names and all(point.value != name for point in points):
        raise unknown_name("plugin", name, names)
    return name


def _forget() -> None:
    manager.cache_clear()
    _table.cache_clear()


def new_manager() -> pluggy.PluginManager:
    """Return a plugin manager that knows the hooks and has no plugins."""
    plugins = pluggy.PluginManager("metaheur")
    plugins.add_hookspecs(hookspecs)
    return plugins


@functools.cache
def manager() -> pluggy.PluginManager:
    """Return the manager of the plugins that are on. The first call imports those installed."""
    plugins = new_manager()
    off = {*_disabled, *map(str.strip, os.environ.get("METAHEUR_DISABLE", "").split(","))}
    off |= {MOVED[name] for name in off if name in MOVED}
    for name, plugin in _registered.items():
        if name not in off:
            plugins.register(plugin, name)
    for point in _entry_points.installed():
        if point.name in off or point.value in off:
            continue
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
