"""GENIUS (Gendreau, Hertz and Laporte, 1992), and the VNS of Mladenović and Hansen built on it."""

import metaheur as mh
from metaheur_genius.components import GENI, US
from metaheur_genius.methods import Genius, GeniusVNS

__all__ = ["GENI", "US", "Genius", "GeniusVNS"]


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `genius` and `genius-vns`."""
    return [Genius, GeniusVNS]


@mh.hookimpl
def metaheur_constructors() -> list[type[mh.Constructor]]:
    """Provide `geni`."""
    return [GENI]


@mh.hookimpl
def metaheur_local_searches() -> list[type[mh.LocalSearch]]:
    """Provide `us`."""
    return [US]
