"""The edge assembly crossover GA (Nagata and Kobayashi, 2013), and partition crossover."""

import metaheur as mh
from metaheur_eax.crossovers import GPX, EdgeAssemblyCrossover
from metaheur_eax.method import EAX

__all__ = ["EAX", "GPX", "EdgeAssemblyCrossover"]


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `eax`."""
    return [EAX]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Crossover]]:
    """Provide the two crossovers, for use in other methods."""
    return [EdgeAssemblyCrossover, GPX]
