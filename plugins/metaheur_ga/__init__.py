"""A plain generational genetic algorithm, the baseline for methods that use local search."""

from typing import Any

import metaheur as mh
from metaheur_ga.method import GeneticAlgorithm
from metaheur_ga.operators import Tournament, TourOrder

__all__ = ["GeneticAlgorithm", "TourOrder", "Tournament"]


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `ga`."""
    return [GeneticAlgorithm]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Component[Any]]]:
    """Provide its selection, and its crossover for tours."""
    return [Tournament, TourOrder]
