"""The listeners of one search: objects with event hooks."""

import warnings
from collections.abc import Iterable, Iterator

import pluggy

from metaheur.components import hookspecs, registry
from metaheur.errors import InputError, MetaheurWarning, unknown_name

_EVENTS = ("metaheur_search_started", "metaheur_best_improved", "metaheur_search_finished")


def manager_of(listeners: Iterable[object]) -> pluggy.PluginManager | None:
    """Return the manager that calls `listeners`, or None if there are none: it is slow to make."""
    if not isinstance(listeners, Iterable):
        raise InputError(f"listeners must be a list, such as [{_title(listeners)}()]")
    plugins = None
    for listener in listeners:
        plugins = plugins or registry.new_manager()
        plugins.register(listener, str(id(listener)))
        for fault in _faults(listener, plugins):
            warnings.warn(f"the listener {_title(listener)} {fault}", MetaheurWarning, stacklevel=4)
    return plugins


def _title(listener: object) -> str:
    return getattr(listener, "__name__", type(listener).__name__)


def _faults(listener: object, plugins: pluggy.PluginManager) -> Iterator[str]:
    """Yield each reason why something that it has will never be called."""
    callers = plugins.get_hookcallers(listener) or []
    own = [
        (caller.name, each)
        for caller in callers
        for each in caller.get_hookimpls()
        if each.plugin is listener
    ]
    for name, implementation in own:
        if not hasattr(hookspecs, name) and not implementation.optionalhook:
            yield f"has an {unknown_name('hook', name, _EVENTS)}"
    named = [name for name in dir(listener) if name.startswith("metaheur_")]
    unmarked = [
        name
        for name in named
        if callable(getattr(listener, name)) and plugins.parse_hookimpl_opts(listener, name) is None
    ]
    if unmarked:
        yield f"has {', '.join(unmarked)} without @metaheur.hookimpl, so that is never called"
    elif not own:
        yield f"has none of the hooks {', '.join(_EVENTS)}; a plain function goes in progress="
