"""Variable neighbourhood search (Mladenović and Hansen, 1997)."""

import metaheur as mh
from metaheur_vns.descent import VND
from metaheur_vns.method import VNS

__all__ = ["VND", "VNS"]


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `vns`."""
    return [VNS]


@mh.hookimpl
def metaheur_local_searches() -> list[type[mh.LocalSearch]]:
    """Provide `vnd`."""
    return [VND]
