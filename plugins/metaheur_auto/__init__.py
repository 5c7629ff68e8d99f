"""The default method, which combines components to suit the problem and the time."""

import metaheur as mh
from metaheur_auto.method import Auto

__all__ = ["Auto"]


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `auto`."""
    return [Auto]
