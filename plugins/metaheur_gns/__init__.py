"""Genetic Neighborhood Search (Domínguez, Lozano and Calle)."""

import metaheur as mh
from metaheur_gns.epoch import Moves
from metaheur_gns.method import GNS, GNSDescent
from metaheur_gns.moves import CandidateExchange, TwoExchange

__all__ = ["GNS", "CandidateExchange", "GNSDescent", "Moves", "TwoExchange"]


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `gns`."""
    return [GNS]


@mh.hookimpl
def metaheur_local_searches() -> list[type[mh.LocalSearch]]:
    """Provide `gns` as a local search."""
    return [GNSDescent]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Move]]:
    """Provide the move types for the TSP."""
    return [TwoExchange, CandidateExchange]
