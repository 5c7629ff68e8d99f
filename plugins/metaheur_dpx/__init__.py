"""Genetic local search with the distance preserving crossover (Freisleben and Merz, 1996)."""

from typing import Any

import metaheur as mh
from metaheur_dpx.method import Memetic
from metaheur_dpx.operators import DPX, GreedyChange, RandomSelection, SimilarityReplacement

__all__ = ["DPX", "GreedyChange", "Memetic", "RandomSelection", "SimilarityReplacement"]


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `dpx`."""
    return [Memetic]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Component[Any]]]:
    """Provide its operators."""
    return [DPX, GreedyChange, RandomSelection, SimilarityReplacement]
