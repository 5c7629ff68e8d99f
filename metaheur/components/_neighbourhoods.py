"""The kinds that annealing, tabu search and large neighbourhood search are made of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from metaheur.components._base import Component
from metaheur_kernels.neighbourhood import Moves


class Neighbourhood(Component[Callable[[Any], Moves]]):
    """`around(solution)` returns the moves that lead from a solution to its neighbours."""

    kind = "neighbourhood"
    arguments = ("solution",)


class Destroy(Component[Callable[[Any], Sequence[int]]]):
    """`destroy(solution)` returns the parts to take out, such as cities or positions.

    It only chooses them. The solution stays whole until a `Repair` takes them out and puts them
    back, so any destroy goes with any repair.
    """

    kind = "destroy"
    arguments = ("solution",)


class Repair(Component[Callable[[Any, Sequence[int]], object]]):
    """`repair(solution, removed)` takes those parts out and puts them back, in place."""

    kind = "repair"
    arguments = ("solution", "removed")
