"""The components of permutation, binary and integer problems, whose solutions are vectors."""

from typing import Any

import metaheur as mh
from metaheur_vectors import crossovers, descents, moves
from metaheur_vectors.method import Reannealing


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide what `auto` runs on a user's own problem."""
    return [Reannealing]


@mh.hookimpl
def metaheur_constructors() -> list[type[mh.Constructor]]:
    """Provide random solutions."""
    return [moves.RandomValues]


@mh.hookimpl
def metaheur_local_searches() -> list[type[mh.LocalSearch]]:
    """Provide the descents."""
    return [*descents.ALL]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Component[Any]]]:
    """Provide the neighbourhoods, the perturbation, the move type of GNS and the crossovers."""
    return [*moves.NEIGHBOURHOODS, moves.KMoves, moves.VectorMove, *crossovers.ALL]
