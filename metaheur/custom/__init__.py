"""A user's own problem, from a cost function, a start solution and a move."""

from typing import Any

from metaheur.components import Component, Constructor, LocalSearch
from metaheur.components.hookspecs import hookimpl
from metaheur.custom.components import OwnCrossover, OwnMove, OwnStart, RandomDescent, RandomMoves
from metaheur.custom.model import CustomProblem, Vector

__all__ = ["CustomProblem", "Vector"]


@hookimpl
def metaheur_constructors() -> list[type[Constructor]]:
    """Provide the problem's own start."""
    return [OwnStart]


@hookimpl
def metaheur_local_searches() -> list[type[LocalSearch]]:
    """Provide a descent by the problem's own move."""
    return [RandomDescent]


@hookimpl
def metaheur_operators() -> list[type[Component[Any]]]:
    """Provide the problem's own move, as a move and as a perturbation, and its crossover."""
    return [RandomMoves, OwnMove, OwnCrossover]
