"""Ask plugins for their components, and say what is wrong with one that cannot be heard."""

from __future__ import annotations

import functools
import types
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import pluggy

from metaheur.components import hookspecs
from metaheur.errors import MetaheurWarning, PluginError, unknown_name

if TYPE_CHECKING:
    from metaheur.components._base import Component

#: What a broken plugin may raise. Some call `sys.exit` when they miss a library or a licence.
FAILURES = (Exception, SystemExit)

_NO_HOOK = "provides nothing: it is no component class, and has no @metaheur.hookimpl"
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


class Lone:
    """A plugin that provides one component."""

    def __init__(self, component: type[Component[Any]]) -> None:
        (self._component,) = _checked([component])

    @hookspecs.hookimpl
    def metaheur_operators(self) -> list[type[Component[Any]]]:
        return [self._component]


def with_hooks(plugin: Any) -> Any:
    """Return the object that has the hooks: for a class, its instance or its provider."""
    if not isinstance(plugin, type):
        return plugin
    return Lone(plugin) if hasattr(plugin, "kind") else plugin()


def new_manager() -> pluggy.PluginManager:
    """Return a plugin manager that knows the hooks and has no plugins."""
    plugins = pluggy.PluginManager("metaheur")
    plugins.add_hookspecs(hookspecs)
    return plugins


def faults(plugin: object, plugins: pluggy.PluginManager, no_hook: str = _NO_HOOK) -> Iterator[str]:
    """Yield each reason why a registered plugin, or a part of it, will never be called."""
    own = [
        (caller, each)
        for caller in plugins.get_hookcallers(plugin) or ()
        for each in caller.get_hookimpls()
        if each.plugin is plugin
    ]
    for caller, implementation in own:
        if not caller.has_spec() and not implementation.optionalhook:
            hooks = [name for name in vars(hookspecs) if name.startswith("metaheur_")]
            yield f"has an {unknown_name('hook', caller.name, hooks)}"
    unmarked = [
        name
        for name in dir(plugin)
        if name.startswith("metaheur_") and callable(getattr(plugin, name))
        if plugins.parse_hookimpl_opts(plugin, name) is None
    ]
    if unmarked:
        yield f"has {', '.join(unmarked)} without @metaheur.hookimpl, so that is never called"
    elif not own:
        yield no_hook


def provided(plugins: pluggy.PluginManager) -> Iterator[Entry]:
    """Yield the components of all plugins.

    Each implementation is called alone, to learn whose components they are, and so that one that
    fails does not hide the rest. As in pluggy, None is no reply, and a wrapper gets the list of
    the others' replies and may change it.
    """
    for hook in _PROVIDING_HOOKS:
        replies: list[list[Any]] = []
        owners: dict[type, str] = {}
        for each in getattr(plugins.hook, hook).get_hookimpls():  # Wrappers come last.
            wraps = each.wrapper or each.hookwrapper
            try:
                given = _wrapped(hook, each.function, replies) if wraps else [each.function()]
                new = [_checked(reply) for reply in given if reply is not None]
            except FAILURES as error:
                warn_broken(each.plugin_name, error)
                continue
            replies = new if wraps else replies + new
            owners = {cls: each.plugin_name for reply in new for cls in reply} | owners
        yield from (Entry(each, owners[each]) for reply in replies for each in reply)


def _wrapped(hook: str, wrapper: Any, replies: list[list[Any]]) -> list[Any]:
    """Return what a wrapper makes of the replies. pluggy calls the latest plugin first."""
    alone = new_manager()
    alone.register(types.SimpleNamespace(**{hook: wrapper}), "wrapper")
    repliers: list[Any] = [functools.partial(list, reply) for reply in replies]
    return list(getattr(alone.hook, hook).call_extra(repliers, {}))[::-1]


def _checked(reply: Any) -> list[Any]:
    if not isinstance(reply, Iterable):
        raise PluginError(f"expected a list of component classes, not {reply!r}")
    classes = list(reply)
    for each in classes:
        if not (isinstance(each, type) and hasattr(each, "kind") and getattr(each, "name", None)):
            raise PluginError(f"{each!r} is not a component class with a name")
    return classes


def warn_broken(plugin: str, error: BaseException) -> None:
    """Warn that a plugin is left out."""
    message = f"the plugin {plugin!r} failed to load: {type(error).__name__}: {error}"
    warnings.warn(message, MetaheurWarning, stacklevel=2)
