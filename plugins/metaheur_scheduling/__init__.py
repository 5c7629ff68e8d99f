"""Components for routes with time windows and precedence."""

from typing import Any

import metaheur as mh
from metaheur_scheduling.acceptance import Reheating
from metaheur_scheduling.operators import (
    GreedyRepair,
    OrderCrossover,
    RandomMoves,
    Rebuild,
    ScheduledDescent,
    ScheduledShake,
    StringRemoval,
)
from metaheur_scheduling.starting import FeasibleStart


@mh.hookimpl
def metaheur_constructors() -> list[type[mh.Constructor]]:
    """Provide the search for a first route that is on time."""
    return [FeasibleStart]


@mh.hookimpl
def metaheur_local_searches() -> list[type[mh.LocalSearch]]:
    """Provide the descent by Or-opt, 2-opt and 3-exchange."""
    return [ScheduledDescent]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Component[Any]]]:
    """Provide two perturbations, a crossover, and what `sa` and `lns` need."""
    return [ScheduledShake, Rebuild, OrderCrossover, RandomMoves, StringRemoval, GreedyRepair]


@mh.hookimpl
def metaheur_acceptance_rules() -> list[type[mh.Acceptance]]:
    """Provide annealing in cycles."""
    return [Reheating]
