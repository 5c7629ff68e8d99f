"""The p-median problem: open p sites, so that the users' distances to the nearest add up least."""

from typing import Any

import metaheur as mh
from metaheur_pmedian.components import CommonSites, Interchange, RandomSites, SiteMove, SiteSwap
from metaheur_pmedian.model import PMedian
from metaheur_pmedian.reader import OrLibraryReader

__all__ = ["PMedian"]


@mh.hookimpl
def metaheur_constructors() -> list[type[mh.Constructor]]:
    """Provide a random choice of sites."""
    return [RandomSites]


@mh.hookimpl
def metaheur_local_searches() -> list[type[mh.LocalSearch]]:
    """Provide the swap descent."""
    return [Interchange]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Component[Any]]]:
    """Provide the swap, as a perturbation and as a move, and a crossover."""
    return [SiteSwap, SiteMove, CommonSites]


@mh.hookimpl
def metaheur_readers() -> list[type[mh.Reader]]:
    """Provide the reader for OR-Library's files."""
    return [OrLibraryReader]
