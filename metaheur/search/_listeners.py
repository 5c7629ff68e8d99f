"""The listeners of one search: objects with event hooks."""

import warnings
from collections.abc import Iterable

import pluggy

from metaheur.components import registry
from metaheur.components._providers import faults
from metaheur.errors import InputError, MetaheurWarning

_NO_HOOK = (
    "has none of the hooks metaheur_search_started, metaheur_best_improved, "
    "metaheur_search_finished; a plain function goes in progress="
)


def manager_of(listeners: Iterable[object]) -> pluggy.PluginManager | None:
    """Return the manager that calls `listeners`, or None if there are none: it is slow to make."""
    if not isinstance(listeners, Iterable):
        raise InputError(f"listeners must be a list, such as [{_title(listeners)}()]")
    plugins = None
    for listener in listeners:
        plugins = plugins or registry.new_manager()
        plugins.register(listener, str(id(listener)))
        for fault in faults(listener, plugins, _NO_HOOK):
            warnings.warn(f"the listener {_title(listener)} {fault}", MetaheurWarning, stacklevel=4)
    return plugins


def _title(listener: object) -> str:
    return getattr(listener, "__name__", type(listener).__name__)
